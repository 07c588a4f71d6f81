using System.CommandLine;
using NanoObserver.Models;
using NanoObserver.Simulation;

namespace NanoObserver.Cli;

/// <summary>--duration and --seed, as every verb that simulates the plant takes them.</summary>
internal sealed class ScenarioOptions
{
    private readonly Option<double?> duration = new("--duration") { Description = "Seconds to simulate.", HelpName = "S" };
    private readonly Option<int?> seed = new("--seed") { Description = "Picks the noise, outliers and dropouts.", HelpName = "N" };

    public ScenarioOptions(Command verb)
    {
        verb.Add(duration);
        verb.Add(seed);
    }

    public Scenario Scenario(ParseResult given, Model model) => new(model, model.Simulation with
    {
        Duration = given.GetValue(duration) ?? model.Simulation.Duration,
        Seed = given.GetValue(seed) ?? model.Simulation.Seed,
    });
}
