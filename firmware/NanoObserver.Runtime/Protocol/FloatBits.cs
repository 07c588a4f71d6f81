using System;

namespace NanoObserver.Runtime.Protocol;

/// <summary>A float's bits without allocating: nanoFramework has no SingleToInt32Bits, and GetBytes makes an array.</summary>
public static class FloatBits
{
    /// <summary>The IEEE 754 binary32 pattern. Exact for every value; a signalling NaN comes out quiet.</summary>
    public static uint Of(float value)
    {
        // Widening is exact, so the double holds the float's 23 fraction bits at the top of its 52.
        var wide = BitConverter.DoubleToInt64Bits(value);
        var high = (int)(wide >> 32);
        var sign = high & int.MinValue;
        var exponent = ((high >> 20) & 0x7FF) - 1023 + 127;
        var fraction = (int)(wide >> 29) & 0x7FFFFF;
        if (exponent > 0)
        {
            return (uint)(sign | ((exponent > 0xFF ? 0xFF : exponent) << 23) | fraction);
        }

        // A subnormal float is a normal double, whose hidden 1 has to be put back. Below them all is zero.
        return (uint)(exponent < -22 ? sign : sign | ((0x800000 | fraction) >> (1 - exponent)));
    }
}
