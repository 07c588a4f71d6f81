namespace NanoObserver.Benchmarks.Baselines;

/// <summary>A triangular model, whose first state is measured, as a high-gain library takes it.</summary>
public interface IChain
{
    /// <summary>The rates, with the linear terms taken at x and the nonlinear ones at its saturated copy.</summary>
    void Derivative(float[] x, float[] held, float[] rate);
}
