using NanoObserver.Reports;

namespace NanoObserver.Benchmarks;

/// <summary>One measurement. Every subclass is offered under its name.</summary>
internal abstract class Benchmark(string name, string title)
{
    public string Name { get; } = name;

    public string Title { get; } = title;

    /// <summary>Measures, after checking with Assert that the things compared give the same results.</summary>
    public abstract TextTable Run();
}
