namespace NanoObserver.Tests.Support;

/// <summary>Finds the repository's own files, and the recordings that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string path) => Path.GetFullPath(Path.Combine(Root, path));

    public static string Example(string name) => File($"examples/{name}.toml");

    /// <summary>A public recording. The test is skipped, with the reason, where the recordings are absent.</summary>
    public static string Recording(string path)
    {
        var full = Path.Combine(Environment.GetEnvironmentVariable("NANOOBSERVER_DATA") ?? File("../shared/data"), path);
        if (!Path.Exists(full))
        {
            Assert.Inconclusive($"Needs the recording {path}; set NANOOBSERVER_DATA to the folder that holds it.");
        }

        return full;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "nanoObserver.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}
