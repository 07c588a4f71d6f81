namespace NanoObserver.Runtime.Loop;

/// <summary>The observer and its latest sample, whether that came from the ADC or from the host.</summary>
internal sealed class Estimator
{
    public readonly IObserver Observer;
    public readonly float[] Readings;
    public readonly float[] Inputs;
    public readonly float[] Estimates;

    public float Dt;
    public int Status;

    /// <summary>Whether the latest sample was the first after a reset.</summary>
    public bool First;

    /// <summary>Samples since the last reset. It wraps.</summary>
    public uint Steps;

    /// <summary>Whether ticks take samples. While they do not, the host may inject its own.</summary>
    public bool Running = true;

    private readonly Clock _clock;
    private readonly Timing _stepTime;
    private bool _fresh = true;

    public Estimator(IObserver observer, Clock clock, Timing stepTime)
    {
        Observer = observer;
        Readings = new float[observer.Info.Outputs.Length];
        Inputs = new float[observer.Info.Inputs.Length];
        Estimates = new float[observer.Info.Estimates.Length];
        _clock = clock;
        _stepTime = stepTime;
    }

    public void Step(float dt)
    {
        var start = _clock.Read();
        Status = Observer.Step(dt, Readings, Inputs);
        Observer.Estimate(Estimates);
        _stepTime.Add(_clock.Read() - start);
        Dt = dt;
        First = _fresh;
        _fresh = false;
        Steps++;
    }

    public void Reset()
    {
        Observer.Reset();
        _fresh = true;
        Steps = 0;
    }
}
