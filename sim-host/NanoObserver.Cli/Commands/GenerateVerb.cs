using System.CommandLine;
using NanoObserver.Emit;
using NanoObserver.Files;

namespace NanoObserver.Cli.Commands;

internal sealed class GenerateVerb : Verb
{
    private readonly ModelOptions model;
    private readonly ProjectOptions project;
    private readonly Option<string> language = new("--lang") { Description = "The language.", DefaultValueFactory = _ => "csharp" };
    private readonly Option<string> folder = new("--out") { Description = "The folder to write to.", HelpName = "DIR", DefaultValueFactory = _ => "." };

    public GenerateVerb()
        : base("generate", "Write the observer as source code.", "nanoobserver generate pendulum.toml --lang csharp --out firmware")
    {
        model = new(this);
        Add(language.AcceptOnlyFromAmong("csharp"));
        Add(folder);
        project = new(this);
    }

    public override int Run(ParseResult given, Terminal terminal)
    {
        var observer = CompiledObserver.Of(model.Design(given, terminal));
        if (project.Write(given, terminal, observer, given.GetRequiredValue(folder), given.GetValue(language) == "csharp"))
        {
            return 0;
        }

        var path = Path.Combine(given.GetRequiredValue(folder), observer.FileName);
        OutputFile.Write(path, observer.Source, observer.Design.Model.Files);
        terminal.Out.WriteLine($"Wrote {path}");
        return 0;
    }
}
