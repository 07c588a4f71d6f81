using NanoObserver.Emit;
using NanoObserver.Files;

namespace NanoObserver.Tests.Support;

/// <summary>Runs a program on the real nanoFramework interpreter, where it and the metadata processor are installed.</summary>
internal static class NanoClr
{
    /// <summary>Skips the test if either tool is absent.</summary>
    public static (string Clr, string Processor) Need() =>
        (Tools.Need("nanoclr", "NANOOBSERVER_NANOCLR"), Tools.Need("nanoFramework.Tools.MetadataProcessor", "NANOOBSERVER_MDP"));

    /// <summary>
    /// Compiles the sources, which have a Main, against mscorlib and NanoObserver.Runtime; returns the lines printed.
    /// </summary>
    public static string[] Run(params IEnumerable<string> sources)
    {
        Need();
        var program = FirmwareCompiler.Compile(
            "Program", sources, [FirmwareCompiler.RuntimeImage], true, FirmwareCompiler.RuntimeSymbol);
        return RunImages(("NanoObserver.Runtime", FirmwareCompiler.RuntimeImage), ("Program", program));
    }

    /// <summary>Converts and runs compiled assemblies, each after those that it refers to.</summary>
    public static string[] RunImages(params (string Name, byte[] Image)[] assemblies)
    {
        using var scratch = new Scratch();
        var files = Convert(scratch, assemblies);

        // Its exit code says nothing, and the program's own lines stand between two of the interpreter's.
        var printed = Tools.Run(scratch.Folder, Need().Clr, ["run", "--assemblies", .. files]);
        var lines = printed.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains("Ready.", lines, printed);
        return [.. lines.SkipWhile(line => line != "Ready.").Skip(1).TakeWhile(line => line != "Done.")];
    }

    /// <summary>Writes mscorlib's .pe file and each assembly's into the folder, and returns their names.</summary>
    public static IEnumerable<string> Convert(Scratch scratch, params (string Name, byte[] Image)[] assemblies)
    {
        File.WriteAllBytes(scratch["mscorlib.dll"], Bundled.Bytes("corelibrary/mscorlib.dll"));
        File.WriteAllBytes(scratch["mscorlib.pe"], Bundled.Bytes("corelibrary/mscorlib.pe"));
        List<string> known = ["mscorlib"];
        foreach (var (name, image) in assemblies)
        {
            File.WriteAllBytes(scratch[$"{name}.dll"], image);
            var hints = known.SelectMany(other => new[] { "-loadhints", other, $"{other}.dll" });
            Tools.Run(scratch.Folder, Need().Processor, [.. hints, "-parse", $"{name}.dll", "-compile", $"{name}.pe", "false"]);
            known.Add(name);
        }

        return known.Select(name => $"{name}.pe");
    }
}
