using NanoObserver.Emit;
using NanoObserver.Models;
using NanoObserver.Observers;
using NanoObserver.Runtime;
using NanoObserver.Simulation;

namespace NanoObserver.Tests.Support;

/// <summary>Short ways from a model's text to a running observer.</summary>
internal static class Plants
{
    public static ObserverDesign Design(this Model model, string toml) => ObserverDesign.For(model, ObserverSpec.Parse("test", toml));

    public static IObserver Firmware(this ObserverDesign design) => CompiledObserver.Of(design).Create();

    /// <summary>The model's own simulation, with the firmware's code.</summary>
    public static Trace Simulate(this ObserverDesign design) => Simulator.Run(new Scenario(design.Model), design.Firmware());

    /// <summary>The length of the row's error.</summary>
    public static double Error(this TraceRow row) => Math.Sqrt(row.Sample.State.Zip(row.Estimates, (x, xhat) => Math.Pow(x - xhat, 2)).Sum());
}
