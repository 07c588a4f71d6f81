namespace NanoObserver.Benchmarks.Baselines;

/// <summary>examples/duffing.toml, with its cubic term saturated at a limit.</summary>
public sealed class DuffingPlant : IPlant, IChain
{
    private readonly float limit;

    public DuffingPlant(float limit) => this.limit = limit;

    public int Size => 4;

    public void Derivative(float[] x, float[] rate)
    {
        float x1 = x[0];
        float x3 = x[2];
        float held = x1 < -limit ? -limit : x1 > limit ? limit : x1;
        rate[0] = x[1];
        rate[1] = x3 - (0.5f * held * held * held) - (1.3f * x1);
        rate[2] = x[3];
        rate[3] = -3 * x3;
    }

    public void Derivative(float[] x, float[] held, float[] rate)
    {
        float x1 = held[0];
        float x3 = x[2];
        rate[0] = x[1];
        rate[1] = x3 - (0.5f * x1 * x1 * x1) - (1.3f * x[0]);
        rate[2] = x[3];
        rate[3] = -3 * x3;
    }

    // The entries that are always zero are left as they were allocated.
    public void Jacobian(float[] x, float[] a)
    {
        a[1] = a[6] = a[11] = 1;
        a[4] = (-1.5f * x[0] * x[0]) - 1.3f;
        a[14] = -3;
    }

    public float Output(float[] x) => x[0];

    public void OutputGradient(float[] x, float[] c) => c[0] = 1;
}
