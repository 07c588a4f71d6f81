global using static NanoObserver.Cli.Options;

using System.CommandLine;

namespace NanoObserver.Cli;

/// <summary>Short ways to declare and read options.</summary>
internal static class Options
{
    private const double LongestSeconds = 1e9;

    /// <summary>An option that takes a value, which the help calls <paramref name="value"/>.</summary>
    public static Option<T> Named<T>(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static void AddAll(this Command verb, params Option[] options) => Array.ForEach(options, verb.Add);

    /// <summary>The option's time, or null if it was left out.</summary>
    public static TimeSpan? GetSeconds(this ParseResult given, Option<double?> option) => given.GetValue(option) switch
    {
        null => null,
        > 0 and <= LongestSeconds and var seconds => TimeSpan.FromSeconds(seconds),
        _ => throw new InputException(
            $"{option.Name} takes a number of seconds above 0 and up to {Wording.Number(LongestSeconds)}."),
    };
}
