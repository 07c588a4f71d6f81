using NanoObserver.Runtime.Protocol;

namespace NanoObserver.Runtime.Streams;

/// <summary>Builds ASCII text in one buffer, without making a string.</summary>
public sealed class TextBuffer
{
    /// <summary>The most characters that <see cref="PutFloat"/> adds, as in -1.23456e-10 or -0.000123456.</summary>
    public const int FloatLength = 12;

    private const int Digits = 6;

    private readonly byte[] _bytes;
    private int _length;

    /// <summary>An empty buffer with room for this many characters.</summary>
    public TextBuffer(int capacity) => _bytes = new byte[capacity];

    /// <summary>The buffer, which starts with the text.</summary>
    public byte[] Bytes => _bytes;

    /// <summary>The text's length.</summary>
    public int Length => _length;

    /// <summary>Whether a value is neither NaN nor infinite.</summary>
    public static bool IsFinite(float value) => (FloatBits.Of(value) & 0x7F800000) != 0x7F800000;

    /// <summary>Empties the buffer.</summary>
    public void Clear() => _length = 0;

    /// <summary>Adds an ASCII character.</summary>
    public void Put(char c) => _bytes[_length++] = (byte)c;

    /// <summary>Adds ASCII text.</summary>
    public void Put(string text)
    {
        for (var i = 0; i < text.Length; i++)
        {
            _bytes[_length++] = (byte)text[i];
        }
    }

    /// <summary>Adds value / 10^decimals, for a value that is not negative.</summary>
    public void PutFixed(long value, int decimals)
    {
        var digits = 1;
        for (var rest = value / 10; rest > 0 || digits <= decimals; rest /= 10)
        {
            digits++;
        }

        _length += decimals > 0 ? digits + 1 : digits;
        var at = _length;
        for (var i = 0; i < digits; i++)
        {
            if (i == decimals && i > 0)
            {
                _bytes[--at] = (byte)'.';
            }

            _bytes[--at] = (byte)('0' + (int)(value % 10));
            value /= 10;
        }
    }

    /// <summary>Adds a number to six significant digits, or "nan" if it is not finite.</summary>
    public void PutFloat(float value)
    {
        if (!IsFinite(value))
        {
            // Not as a string: nanoCLR allocates each time that it loads a literal.
            Put('n');
            Put('a');
            Put('n');
            return;
        }

        if (value < 0)
        {
            Put('-');
            value = -value;
        }

        // value = scaled * 10^(exponent - 5), where scaled rounds to six digits.
        double scaled = value;
        var exponent = value == 0 ? 0 : Digits - 1;
        while (scaled >= 999999.5)
        {
            scaled /= 10;
            exponent++;
        }

        while (scaled > 0 && scaled < 99999.95)
        {
            scaled *= 10;
            exponent--;
        }

        var digits = (int)(scaled + 0.5);
        if (exponent >= -4 && exponent < Digits)
        {
            PutFixed(digits, Digits - 1 - exponent);
            return;
        }

        PutFixed(digits, Digits - 1);
        Put('e');
        Put(exponent < 0 ? '-' : '+');
        PutFixed(exponent < 0 ? -exponent : exponent, 0);
    }
}
