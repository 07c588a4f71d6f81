namespace NanoObserver.Benchmarks.Baselines;

/// <summary>An EKF for one output, with dense loops and no allocation: midpoint rule, F = I + dt A. It has no guards.</summary>
public sealed class LoopFilter
{
    /// <summary>Raises P's diagonal, as ours does. Without this and a symmetric update, P turns indefinite in float.</summary>
    public const float Margin = 1.000001f;

    private readonly IPlant plant;
    private readonly float[] q;
    private readonly float r;
    private readonly int n;
    private readonly float[] p;
    private readonly float[] a;
    private readonly float[] f;
    private readonly float[] fp;
    private readonly float[] c;
    private readonly float[] pc;
    private readonly float[] rate;
    private readonly float[] middle;

    public LoopFilter(IPlant plant, float[] p0, float[] q, float r)
    {
        this.plant = plant;
        this.q = q;
        this.r = r;
        n = plant.Size;
        p = new float[n * n];
        a = new float[n * n];
        f = new float[n * n];
        fp = new float[n * n];
        c = new float[n];
        pc = new float[n];
        rate = new float[n];
        middle = new float[n];
        State = new float[n];
        for (int i = 0; i < n; i++)
        {
            p[(i * n) + i] = p0[i];
        }
    }

    public float[] State { get; }

    public void Step(float dt, float y)
    {
        Predict(State, dt);
        Update(State, y);
    }

    private void Predict(float[] x, float dt)
    {
        int size = n;
        plant.Derivative(x, rate);
        for (int i = 0; i < size; i++)
        {
            middle[i] = x[i] + (0.5f * dt * rate[i]);
        }

        plant.Derivative(middle, rate);
        plant.Jacobian(middle, a);
        for (int i = 0; i < size; i++)
        {
            x[i] += dt * rate[i];
            for (int j = 0; j < size; j++)
            {
                f[(i * size) + j] = (i == j ? 1 : 0) + (dt * a[(i * size) + j]);
            }
        }

        Multiply(f, p, fp, size);
        Multiply(f, fp, p, size);
        for (int i = 0; i < size; i++)
        {
            p[(i * size) + i] = (Margin * p[(i * size) + i]) + (dt * q[i]);
        }
    }

    // result = left right'. P is symmetric, so twice over this gives F P F'.
    private static void Multiply(float[] left, float[] right, float[] result, int size)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                float sum = 0;
                for (int k = 0; k < size; k++)
                {
                    sum += left[(i * size) + k] * right[(j * size) + k];
                }

                result[(i * size) + j] = sum;
            }
        }
    }

    private void Update(float[] x, float y)
    {
        int size = n;
        float s = r;
        plant.OutputGradient(x, c);
        for (int i = 0; i < size; i++)
        {
            float sum = 0;
            for (int j = 0; j < size; j++)
            {
                sum += p[(i * size) + j] * c[j];
            }

            pc[i] = sum;
            s += c[i] * sum;
        }

        float e = y - plant.Output(x);
        for (int i = 0; i < size; i++)
        {
            float gain = pc[i] / s;
            x[i] += gain * e;
            for (int j = i; j < size; j++)
            {
                p[(j * size) + i] = p[(i * size) + j] -= gain * pc[j];
            }
        }
    }
}
