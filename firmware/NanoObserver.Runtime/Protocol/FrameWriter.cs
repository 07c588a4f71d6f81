namespace NanoObserver.Runtime.Protocol;

/// <summary>Builds one frame at a time in one buffer: <see cref="Begin"/>, the payload, <see cref="End"/>.</summary>
public sealed class FrameWriter
{
    // After the opening zero and the COBS byte.
    private const int Start = 2;

    private readonly byte[] _bytes = new byte[Frame.MaxBytes];
    private readonly int _boot;
    private int _end;

    /// <summary>A writer whose frames carry this boot number. A host's is 0.</summary>
    public FrameWriter(int boot) => _boot = boot;

    /// <summary>The buffer, which starts with the finished frame after <see cref="End"/>.</summary>
    public byte[] Bytes => _bytes;

    /// <summary>Starts a frame.</summary>
    public void Begin(FrameKind kind, uint sequence, long micros)
    {
        _end = Start;
        Put8((int)kind);
        Put16(_boot);
        Put32(sequence);
        Put32((uint)micros);
        Put16((int)(micros >> 32));
    }

    /// <summary>Adds the low 8 bits.</summary>
    public void Put8(int value) => _bytes[_end++] = (byte)value;

    /// <summary>Adds the low 16 bits.</summary>
    public void Put16(int value)
    {
        _bytes[_end] = (byte)value;
        _bytes[_end + 1] = (byte)(value >> 8);
        _end += 2;
    }

    /// <summary>Adds 32 bits.</summary>
    public void Put32(uint value)
    {
        var bytes = _bytes;
        var at = _end;
        bytes[at] = (byte)value;
        bytes[at + 1] = (byte)(value >> 8);
        bytes[at + 2] = (byte)(value >> 16);
        bytes[at + 3] = (byte)(value >> 24);
        _end = at + 4;
    }

    /// <summary>Adds a float's exact bits.</summary>
    public void PutFloat(float value) => Put32(FloatBits.Of(value));

    /// <summary>Adds each float's exact bits.</summary>
    public void PutFloats(float[] values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            Put32(FloatBits.Of(values[i]));
        }
    }

    /// <summary>Adds the CRC and takes the zeros out.</summary>
    /// <returns>The frame's length on the line.</returns>
    public int End()
    {
        Put32(Crc32.Of(_bytes, Start, _end));

        // COBS: the byte before the content, and each zero in it, becomes the distance to the next zero.
        var bytes = _bytes;
        var next = _end;
        bytes[next] = 0;
        bytes[Start - 1] = 0;
        for (var i = next - 1; i > 0; i--)
        {
            if (bytes[i] == 0)
            {
                bytes[i] = (byte)(next - i);
                next = i;
            }
        }

        return _end + 1;
    }
}
