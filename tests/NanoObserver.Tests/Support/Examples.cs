using NanoObserver.Models;

namespace NanoObserver.Tests.Support;

internal static class Examples
{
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
