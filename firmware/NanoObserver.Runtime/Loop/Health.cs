namespace NanoObserver.Runtime.Loop;

/// <summary>What the board measures about itself. Counts run from boot and wrap; timings run from the last report.</summary>
internal sealed class Health
{
    /// <summary>The observer's step alone.</summary>
    public readonly Timing Step = new();

    /// <summary>A whole tick: ADC, observer, frame and UART.</summary>
    public readonly Timing Tick = new();

    /// <summary>How far the time between two samples was from the period.</summary>
    public readonly Timing Jitter = new();

    public uint Samples;
    public uint Overruns;
    public uint Dropped;
    public uint AdcFaults;
    public uint Railed;
    public uint UartFaults;
    public uint FreeBytes;
    public uint CollectionMicros;

    private readonly IChip _chip;
    private readonly Clock _clock;

    public Health(IChip chip, Clock clock)
    {
        _chip = chip;
        _clock = clock;
    }

    /// <summary>nanoCLR tells its free memory only by collecting garbage, so this pauses the loop, and times the pause.</summary>
    public void MeasureMemory()
    {
        var start = _clock.Read();
        FreeBytes = _chip.CollectGarbage();
        CollectionMicros = (uint)(_clock.Read() - start);
    }

    public void ClearTimings()
    {
        Step.Clear();
        Tick.Clear();
        Jitter.Clear();
    }
}
