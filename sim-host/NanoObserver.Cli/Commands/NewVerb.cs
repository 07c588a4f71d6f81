using System.CommandLine;
using NanoObserver.Files;

namespace NanoObserver.Cli.Commands;

internal sealed class NewVerb : Verb
{
    private readonly Argument<string> example = new("EXAMPLE")
    {
        Description = "The example to start from.",
        DefaultValueFactory = _ => "pendulum",
    };
    private readonly Option<string> output = Named<string>("--out", "F.toml", "The file to write; EXAMPLE.toml if left out.");
    private readonly Option<bool> list = Flag("--list", "List the examples.");

    public NewVerb()
        : base("new", "Write a commented model file to start from.", "nanoobserver new pendulum")
    {
        Add(example);
        Add(output);
        Add(list);
    }

    public override int Run(ParseResult given, Terminal terminal)
    {
        var lines = given.GetValue(list)
            ? Starter.Examples.Select(entry => $"{entry.Name,-22}{entry.Summary}")
            : Starter.Write(given.GetRequiredValue(example), given.GetValue(output)).Select(path => $"Wrote {path}");
        foreach (var line in lines)
        {
            terminal.Out.WriteLine(line);
        }

        return 0;
    }
}
