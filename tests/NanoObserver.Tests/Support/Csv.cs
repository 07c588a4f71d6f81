namespace NanoObserver.Tests.Support;

/// <summary>Reads plain CSV without the product's reader.</summary>
internal sealed class Csv(string text)
{
    private readonly List<string[]> rows =
        [.. text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];

    public double[] this[string column] => [.. Text(column).Select(cell => cell == "" ? double.NaN : double.Parse(cell))];

    public static Csv Load(string path) => new(File.ReadAllText(path));

    public static double Rms(IEnumerable<double> a, IEnumerable<double> b, int skip) =>
        Math.Sqrt(a.Zip(b, (x, y) => (x - y) * (x - y)).Skip(skip).Average());

    public string[] Text(string column) => [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], column)])];
}
