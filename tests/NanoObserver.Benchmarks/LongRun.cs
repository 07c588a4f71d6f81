using NanoObserver.Reports;

namespace NanoObserver.Benchmarks;

internal sealed class LongRun()
    : Benchmark("soak", "RMS error of the hidden state over 100 million float steps: 11.6 days at 100 Hz")
{
    private const int Stretches = 10;
    private const int Cycles = 157;

    public override TextTable Run() => Soak.All.AsParallel().AsOrdered()
        .Select(soak => (soak, Errors: soak.Errors(Stretches, Cycles)))
        .ToList().Aggregate(
            new TextTable("observer", "plant", "first tenth", "last tenth", "worst tenth / first"), (table, run) => table.Add(
                run.soak.Type,
                run.soak.Name,
                $"{run.Errors[0]:G3}",
                $"{run.Errors[^1]:G3}",
                $"{run.Errors.Max() / run.Errors[0]:F3}"));
}
