namespace NanoObserver.Runtime.Loop;

/// <summary>Where one reading or one input comes from.</summary>
public sealed class Source
{
    private const int NoChannel = -1;

    private Source(int channel, float offset, float scale, bool checksRails)
    {
        Channel = channel;
        Offset = offset;
        Scale = scale;
        ChecksRails = checksRails;
    }

    internal int Channel { get; }

    internal float Offset { get; set; }

    internal float Scale { get; }

    internal bool ChecksRails { get; }

    internal bool IsHost => Channel == NoChannel;

    /// <summary>An ADC channel's counts as they are, for an observer that holds the ADC's measured curve.</summary>
    public static Source Counts(int channel) => new(channel, 0, 1, false);

    /// <summary>offset + scale * counts. A count at either end of the ADC's range says nothing, and reads as NaN.</summary>
    public static Source Line(int channel, float offset, float scale) => new(channel, offset, scale, true);

    /// <summary>A value that the host sets with a command. It starts at zero.</summary>
    public static Source Host() => new(NoChannel, 0, 0, false);
}
