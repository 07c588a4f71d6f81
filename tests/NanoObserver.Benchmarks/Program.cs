using NanoObserver.Benchmarks;

// Runs the benchmarks that are named, or all of them. One that lacks a tool says so and is skipped.
var all = typeof(Benchmark).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Benchmark)) && !type.IsAbstract)
    .Select(type => (Benchmark)Activator.CreateInstance(type))
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal).ToList();
if (args.Except(all.Select(benchmark => benchmark.Name)).Any())
{
    Console.Error.WriteLine($"Choose from: {string.Join(' ', all.Select(benchmark => benchmark.Name))}");
    return 2;
}

foreach (var benchmark in all.Where(benchmark => args.Length == 0 || args.Contains(benchmark.Name)))
{
    Console.WriteLine($"## {benchmark.Name}: {benchmark.Title}\n");
    try
    {
        Console.WriteLine($"{benchmark.Run()}\n");
    }
    catch (AssertInconclusiveException lacking)
    {
        Console.WriteLine($"Skipped. {lacking.Message}\n");
    }
}

return 0;
