using System.CommandLine;
using NanoObserver.Deploy;
using NanoObserver.Emit;

namespace NanoObserver.Cli.Commands;

internal sealed class FlashVerb : Verb
{
    private readonly ModelOptions model;
    private readonly FirmwareOptions firmware;
    private readonly Option<string> port = new("--port")
    {
        Description = "The board's own USB port.",
        HelpName = "P",
        Required = true,
    };
    private readonly Option<string> target = Named<string>("--target", "T", "Another nanoCLR image than the board file's.");
    private readonly Option<string> version = Named<string>("--clr-version", "V", "Another nanoCLR than the latest.");
    private readonly Option<bool> appOnly = Flag("--app-only", "Leave the nanoCLR that is on the board.");
    private readonly Option<bool> dryRun = Flag("--dry-run", "Print nanoff's commands; build and flash nothing.");

    public FlashVerb()
        : base(
            "flash",
            "Build the image and put it on a board, with nanoCLR.",
            "nanoobserver flash pendulum.toml --board esp32-devkitc --port COM5")
    {
        (model, firmware) = (new(this), new(this));
        this.AddAll(port, target, version, appOnly, dryRun);
    }

    public override int Run(ParseResult given, Terminal terminal)
    {
        var (plan, tools) = (
            firmware.Plan(given, terminal, CompiledObserver.Of(model.Design(given, terminal))), Toolchain.OfThisComputer);
        var flasher = new Flasher(
            plan.Board, given.GetRequiredValue(port), given.GetValue(target), given.GetValue(version), !given.GetValue(appOnly));
        if (given.GetValue(dryRun))
        {
            terminal.Out.WriteLine(string.Join(Environment.NewLine, flasher.Calls));
            return 0;
        }

        var nanoff = Flasher.Require(tools);
        flasher.Run(
            nanoff,
            DeploymentImage.Build(plan, tools, terminal.Interrupted).Bytes,
            terminal.Error.WriteLine,
            terminal.Interrupted);
        terminal.Out.WriteLine(string.Join(Environment.NewLine, $"Flashed {plan.Board.Title}.", "", plan.Wiring()));
        return 0;
    }
}
