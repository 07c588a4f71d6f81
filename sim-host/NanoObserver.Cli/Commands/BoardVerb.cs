using System.CommandLine;
using NanoObserver.Emit;
using NanoObserver.Link;
using NanoObserver.VirtualBoards;

namespace NanoObserver.Cli.Commands;

internal sealed class BoardVerb : Verb
{
    private readonly ModelOptions model;
    private readonly FirmwareOptions firmware;
    private readonly Option<string> link = Named<string>("--link", "PATH", "Give the port this lasting name as well.");
    private readonly Option<string> port = Named<string>("--port", "P", "Serve a port that exists, and make none.");
    private readonly Option<double?> duration = Named<double?>("--duration", "S", "Stop after this many seconds.");
    private readonly Option<int?> seed = Named<int?>("--seed", "N", "Picks the noise, outliers and dropouts.");

    public BoardVerb()
        : base(
            "board",
            "Run the firmware on a virtual board with a simulated plant, and print its serial port.",
            "nanoobserver board pendulum.toml --link pendulum.port")
    {
        (model, firmware) = (new(this), new(this));
        this.AddAll(link, port, duration, seed);
    }

    public override int Run(ParseResult given, Terminal terminal)
    {
        var (name, lasting, seconds) = (given.GetValue(port), given.GetValue(link), given.GetSeconds(duration));
        if (name is not null && lasting is not null)
        {
            throw new InputException("--link names a port that is made, so it has no use with --port.");
        }

        var plan = firmware.Plan(given, terminal, CompiledObserver.Of(model.Design(given, terminal)));
        using var board = VirtualBoard.Endless(plan, given.GetValue(seed));
        using ILine line = name is null ? new PseudoTerminal(lasting) : new SerialLine(name, plan.Baud);
        terminal.Out.WriteLine(name ?? ((PseudoTerminal)line).Path);
        terminal.Out.Flush();
        terminal.Note($"a virtual {plan.Board.Title} is running. Its timings are simulated. Ctrl+C stops it.");
        Relay.Run(board, line, seconds, terminal.Interrupted);
        return 0;
    }
}
