using NanoObserver.Design;
using NanoObserver.Emit;
using NanoObserver.Models;
using NanoObserver.Runtime;
using NanoObserver.Simulation;

namespace NanoObserver.Tests.Support;

/// <summary>Short ways from a model's text to a running observer.</summary>
internal static class Plants
{
    public static Model Parse(string toml) => ModelFile.Parse(toml, "test.toml");

    /// <summary>An observer of a damped chain of n states whose first is measured, with a sine in its last equation.</summary>
    public static ObserverDesign Chain(int n, string type, string settings = "")
    {
        var sensor = type == "lei-khalil" ? ", sensor = 'y + 0.1*y^3'" : "";
        var states = Enumerable.Range(1, n).Select(i =>
            $"states.x{i} = {{ derivative = '{(i < n ? $"x{i + 1}" : "-0.1*sin(x1)")} - x{i}', "
            + "range = [-2, 2], initial = 1 }\n");
        return Parse($"period = 0.01\noutputs.y = {{ value = 'x1', noise = 0.001{sensor} }}\n{string.Concat(states)}")
            .Design($"type = '{type}'\n{settings}");
    }

    /// <summary>An EKF of a ring of n states, nine or more, in which most depend on every other.</summary>
    public static ObserverDesign DenseEkf(int n)
    {
        var sum = string.Join(" + ", Enumerable.Range(1, n).Select(j => $"0.0{j}*x{j}"));
        var states = Enumerable.Range(1, n).Select(i =>
            $"states.x{i} = {{ derivative = '{i % 3}*({sum}) + 9*(x{(i % n) + 1} - x{i})', range = [-1, 1] }}\n");
        return Parse($"period = 0.01\noutputs = {{ a.value = 'x1', b.value = 'x5', c.value = 'x9' }}\n{string.Concat(states)}")
            .Design("type = 'ekf'\nq = 1");
    }

    public static ObserverDesign Design(this Model model, string toml) =>
        ObserverDesign.For(model, ObserverSpec.Parse("test", toml));

    public static IObserver Firmware(this ObserverDesign design) => CompiledObserver.Of(design).Create();

    /// <summary>The model's own simulation, with the firmware's code.</summary>
    public static Trace Simulate(this ObserverDesign design) => Simulator.Run(new Scenario(design.Model), design.Firmware());

    /// <summary>The length of the row's error.</summary>
    public static double Error(this TraceRow row) =>
        Math.Sqrt(row.Sample.State.Zip(row.Estimates, (x, xhat) => Math.Pow(x - xhat, 2)).Sum());
}
