using System;

namespace NanoObserver.Runtime.Protocol;

/// <summary>Finds the whole frames in a stream of bytes, in fixed memory. Board and host use this one decoder.</summary>
/// <remarks>
/// Once <see cref="Take"/> returns true, and until it is called again, the header's properties hold and the payload
/// can be read in order. Check <see cref="Remaining"/> first.
/// </remarks>
public sealed class FrameReader
{
    private const int Capacity = Frame.MaxBytes - 2;

    private readonly byte[] _bytes = new byte[Capacity];
    private int _count;
    private int _next;
    private int _end;

    /// <summary>The frame's kind, which may be one that this version does not know.</summary>
    public FrameKind Kind { get; private set; }

    /// <summary>The sender's boot number.</summary>
    public int Boot { get; private set; }

    /// <summary>The frame's sequence number.</summary>
    public uint Sequence { get; private set; }

    /// <summary>The sender's microseconds since it started.</summary>
    public long Micros { get; private set; }

    /// <summary>The payload bytes not yet read.</summary>
    public int Remaining => _end - _next;

    /// <summary>How many stretches between two zeros were not a frame.</summary>
    public uint Damaged { get; private set; }

    /// <summary>Takes the next byte from the line.</summary>
    /// <returns>True if it completed a frame whose CRC is right.</returns>
    public bool Take(byte value)
    {
        if (value != 0)
        {
            if (_count < Capacity)
            {
                _bytes[_count++] = value;
            }
            else
            {
                _count = Capacity + 1;
            }

            return false;
        }

        var count = _count;
        _count = 0;
        if (count == 0)
        {
            return false;
        }

        if (!Decode(count))
        {
            Damaged++;
            return false;
        }

        _next = 1;
        Kind = (FrameKind)Get8();
        Boot = Get16();
        Sequence = Get32();
        Micros = (long)Get16() | ((long)Get16() << 16) | ((long)Get16() << 32);
        return true;
    }

    /// <summary>The next 8 bits.</summary>
    public int Get8() => _bytes[_next++];

    /// <summary>The next 16 bits.</summary>
    public int Get16() => Get8() | (Get8() << 8);

    /// <summary>The next 32 bits.</summary>
    public uint Get32() => (uint)(Get16() | (Get16() << 16));

    /// <summary>The next float.</summary>
    public float GetFloat()
    {
        _next += 4;
        return BitConverter.ToSingle(_bytes, _next - 4);
    }

    /// <summary>Fills an array with the next floats.</summary>
    public void GetFloats(float[] values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = GetFloat();
        }
    }

    private bool Decode(int count)
    {
        if (count > Capacity || count < 1 + Frame.HeaderBytes + Frame.CrcBytes)
        {
            return false;
        }

        // COBS: each link gives the distance to the next and stands for a zero. The last must land on the closing zero.
        var link = 0;
        while (link < count)
        {
            int distance = _bytes[link];
            _bytes[link] = 0;
            link += distance;
        }

        _end = count - Frame.CrcBytes;
        _next = _end;
        return link == count && Get32() == Crc32.Of(_bytes, 1, _end);
    }
}
