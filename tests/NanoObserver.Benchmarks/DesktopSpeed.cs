using System.Diagnostics;
using NanoObserver.Benchmarks.Baselines;
using NanoObserver.Reports;
using NanoObserver.Simulation;

namespace NanoObserver.Benchmarks;

internal sealed class DesktopSpeed()
    : Benchmark("desktop", "a step of the Duffing EKF on .NET, against MathNet.Numerics matrices")
{
    private const int Rounds = 25;

    public override TextTable Run()
    {
        float[] readings = [.. new Scenario(Duffing.Model).Samples().Select(sample => (float)sample.Readings[0])];
        var (y, x) = (new float[1], new float[4]);
        (double Nanos, long Bytes) Round(Action<float> step)
        {
            var (bytes, start) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
            Array.ForEach(readings, step);
            return (Stopwatch.GetElapsedTime(start).TotalNanoseconds / readings.Length,
                GC.GetAllocatedBytesForCurrentThread() - bytes);
        }

        var rounds = Enumerable.Range(0, Rounds).Select(_ =>
        {
            var ours = Duffing.Filter.Create();
            var theirs = new MatrixFilter(new DuffingPlant(1e9f), Duffing.P0, Duffing.Q, Duffing.R);
            var round = (
                Ours: Round(reading =>
                {
                    y[0] = reading;
                    ours.Step(0.001f, y, null);
                }),
                Theirs: Round(reading => theirs.Step(0.001f, reading)));
            ours.Estimate(x);
            Duffing.AssertAgree(x, theirs.State);
            return round;
        }).ToList();

        var (a, b) = (rounds.Min(round => round.Ours), rounds.Min(round => round.Theirs));
        return new TextTable("filter", "ns", "bytes a step", "times faster")
            .Add("ours", $"{a.Nanos:F0}", $"{(double)a.Bytes / readings.Length:G3}", $"{b.Nanos / a.Nanos:F0}")
            .Add("MathNet.Numerics", $"{b.Nanos:F0}", $"{b.Bytes / readings.Length}", "1");
    }
}
