using System.Net;

namespace NanoObserver.Reports;

/// <summary>A small table for the terminal or a page. Columns of numbers are aligned on the right.</summary>
internal sealed class TextTable(params IEnumerable<string> header)
{
    private readonly List<string[]> rows = [[.. header.Select(Wording.Printable)]];

    public TextTable Add(params IEnumerable<string> cells)
    {
        rows.Add([.. cells.Select(Wording.Printable)]);
        return this;
    }

    public override string ToString()
    {
        var columns = rows[0].Select((_, j) => (Width: rows.Max(row => row[j].Length), Right: IsNumeric(j))).ToList();
        return string.Join(Environment.NewLine, rows.Select(row => string.Join(
            "  ", row.Zip(columns, (cell, column) => column.Right ? cell.PadLeft(column.Width) : cell.PadRight(column.Width))).TrimEnd()));
    }

    public string ToHtml() => "<table>" + string.Concat(rows.Select((row, i) => "<tr>" + string.Concat(row.Select((cell, j) =>
        $"<{(i == 0 ? "th" : "td")}{(IsNumeric(j) ? " class=\"number\"" : "")}>{WebUtility.HtmlEncode(cell)}</{(i == 0 ? "th" : "td")}>"))
        + "</tr>")) + "</table>";

    private bool IsNumeric(int column) => rows.Skip(1).Any(row => row[column].TrimStart('-', '+') is [>= '0' and <= '9', ..]);
}
