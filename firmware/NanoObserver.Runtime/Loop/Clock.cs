namespace NanoObserver.Runtime.Loop;

/// <summary>Microseconds since the loop was made, in 64 bits, so that nothing else has to think about rollover.</summary>
/// <remarks>Exact as long as it is read once in every 71 minutes.</remarks>
internal sealed class Clock
{
    private readonly IChip _chip;
    private uint _counter;

    public Clock(IChip chip)
    {
        _chip = chip;
        _counter = chip.Micros();
    }

    /// <summary>The latest reading.</summary>
    public long Micros { get; private set; }

    public long Read()
    {
        var counter = _chip.Micros();

        // The mask makes the widening unsigned however the runtime has typed the difference.
        Micros += (int)(counter - _counter) & 0xFFFFFFFFL;
        _counter = counter;
        return Micros;
    }
}
