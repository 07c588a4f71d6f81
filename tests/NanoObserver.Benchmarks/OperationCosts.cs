using NanoObserver.Reports;

namespace NanoObserver.Benchmarks;

/// <summary>The prices on which the code generator's choices rest.</summary>
internal sealed class OperationCosts() : Benchmark("operations", "what small statements cost on nanoCLR, against a = b * c")
{
    private const int Copies = 20;

    private static readonly (string What, string Code)[] Statements =
    [
        ("a = b * c", "a = b * c;"),
        ("a = b", "a = b;"),
        ("a = b * 1.5f", "a = b * 1.5f;"),
        ("a = b * c + b", "a = b * c + b;"),
        ("a = b / c", "a = b / c;"),
        ("if (b < c)", "if (c < b) a = b;"),
        ("a = field", "a = field;"),
        ("field = b", "field = b;"),
        ("a = array[1]", "a = array[1];"),
        ("array[1] = b", "array[1] = b;"),
        ("a = Static(b)", "a = Static(b);"),
        ("the same, with 20 locals", "a = Roomy(b);"),
        ("a = FloatMath.Sin(b)", "a = NanoObserver.Runtime.FloatMath.Sin(b);"),
        ("a = FloatMath.Sqrt(b)", "a = NanoObserver.Runtime.FloatMath.Sqrt(b);"),
    ];

    public override TextTable Run()
    {
        // Each is repeated in a method of its own. Taking the locals' addresses makes the compiler keep every store.
        static string Method(string name, string code) => $$"""
            public void {{name}}(float[] array, float s)
            {
                float a = s, b = s, c = s + s;
                {{string.Concat(Enumerable.Repeat(code, Copies))}}
                Keep(ref a, ref b, ref c);
            }
            """;
        var locals = Enumerable.Range(0, 20).ToList();
        var source = $$"""
            class Costs
            {
                public float field = 1;
                static void Keep(ref float a, ref float b, ref float c) { }
                static float Static(float x) => x;
                static float Roomy(float x) { if (x < 9) return x; {{string.Concat(locals.Select(i => $"float v{i} = x + {i}; x += v{i} * v{i};"))}} return x; }
                {{Method("Empty", "")}}
                {{string.Concat(Statements.Select((statement, k) => Method($"M{k}", statement.Code)))}}
            }
            """;
        var (nanos, _) = NanoRace.Run(
            "var costs = new Costs(); var array = new float[2];",
            [("costs.Empty(array, 0.7f);", 1000), .. Statements.Select((_, k) => ($"costs.M{k}(array, 0.7f);", 500))],
            "",
            source);
        return Statements.Index().Aggregate(new TextTable("statement", "cost"), (table, entry) =>
            table.Add(entry.Item.What, $"{(nanos[entry.Index + 1] - nanos[0]) / (nanos[1] - nanos[0]):F1}"));
    }
}
