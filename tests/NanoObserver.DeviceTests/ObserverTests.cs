#if DEVICE
using nanoFramework.TestFramework;
#endif
using NanoObserver.Generated;
using NanoObserver.Runtime;

namespace NanoObserver.DeviceTests;

[TestClass]
public class ObserverTests
{
    [TestMethod]
    public void From_a_wrong_guess_it_finds_a_pendulum_at_rest()
    {
        var bench = new Bench(460800);
        var x = new float[2];
        Assert.IsTrue(bench.Observer.Restart(new[] { 1f, -3f }));
        bench.Run(200);
        bench.Observer.Estimate(x);
        Assert.IsTrue(Near(0, x[0], 1e-3f) && Near(0, x[1], 1e-2f));
    }

    [TestMethod]
    public void Nothing_that_is_not_a_number_enters_the_state()
    {
        var observer = new PendulumObserver();
        var y = new[] { 2000f };
        var x = new float[2];
        observer.Step(0.01f, y, null);
        Assert.AreEqual((int)StepStatus.BadDt, observer.Step(float.NaN, y, null));
        Assert.AreEqual((int)StepStatus.BadDt, observer.Step(float.PositiveInfinity, y, null));
        Assert.AreEqual((int)StepStatus.ZeroDt, observer.Step(0, y, null) & ~(int)StepStatus.Outlier);
        Assert.AreEqual((int)StepStatus.Missing, observer.Step(0.01f, new[] { float.NaN }, null));
        Assert.AreEqual((int)StepStatus.Missing, observer.Step(0.01f, new[] { float.NegativeInfinity }, null));
        Assert.AreEqual((int)StepStatus.Railed, observer.Step(0.01f, new[] { 4095f }, null));
        observer.Estimate(x);
        Assert.IsTrue(Near(0, x[0], 2) && Near(0, x[1], 15));
    }

    [TestMethod]
    public void The_float_functions_give_the_tabulated_values()
    {
        Assert.IsTrue(Near(0.84147098f, FloatMath.Sin(1), 3e-7f));
        Assert.IsTrue(Near(0.86231887f, FloatMath.Cos(100), 3e-7f));
        Assert.IsTrue(Near(2.71828183f, FloatMath.Exp(1), 1e-6f));
        Assert.IsTrue(Near(2.30258509f, FloatMath.Log(10), 1e-6f));
        Assert.IsTrue(Near(1.41421356f, FloatMath.Sqrt(2), 3e-7f));
    }

    // Only < fails for NaN on nanoCLR.
    private static bool Near(float expected, float actual, float tolerance) =>
        expected - tolerance < actual && actual < expected + tolerance;
}
