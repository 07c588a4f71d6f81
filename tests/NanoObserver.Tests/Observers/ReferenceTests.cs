using NanoObserver.Design;
using NanoObserver.Models;
using NanoObserver.Simulation;

namespace NanoObserver.Tests.Observers;

[TestClass]
public class ReferenceTests
{
    private static Trace Continuous(Model model, string observer) =>
        Simulator.RunContinuous(new(model, new() { Duration = 2.5 }), ObserverDesign.For(model, observer));

    [TestMethod]
    public void High_gain_matches_the_stubborn_papers_standard_observer() =>
        Reference.AssertMatches("duffing_high_gain", Continuous(Examples.Load("duffing"), "standard"));

    [TestMethod]
    public void Stubborn_matches_its_paper() =>
        Reference.AssertMatches("duffing_stubborn", Continuous(Examples.Load("duffing"), "stubborn"), ("sigma", "y_sigma"));

    [TestMethod]
    [DataRow("theta2")]
    [DataRow("theta9")]
    public void Dynamic_inversion_matches_the_thesis(string observer) =>
        Reference.AssertMatches(
            $"thesis_472_{observer}", Continuous(Examples.Load("cubic-sensor"), observer), ("yhat", "y_inverted"));

    [TestMethod]
    [DataRow("0.5")]
    [DataRow("0.11")]
    public void Lei_Khalil_matches_the_thesis(string epsilon)
    {
        // The thesis saturates the product as a whole. The plant never reaches that level.
        var model = Examples.Load(
            "cubic-sensor",
            ("0.25*x1^2*x2", "0.25*clamp(x1^2*x2, -1, 1)"),
            ("gain = 2\ninversion = { slope", $"gain = {1 / double.Parse(epsilon):R}\nsaturate = false\ninversion = {{ slope"));
        Reference.AssertMatches($"thesis_472_lei_khalil_eps{epsilon}", Continuous(model, "lei-khalil"));
    }

    [TestMethod]
    [DataRow("0.1", "10")]
    [DataRow("0.005", "110")]
    public void Sample_and_hold_matches_the_thesis(string period, string k)
    {
        var model = Examples.Load("sampled-sensor", ("period = 0.1", $"period = {period}"), ("gain = 10", $"gain = {k}"));
        Reference.AssertMatches($"thesis_562_delta{period}_K{k}", Simulator.RunInDouble(new(model), ObserverDesign.For(model)));
    }

    [TestMethod]
    public void The_printed_inversion_gain_is_refused_at_the_printed_period()
    {
        var model = Examples.Load("sampled-sensor", ("gain = 10", "gain = 110"));
        var error = Assert.Throws<InputException>(() => ObserverDesign.For(model).Program);
        Assert.Contains("multiplies its error by -10", error.Message);
    }
}
