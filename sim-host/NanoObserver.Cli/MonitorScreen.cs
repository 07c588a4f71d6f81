using NanoObserver.Monitoring;
using NanoObserver.Runtime.Protocol;

namespace NanoObserver.Cli;

/// <summary>Joins a monitor to the console: its view, its notes and its keys.</summary>
internal sealed class MonitorScreen : IWatcher, IDisposable
{
    private readonly Terminal terminal;
    private readonly TerminalView view;
    private readonly CancellationTokenSource stop;
    private readonly bool hasKeys;
    private BoardMonitor? monitor;

    public MonitorScreen(Terminal terminal, bool quiet)
    {
        var live = !quiet && terminal.Out == Console.Out && !Console.IsOutputRedirected && Console.WindowWidth > 0
            && Environment.GetEnvironmentVariable("TERM") != "dumb";
        (this.terminal, hasKeys) = (terminal, live && !Console.IsInputRedirected);
        stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Interrupted);
        view = new(
            quiet ? TextWriter.Null : terminal.Out,
            live ? () => (Console.WindowWidth, Console.WindowHeight) : null,
            hasKeys ? "r reset   s stop   g go   m memory   q quit" : "");
    }

    /// <summary>Runs the monitor to its end, and takes the view off the screen.</summary>
    public MonitorStatus Show(BoardMonitor shown)
    {
        try
        {
            return (monitor = shown).Run(stop.Token);
        }
        finally
        {
            view.Erase();
        }
    }

    public void Note(string message)
    {
        view.Erase();
        terminal.Note(message);
    }

    public void Update(MonitorStatus status)
    {
        while (hasKeys && Console.KeyAvailable)
        {
            Press(Console.ReadKey(intercept: true).Key);
        }

        view.Update(status);
    }

    public void Dispose() => stop.Dispose();

    private void Press(ConsoleKey key)
    {
        FrameKind? command = key switch
        {
            ConsoleKey.R => FrameKind.Reset,
            ConsoleKey.S => FrameKind.Stop,
            ConsoleKey.G => FrameKind.Start,
            ConsoleKey.M => FrameKind.MeasureMemory,
            _ => null,
        };
        if (command is { } kind)
        {
            monitor!.Request(kind);
        }
        else if (key == ConsoleKey.Q)
        {
            stop.Cancel();
        }
    }
}
