using NanoObserver.Checks;
using NanoObserver.Design;
using NanoObserver.Emit;
using NanoObserver.Reports;

namespace NanoObserver.Benchmarks;

internal sealed class Scaling()
    : Benchmark("scaling", "IL instructions a step / bytes of IL / bytes of RAM, for a chain of n states")
{
    private static readonly int[] Sizes = [2, 4, 8, 12];

    public override TextTable Run() => ObserverDesign.Types.Aggregate(
        new TextTable(["observer", .. Sizes.Select(n => $"n = {n}")]),
        (table, type) => table.Add([type, .. Sizes.Select(n => StepCost.Of(CompiledObserver.Of(Plants.Chain(n, type))))
            .Select(cost => $"{cost.Instructions} / {cost.CodeBytes} / {cost.RamBytes}")]));
}
