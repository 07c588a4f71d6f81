using System.Globalization;

namespace NanoObserver;

/// <summary>Pieces of messages: short, printable, and the same in every locale.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;

    /// <summary>A user's text in quotes, cut short and with no control characters.</summary>
    public static string Quote(string text) =>
        $"'{Printable(text.Length > LongestQuote ? text[..LongestQuote] + "..." : text)}'";

    /// <summary>The text with everything that could move a cursor or end a line replaced by a space.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.GetUnicodeCategory(c) is
        UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator
        ? ' '
        : c));

    /// <summary>A number to a few significant digits.</summary>
    public static string Number(double value, int digits = 4) =>
        Rounded(value, digits)
            .ToString("G" + Math.Max(digits, 7), CultureInfo.InvariantCulture).Replace("E", "e", StringComparison.Ordinal);

    /// <summary>The value to a few significant digits, so that a default can be shown and typed in again exactly.</summary>
    public static double Rounded(double value, int digits) =>
        double.Parse(value.ToString("G" + digits, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>A clause with its first letter raised, to stand alone.</summary>
    public static string Sentence(string clause) => clause.Length == 0 ? "" : char.ToUpperInvariant(clause[0]) + clause[1..];

    /// <summary>"1 state", "2 states".</summary>
    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>"a, b and c".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and")
    {
        var all = items.ToList();
        return all.Count < 2 ? string.Concat(all) : $"{string.Join(", ", all.SkipLast(1))} {conjunction} {all[^1]}";
    }

    /// <summary>Offers the candidate nearest to a mistyped word, or lists the candidates when none is near.</summary>
    public static string Suggest(string word, IEnumerable<string> candidates)
    {
        var all = candidates.Distinct().ToList();
        var typed = word[..Math.Min(word.Length, LongestQuote)].ToLowerInvariant();
        var nearest = all.MinBy(candidate => Distance(typed, candidate.ToLowerInvariant()));
        if (nearest is null)
        {
            return "There are none to choose from.";
        }

        return Distance(typed, nearest.ToLowerInvariant()) <= Math.Max(1, (typed.Length + 1) / 3)
            ? $"Did you mean {Quote(nearest)}?"
            : $"Choose from {string.Join(", ", all.Take(20).Select(Quote))}{(all.Count > 20 ? ", ..." : ".")}";
    }

    // Edits between two words, a swap of neighbours counting as one.
    private static int Distance(string a, string b)
    {
        var d = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
                }
            }
        }

        return d[a.Length, b.Length];
    }
}
