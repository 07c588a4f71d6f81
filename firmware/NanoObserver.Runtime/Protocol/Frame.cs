namespace NanoObserver.Runtime.Protocol;

/// <summary>The sizes of the serial protocol.</summary>
/// <remarks>
/// On the line: 0, COBS(kind u8, boot u16, sequence u32, microseconds u48, payload, CRC-32), 0. Numbers are little-endian.
/// Zero appears only between frames, so damage never reaches past the frame that it hits.
/// </remarks>
public static class Frame
{
    /// <summary>The protocol's version, which is the first byte of a <see cref="FrameKind.Hello"/>.</summary>
    public const int Version = 1;

    /// <summary>Kind, boot, sequence number and time.</summary>
    public const int HeaderBytes = 13;

    /// <summary>The CRC.</summary>
    public const int CrcBytes = 4;

    /// <summary>What a frame takes on the line besides its payload: header, CRC, the COBS byte and two zeros.</summary>
    public const int OverheadBytes = HeaderBytes + CrcBytes + 3;

    /// <summary>The longest frame on the line. Up to here COBS adds exactly one byte and works in place.</summary>
    public const int MaxBytes = 256;

    /// <summary>A sample's payload before its values: status, flags and dt.</summary>
    public const int SampleHeadBytes = 7;

    /// <summary>The most readings, inputs and estimates that one sample can carry.</summary>
    public const int MaxValues = (MaxBytes - OverheadBytes - SampleHeadBytes) / 4;

    /// <summary>The longest name, in UTF-16 units. Longer ones are cut.</summary>
    public const int MaxNameLength = (MaxBytes - OverheadBytes - 8) / 2;
}
