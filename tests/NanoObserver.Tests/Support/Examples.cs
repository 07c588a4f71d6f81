using NanoObserver.Design;
using NanoObserver.Emit;
using NanoObserver.Models;

namespace NanoObserver.Tests.Support;

internal static class Examples
{
    public static IEnumerable<string> Names =>
        Directory.GetFiles(Repository.File("examples"), "*.toml").Select(Path.GetFileNameWithoutExtension).Order();

    /// <summary>
    /// Each example with each of its observers, and the pendulum with every type. Null is the default observer.
    /// </summary>
    public static IEnumerable<(string Example, string Observer)> Observers => Names
        .SelectMany(name => Load(name).Observers.Select(spec => spec.Name).DefaultIfEmpty().Select(observer => (name, observer)))
        .Union(ObserverDesign.Types.Select(type => ("pendulum", type)));

    public static CompiledObserver Compiled(string name, string observer = null) =>
        CompiledObserver.Of(ObserverDesign.For(Load(name), observer));

    /// <summary>An example model, with some of its text replaced. Each piece to replace must be there.</summary>
    public static Model Load(string name, params (string Old, string New)[] edits)
    {
        var text = File.ReadAllText(Repository.Example(name));
        foreach (var (old, replacement) in edits)
        {
            Assert.Contains(old, text);
            text = text.Replace(old, replacement);
        }

        return ModelFile.Parse(text, Repository.Example(name));
    }
}
