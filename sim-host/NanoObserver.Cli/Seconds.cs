using System.CommandLine;

namespace NanoObserver.Cli;

/// <summary>Options that give a time.</summary>
internal static class Seconds
{
    private const double Longest = 1e9;

    /// <summary>The option's time, or null if it was left out.</summary>
    public static TimeSpan? GetSeconds(this ParseResult given, Option<double?> option) => given.GetValue(option) switch
    {
        null => null,
        > 0 and <= Longest and var seconds => TimeSpan.FromSeconds(seconds),
        _ => throw new InputException($"{option.Name} takes a number of seconds above 0 and up to {Wording.Number(Longest)}."),
    };
}
