using System.Diagnostics;
using System.Text;
using NanoObserver.Cli;

namespace NanoObserver.Tests.Support;

/// <summary>One run of the tool, in this process.</summary>
internal sealed record CommandLine(int Code, string Out, string Error)
{
    public static CommandLine Run(params string[] arguments) => RunWithInput("", arguments);

    public static CommandLine RunWithInput(string input, params string[] arguments)
    {
        var (output, error) = (new StringWriter(), new StringWriter());
        var code = Tool.Run(
            arguments, new Terminal(
                output, error, () => new MemoryStream(Encoding.UTF8.GetBytes(input)), CancellationToken.None));
        return new(code, output.ToString(), error.ToString());
    }

    /// <summary>Starts the tool as a process of its own, in a folder and in a locale with a decimal comma.</summary>
    public static Process Start(string folder, params string[] arguments) => Process.Start(
        new ProcessStartInfo(Tools.Need("dotnet", "DOTNET_HOST_PATH"), [typeof(Tool).Assembly.Location, .. arguments])
        {
            WorkingDirectory = folder,
            Environment = { ["LC_ALL"] = "de_DE.UTF-8" },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });

    /// <summary>Runs the tool and fails the test unless it succeeds.</summary>
    public static CommandLine Succeeds(params string[] arguments)
    {
        var run = Run(arguments);
        Assert.AreEqual(0, run.Code, run.Error);
        return run;
    }
}
