using System.Globalization;
using NanoObserver.Files;

namespace NanoObserver.Logs;

/// <summary>The first two numeric columns of a calibration table, with the line that each row came from.</summary>
internal sealed record CurveFile(IReadOnlyList<double> X, IReadOnlyList<double> Y, IReadOnlyList<int> Lines)
{
    public static CurveFile Read(string path)
    {
        var rows = TextFile.Read(path, 1 << 24).Split('\n')
            .Select((line, i) => (Cells: line.Split(',').Select(Number).Where(double.IsFinite).ToList(), Line: i + 1))
            .Where(row => row.Cells.Count >= 2).ToList();
        return new([.. rows.Select(row => row.Cells[0])], [.. rows.Select(row => row.Cells[1])], [.. rows.Select(row => row.Line)]);

        static double Number(string cell) => double.TryParse(cell, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
    }
}
