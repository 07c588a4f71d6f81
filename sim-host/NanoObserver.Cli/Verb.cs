using System.CommandLine;

namespace NanoObserver.Cli;

/// <summary>One command of the tool. It declares its options and calls the library; every subclass is offered.</summary>
internal abstract class Verb(string name, string description, string example) : Command(name, description)
{
    /// <summary>A whole command line, shown under the help.</summary>
    public string Example { get; } = example;

    /// <summary>Does the work and returns the exit code.</summary>
    public abstract int Run(ParseResult given, Terminal terminal);
}
