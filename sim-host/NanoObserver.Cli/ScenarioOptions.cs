using System.CommandLine;
using NanoObserver.Models;
using NanoObserver.Simulation;

namespace NanoObserver.Cli;

/// <summary>--duration and --seed, as every verb that simulates the plant takes them.</summary>
internal sealed class ScenarioOptions
{
    private readonly Option<double?> duration = Named<double?>("--duration", "S", "Seconds to simulate.");
    private readonly Option<int?> seed = Named<int?>("--seed", "N", "Picks the noise, outliers and dropouts.");

    public ScenarioOptions(Command verb)
    {
        verb.AddAll(duration, seed);
    }

    public Scenario Scenario(ParseResult given, Model model) => new(model, model.Simulation with
    {
        Duration = given.GetValue(duration) ?? model.Simulation.Duration,
        Seed = given.GetValue(seed) ?? model.Simulation.Seed,
    });
}
