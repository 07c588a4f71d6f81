using NanoObserver.Benchmarks.Baselines;
using NanoObserver.Emit;
using NanoObserver.Observers;
using NanoObserver.Reports;

namespace NanoObserver.Benchmarks;

internal sealed class InterpreterSpeed()
    : Benchmark("nanoclr", "a step of the Duffing observers on nanoCLR's host, against loops over arrays")
{
    private const int Passes = 2000;

    public override TextTable Run()
    {
        var gains = Array(ChainGains.Sampled([10, 35, 50, 24], 4, Duffing.Model.Period).Select(gain => (float)gain.Value));
        var (highGain, plant) = (Duffing.Observer("standard"), "new DuffingPlant(3)");
        var noise = $"{Array(Duffing.P0)}, {Array(Duffing.Q)}, {MethodWriter.Number(Duffing.R)}";
        return new TextTable("observer", "baseline", "ours, ns", "baseline, ns", "times faster")
            .Add(["high-gain", "loops", .. Race(highGain, $"new LoopObserver({plant}, {gains}, {Array([3, 5, 2, 3])}, 0.025f)")])
            .Add(["high-gain", "loops with no guards", .. Race(highGain, $"new BareObserver({plant}, {gains})")])
            .Add(["ekf", "dense loops with no guards",
                .. Race(Duffing.Filter, $"new LoopFilter(new DuffingPlant(1e9f), {noise})")]);
    }

    private static string Array(IEnumerable<float> values) =>
        $"new[] {{ {string.Join(", ", values.Select(value => MethodWriter.Number(value)))} }}";

    private static string[] Race(CompiledObserver ours, string baseline)
    {
        var (nanos, printed) = NanoRace.Run(
            $$"""
            var ours = new NanoObserver.Generated.{{ours.ClassName}}();
            var theirs = {{baseline}};
            float[] y = new float[1], x = new float[4], readings = new float[{{Passes}}];
            for (int i = 0; i < {{Passes}}; i++) readings[i] = NanoObserver.Runtime.FloatMath.Sin(i * 6.2831853f / {{Passes}});
            """,
            [("y[0] = readings[i]; ours.Step(0.001f, y, null);", Passes), ("theirs.Step(0.001f, readings[i]);", Passes)],
            """
            ours.Estimate(x);
            foreach (float value in x) System.Console.WriteLine(System.BitConverter.DoubleToInt64Bits(value).ToString());
            foreach (float value in theirs.State) System.Console.WriteLine(System.BitConverter.DoubleToInt64Bits(value).ToString());
            """,
            [
                ours.Source,
                $"global using {typeof(IPlant).Namespace};",
                .. Directory.GetFiles(Repository.File("tests/NanoObserver.Benchmarks/Baselines"))
                    .Where(path => !path.Contains(nameof(MatrixFilter))).Select(File.ReadAllText),
            ]);
        var estimates = System.Array.ConvertAll(printed, line => (float)BitConverter.Int64BitsToDouble(long.Parse(line)));
        Duffing.AssertAgree(estimates[..4], estimates[4..]);
        return [$"{nanos[0]:F0}", $"{nanos[1]:F0}", $"{nanos[1] / nanos[0]:F1}"];
    }
}
