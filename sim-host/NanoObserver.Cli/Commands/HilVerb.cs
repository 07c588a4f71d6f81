using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using NanoObserver.Boards;
using NanoObserver.Emit;
using NanoObserver.Files;
using NanoObserver.Hil;
using NanoObserver.Link;
using NanoObserver.Simulation;
using NanoObserver.VirtualBoards;

namespace NanoObserver.Cli.Commands;

internal sealed class HilVerb : Verb
{
    private readonly ModelOptions model;
    private readonly ScenarioOptions settings;
    private readonly ResultOptions results;
    private readonly Option<string> port = Named<string>("--port", "P", "The adapter on the board's TX and RX pins.");
    private readonly Option<bool> isVirtual = Flag("--virtual", "Use a virtual board; no hardware is needed.");
    private readonly Option<string> board = FirmwareOptions.BoardOption();
    private readonly Option<int?> baud = Named<int?>("--baud", "N", "The line's speed; the board file's if left out.");
    private readonly Option<bool> realTime = Flag("--real-time", "Send each sample at its time, not in lock-step.");

    public HilVerb()
        : base(
            "hil",
            "Simulate the plant here, estimate on a board, and compare its bits with the desktop's.",
            "nanoobserver hil pendulum.toml --virtual --out hil.csv")
    {
        (model, settings, results) = (new(this), new(this), new(this));
        this.AddAll(port, isVirtual, board, baud, realTime);
    }

    public override int Run(ParseResult given, Terminal terminal)
    {
        var (name, paced) = (given.GetValue(port), given.GetValue(realTime));
        if (given.GetValue(isVirtual) == name is not null)
        {
            throw new InputException("give either --port for a board, or --virtual.");
        }

        var design = model.Design(given, terminal);
        var (observer, scenario) = (CompiledObserver.Of(design), settings.Scenario(given, design.Model));
        var chosen = BoardFile.Load(given.GetValue(board) ?? BoardFile.Default);
        HilResult? result = null;
        Trace Exchange()
        {
            using ILine line = name is null
                ? VirtualBoard.ForInjection(observer, chosen, given.GetValue(baud))
                : new SerialLine(name, given.GetValue(baud) ?? chosen.Uart.Baud);
            (var trace, result) = new HilRun(line, observer.Create(), paced).Run(scenario, terminal.Interrupted);
            return trace;
        }

        var where = name is null ? "a virtual board, whose latency is simulated" : $"the board on {name}";
        using var printed = new StringWriter();
        try
        {
            results.Publish(
                given, terminal with { Out = printed }, design.Model, Exchange,
                $"{design.Title}, seed {scenario.Settings.Seed}: in {(paced ? "real time" : "lock-step")} on {where}.");
        }
        finally
        {
            // A run that diverged has results too.
            if (result is not null && printed.ToString() is [_, ..] text)
            {
                terminal.Out.WriteLine(given.GetValue<bool>("--json") ? WithJson(text, result)
                    : string.Join(Environment.NewLine, [text, .. result.Lines()]));
            }
        }

        return result!.Different == 0
            ? 0
            : throw new RunFailedException($"the board differs from the desktop: {result.FirstDifference}.");
    }

    private static string WithJson(string simulation, HilResult result)
    {
        var all = JsonNode.Parse(simulation)!;
        all["hil"] = JsonSerializer.SerializeToNode(result, JsonText.Options);
        return all.ToJsonString(JsonText.Options);
    }
}
