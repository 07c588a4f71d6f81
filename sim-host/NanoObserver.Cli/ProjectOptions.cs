using System.CommandLine;
using NanoObserver.Deploy;
using NanoObserver.Emit;

namespace NanoObserver.Cli;

/// <summary>generate's --project, with the firmware's options that go with it.</summary>
internal sealed class ProjectOptions
{
    private readonly Option<bool> project = new("--project") { Description = "Write the whole firmware, for Visual Studio or VS Code." };
    private readonly FirmwareOptions firmware;

    public ProjectOptions(Command verb)
    {
        verb.Add(project);
        firmware = new(verb);
    }

    /// <summary>Writes the project, if one is asked for.</summary>
    /// <returns>Whether it was.</returns>
    public bool Write(ParseResult given, Terminal terminal, CompiledObserver observer, string folder, bool isCSharp)
    {
        if (!given.GetValue(project))
        {
            return firmware.Given(given) is { } stray ? throw new InputException($"{stray} goes with --project.") : false;
        }

        var plan = isCSharp ? firmware.Plan(given, terminal, observer) : throw new InputException("--project is for --lang csharp.");
        var (solution, kept) = ProjectWriter.Write(plan, folder);
        foreach (var path in kept)
        {
            terminal.Note($"{path} differs from this tool's and is left as it is. Delete it to get the tool's.");
        }

        terminal.Out.WriteLine(string.Join(Environment.NewLine, $"Wrote {solution}", "", plan.Wiring()));
        return true;
    }
}
