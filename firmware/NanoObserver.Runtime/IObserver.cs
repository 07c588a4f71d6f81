namespace NanoObserver.Runtime;

/// <summary>A generated observer, as the sample loop and the desktop drive it.</summary>
/// <remarks>No member allocates. Arrays follow the order of the names in <see cref="Info"/>.</remarks>
public interface IObserver
{
    /// <summary>The model's names, period and hash.</summary>
    ObserverInfo Info { get; }

    /// <summary>Advances to a new sample and takes in its readings.</summary>
    /// <param name="dt">Seconds since the previous sample. The first step after a reset ignores it.</param>
    /// <param name="y">One reading for each output; NaN where there is none.</param>
    /// <param name="u">The inputs at this sample.</param>
    /// <returns>The bits of a <see cref="StepStatus"/>.</returns>
    int Step(float dt, float[] y, float[] u);

    /// <summary>Copies the current estimates into <paramref name="x"/>.</summary>
    void Estimate(float[] x);

    /// <summary>Goes back to the starting guess. Gains keep their values.</summary>
    void Reset();

    /// <summary>Replaces the starting guess and resets.</summary>
    /// <returns>False, with nothing changed, if a value is not finite.</returns>
    bool Restart(float[] guess);

    /// <summary>Changes a gain from the next step on.</summary>
    /// <returns>False, with nothing changed, if there is no such gain or the value is outside its limits.</returns>
    bool SetGain(int index, float value);

    /// <summary>The value of a gain, or 0 if there is no such gain.</summary>
    float GetGain(int index);
}
