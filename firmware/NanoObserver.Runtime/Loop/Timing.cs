namespace NanoObserver.Runtime.Loop;

/// <summary>The mean and the worst of a duration since the last report.</summary>
internal sealed class Timing
{
    private long _sum;
    private int _count;
    private long _worst;

    public uint MeanMicros => _count == 0 ? 0 : (uint)(_sum / _count);

    public uint WorstMicros => (uint)_worst;

    public void Add(long micros)
    {
        _sum += micros;
        _count++;
        if (micros > _worst)
        {
            _worst = micros;
        }
    }

    public void Clear()
    {
        _sum = 0;
        _count = 0;
        _worst = 0;
    }
}
