namespace NanoObserver.Benchmarks.Baselines;

/// <summary><see cref="LoopObserver"/> cut to the bone: no guards, one substep, and saturation left to the plant.</summary>
public sealed class BareObserver
{
    private readonly IPlant plant;
    private readonly float[] gain;
    private readonly float[] rate;
    private readonly float[] middle;

    public BareObserver(IPlant plant, float[] gain)
    {
        this.plant = plant;
        this.gain = gain;
        State = new float[plant.Size];
        rate = new float[plant.Size];
        middle = new float[plant.Size];
    }

    public float[] State { get; }

    public void Step(float dt, float y)
    {
        float[] x = State;
        int n = x.Length;
        float half = 0.5f * dt;
        plant.Derivative(x, rate);
        for (int i = 0; i < n; i++)
        {
            middle[i] = x[i] + (half * rate[i]);
        }

        plant.Derivative(middle, rate);
        for (int i = 0; i < n; i++)
        {
            x[i] += dt * rate[i];
        }

        float e = y - plant.Output(x);
        for (int i = 0; i < n; i++)
        {
            x[i] += gain[i] * e;
        }
    }
}
