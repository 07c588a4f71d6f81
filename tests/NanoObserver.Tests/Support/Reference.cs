using System.Globalization;
using NanoObserver.Simulation;

namespace NanoObserver.Tests.Support;

/// <summary>The papers' examples as solved independently, in double, by DOP853 with a relative tolerance of 1e-13.</summary>
internal static class Reference
{
    public const double Tolerance = 1e-5;

    public static List<Dictionary<string, double>> Rows(string name)
    {
        var lines = File.ReadAllLines(Repository.File($"tests/NanoObserver.Tests/Reference/{name}.csv"))
            .Select(line => line.Split(','));
        return [.. lines.Skip(1).Select(cells =>
            lines.First().Zip(cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))).ToDictionary())];
    }

    /// <summary>Checks x1.., xhat1.. and any other (reference column, trace column) pairs, to 1e-5 of max(1, |value|).</summary>
    public static void AssertMatches(string name, Trace trace, params (string Theirs, string Ours)[] others)
    {
        foreach (var expected in Rows(name))
        {
            var row = trace.Rows[(int)Math.Round(expected["t"] / trace.Model.Period)];
            Assert.AreEqual(expected["t"], row.Sample.Time, 1e-9);
            var pairs = row.Sample.State.SelectMany((x, i) => new[] { ($"x{i + 1}", x), ($"xhat{i + 1}", row.Estimates[i]) })
                .Concat(others.Select(pair => (pair.Theirs, row.Estimates[trace.Columns.ToList().IndexOf(pair.Ours)])));
            foreach (var (column, value) in pairs)
            {
                var allowed = Tolerance * Math.Max(1, Math.Abs(expected[column]));
                Assert.AreEqual(expected[column], value, allowed, $"{name}: {column} at t = {expected["t"]}");
            }
        }
    }
}
