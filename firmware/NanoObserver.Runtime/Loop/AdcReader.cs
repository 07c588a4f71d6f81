namespace NanoObserver.Runtime.Loop;

/// <summary>Turns ADC conversions into readings: oversampled, scaled, and NaN when they cannot be trusted.</summary>
internal sealed class AdcReader
{
    private readonly IChip _chip;
    private readonly Health _health;
    private readonly int _oversampling;
    private readonly int _fullScale;

    public AdcReader(IChip chip, LoopSettings settings, Health health)
    {
        _chip = chip;
        _health = health;
        _oversampling = settings.Oversampling;
        _fullScale = settings.AdcFullScale;
    }

    public void Read(Source[] sources, float[] values)
    {
        for (var i = 0; i < sources.Length; i++)
        {
            var source = sources[i];
            try
            {
                values[i] = source.IsHost ? source.Offset : Convert(source);
            }
            catch
            {
                values[i] = float.NaN;
                _health.AdcFaults++;
            }
        }
    }

    private float Convert(Source source)
    {
        var channel = source.Channel;
        var sum = 0;
        for (var left = _oversampling; left > 0; left--)
        {
            sum += _chip.ReadAdc(channel);
        }

        // Noise lifts some conversions off a rail, so a mean within one count of it is on it.
        if (source.ChecksRails && (sum < _oversampling || sum > (_fullScale - 1) * _oversampling))
        {
            _health.Railed++;
            return float.NaN;
        }

        return source.Offset + source.Scale * ((float)sum / _oversampling);
    }
}
