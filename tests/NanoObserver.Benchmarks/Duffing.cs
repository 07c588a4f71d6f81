using NanoObserver.Emit;
using NanoObserver.Models;

namespace NanoObserver.Benchmarks;

/// <summary>The plant on which ours and the baselines are compared, and the settings that they share.</summary>
internal static class Duffing
{
    public static Model Model { get; } = Examples.Load("duffing");

    public static CompiledObserver Filter { get; } = Observer("ekf");

    public static float[] P0 => [.. Model.States.Select(state => (float)Math.Pow(state.Extent.Width / 2, 2))];

    public static float[] Q => [.. Model.States.Select(state => Setting($"q.{state.Name}"))];

    public static float R => Setting("r.y");

    public static CompiledObserver Observer(string name) => Examples.Compiled("duffing", name);

    /// <summary>Fails unless two final estimates agree to a thousandth of each range. Their rounding differs.</summary>
    public static void AssertAgree(IEnumerable<float> ours, IEnumerable<float> theirs)
    {
        Assert.HasCount(4, ours.Zip(theirs));
        foreach (var (a, b, state) in ours.Zip(theirs, Model.States))
        {
            Assert.AreEqual(b, a, 1e-3 * state.Extent.Width, state.Name);
        }
    }

    private static float Setting(string name) =>
        (float)(Filter.Design.Program.Gains.FirstOrDefault(gain => gain.Name == name)?.Value ?? 0);
}
