using NanoObserver.Design;
using NanoObserver.Models;
using NanoObserver.Simulation;

namespace NanoObserver.Tests.Observers;

/// <summary>The low-power, state-affine and Lipschitz examples against trajectories that were solved independently.</summary>
[TestClass]
public class PaperExampleTests
{
    [TestMethod]
    [DataRow("low-power", 5, 6)]
    [DataRow("low-power", 10, 2.5)]
    [DataRow("low-power", 100, 0.3)]
    [DataRow("peaking-free", 5, 6)]
    [DataRow("peaking-free", 10, 2.5)]
    [DataRow("peaking-free", 100, 0.3)]
    public void Both_estimates_of_the_low_power_observers_match(string type, int gain, double duration) =>
        Reference.AssertMatches(
            $"vdp_{type.Replace('-', '_')}_l{gain}",
            Continuous(Examples.Load("van-der-pol", ("gain = 10", $"gain = {gain}")), type, duration),
            ("xi12", "x2_second_hat"),
            ("xi22", "x3_second_hat"));

    [TestMethod]
    [DataRow("state_affine_optimal", "state-affine", "main", 5)]
    [DataRow("thesis_471_lambda0.5", "output-injection", "slow", 10)]
    [DataRow("thesis_471_lambda2", "output-injection", "fast", 5)]
    [DataRow("thesis_471_direct", "output-injection", "default", 5)]
    public void The_Kalman_like_observer_and_its_S_match(string reference, string example, string observer, double duration)
    {
        var model = observer == "default" ? Examples.Load(example, ("sensor = \"sin(y) + 2*y\"", "")) : Examples.Load(example);
        var trace = Continuous(model, observer, duration);
        Reference.AssertMatches(reference, trace, reference.Contains("lambda") ? [("yhat", "y_inverted")] : []);
        foreach (var expected in Reference.Rows(reference))
        {
            double P(string name) =>
                trace.Rows[(int)Math.Round(expected["t"] / model.Period)].Estimates[trace.Columns.ToList().IndexOf(name)];
            var determinant = P("P_x1_x1") * P("P_x2_x2") - P("P_x1_x2") * P("P_x1_x2");
            Assert.AreEqual(expected["S11"], P("P_x2_x2") / determinant, 1e-8);
            Assert.AreEqual(expected["S12"], -P("P_x1_x2") / determinant, 1e-8);
            Assert.AreEqual(expected["S22"], P("P_x1_x1") / determinant, 1e-8);
        }
    }

    [TestMethod]
    [DataRow("lipschitz_printed_gain", -1)]
    [DataRow("lipschitz_printed_gain_generic", 0)]
    public void The_Lipschitz_observer_matches_with_the_printed_gain(string reference, int x3) => Reference.AssertMatches(
        reference, Continuous(
            Examples.Load("coupled-van-der-pol", ("[states.x3]", $"[states.x3]\ninitial = {x3}")), "printed", 10));

    private static Trace Continuous(Model model, string observer, double duration) =>
        Simulator.RunContinuous(new(model, new() { Duration = duration }), ObserverDesign.For(model, observer));
}
