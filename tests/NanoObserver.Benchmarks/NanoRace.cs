namespace NanoObserver.Benchmarks;

/// <summary>Times statements against each other on nanoCLR: in turns, in one process, keeping each one's best round.</summary>
internal static class NanoRace
{
    private const int Rounds = 40;

    /// <summary>Nanoseconds for each body, less those of an empty loop, and whatever <paramref name="after"/> prints.</summary>
    /// <param name="before">Declares the locals that the bodies use.</param>
    /// <param name="bodies">Statements, in which i counts the passes, and how many passes make a round.</param>
    /// <param name="after">Statements to run at the end.</param>
    /// <param name="sources">Other files of the program.</param>
    public static (double[] Nanos, string[] Printed) Run(
        string before, IReadOnlyList<(string Code, int Passes)> bodies, string after, params IEnumerable<string> sources)
    {
        List<(string Code, int Passes)> all = [("", 10_000), .. bodies];
        var turns = all.Select((body, k) => $$"""
            start = System.DateTime.UtcNow.Ticks;
            for (int i = 0; i < {{body.Passes}}; i++) { {{body.Code}} }
            took = System.DateTime.UtcNow.Ticks - start;
            if (round == 0 || took < best[{{k}}]) best[{{k}}] = took;
            """);
        var lines = NanoClr.Run([.. sources, $$"""
            static class Race
            {
                static void Main()
                {
                    {{before}}
                    long start, took;
                    var best = new long[{{all.Count}}];
                    for (int round = 0; round < {{Rounds}}; round++) { {{string.Concat(turns)}} }
                    foreach (long ticks in best) System.Console.WriteLine(ticks.ToString());
                    {{after}}
                }
            }
            """]);
        var nanos = lines.Zip(all, (line, body) => 100.0 * long.Parse(line) / body.Passes).ToList();
        return ([.. nanos.Skip(1).Select(each => each - nanos[0])], lines[all.Count..]);
    }
}
