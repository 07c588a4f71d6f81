namespace NanoObserver.Benchmarks.Baselines;

/// <summary>
/// A high-gain observer as a library would have it, with arrays, loops and a model interface. It does what ours does: checks
/// dt, takes midpoint substeps with the nonlinearity saturated, corrects if the reading is a number, and checks the result.
/// </summary>
public sealed class LoopObserver
{
    private const float Largest = 1e15f;

    private readonly IChain plant;
    private readonly float[] gain;
    private readonly float[] limit;
    private readonly float longestSubstep;
    private readonly float[] held;
    private readonly float[] rate;
    private readonly float[] middle;

    public LoopObserver(IChain plant, float[] gain, float[] limit, float longestSubstep)
    {
        this.plant = plant;
        this.gain = gain;
        this.limit = limit;
        this.longestSubstep = longestSubstep;
        State = new float[gain.Length];
        held = new float[gain.Length];
        rate = new float[gain.Length];
        middle = new float[gain.Length];
    }

    public float[] State { get; }

    /// <summary>False if dt, the reading or the result was bad.</summary>
    public bool Step(float dt, float y)
    {
        if (!(0 < dt && dt < 1))
        {
            return false;
        }

        float[] x = State;
        int substeps = 1 + (int)(dt / longestSubstep);
        float h = dt / substeps;
        for (int s = 0; s < substeps; s++)
        {
            Rates(x);
            Add(x, 0.5f * h, rate, middle);
            Rates(middle);
            Add(x, h, rate, x);
        }

        bool usable = -Largest < y && y < Largest;
        if (usable)
        {
            Add(x, y - x[0], gain, x);
        }

        float sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += x[i];
        }

        if (-Largest < sum && sum < Largest)
        {
            return usable;
        }

        System.Array.Clear(x, 0, x.Length);
        return false;
    }

    // result = from + scale * along
    private static void Add(float[] from, float scale, float[] along, float[] result)
    {
        for (int i = 0; i < from.Length; i++)
        {
            result[i] = from[i] + (scale * along[i]);
        }
    }

    private void Rates(float[] x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            float value = x[i];
            float most = limit[i];
            held[i] = value < -most ? -most : value > most ? most : value;
        }

        plant.Derivative(x, held, rate);
    }
}
