using MathNet.Numerics.LinearAlgebra;

namespace NanoObserver.Benchmarks.Baselines;

/// <summary>The same EKF as <see cref="LoopFilter"/>, as it is written with MathNet.Numerics' float matrices.</summary>
internal sealed class MatrixFilter(IPlant plant, float[] p0, float[] q, float r)
{
    private readonly Matrix<float> identity = Matrix<float>.Build.DenseIdentity(plant.Size);
    private readonly Vector<float> noise = Vector<float>.Build.Dense(q);
    private readonly float[] a = new float[plant.Size * plant.Size];
    private readonly Vector<float> c = Vector<float>.Build.Dense(plant.Size);
    private Matrix<float> p = Matrix<float>.Build.DenseOfDiagonalArray(p0);

    public Vector<float> State { get; private set; } = Vector<float>.Build.Dense(plant.Size);

    public void Step(float dt, float y)
    {
        var middle = State + (0.5f * dt * Rate(State));
        plant.Jacobian(middle.AsArray(), a);
        var f = identity + (dt * Matrix<float>.Build.DenseOfRowMajor(plant.Size, plant.Size, a));
        State += dt * Rate(middle);
        p = (f * p).TransposeAndMultiply(f);
        p.SetDiagonal((LoopFilter.Margin * p.Diagonal()) + (dt * noise));

        plant.OutputGradient(State.AsArray(), c.AsArray());
        var pc = p * c;
        var gain = pc / ((c * pc) + r);
        State += gain * (y - plant.Output(State.AsArray()));
        p -= gain.OuterProduct(pc);
        p = 0.5f * (p + p.Transpose());
    }

    private Vector<float> Rate(Vector<float> x)
    {
        var rate = Vector<float>.Build.Dense(plant.Size);
        plant.Derivative(x.AsArray(), rate.AsArray());
        return rate;
    }
}
