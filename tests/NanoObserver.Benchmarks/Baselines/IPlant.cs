namespace NanoObserver.Benchmarks.Baselines;

/// <summary>A model as a general-purpose filter library takes it. Matrices are flat, by rows: nanoFramework has no [,].</summary>
public interface IPlant
{
    int Size { get; }

    void Derivative(float[] x, float[] rate);

    void Jacobian(float[] x, float[] a);

    float Output(float[] x);

    void OutputGradient(float[] x, float[] c);
}
