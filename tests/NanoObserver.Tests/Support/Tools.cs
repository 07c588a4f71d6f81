using System.Diagnostics;

namespace NanoObserver.Tests.Support;

/// <summary>Finds and runs outside programs. Whatever needs one that is absent is skipped, with the reason.</summary>
internal static class Tools
{
    /// <summary>The program that an environment variable names, or else the one on PATH.</summary>
    public static string Need(string name, string variable = null)
    {
        var found = (variable is null ? null : Environment.GetEnvironmentVariable(variable))
            ?? Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
                .SelectMany(folder => new[] { Path.Combine(folder, name), Path.Combine(folder, name + ".exe") })
                .FirstOrDefault(File.Exists);
        if (found is null)
        {
            Assert.Inconclusive($"Needs {name} on PATH{(variable is null ? "" : $", or {variable} set to it")}.");
        }

        return found;
    }

    /// <summary>Runs a program in a folder, and returns all that it printed. It must succeed.</summary>
    public static string Run(string folder, string program, params IEnumerable<string> arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
        var text = output.Result + error.Result;
        Assert.AreEqual(0, process.ExitCode, $"{program}: {text}");
        return text;
    }
}
