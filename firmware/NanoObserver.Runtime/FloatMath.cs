namespace NanoObserver.Runtime;

/// <summary>Elementary functions made of float arithmetic alone, so that .NET, nanoCLR and C give the same bits.</summary>
/// <remarks>
/// None throws, allocates or loops without bound, and NaN gives NaN. They compare only with &lt; and ==, and are written in
/// what C# and C99 share, because a generated observer carries a copy of those that it uses. The polynomials are Chebyshev fits.
/// </remarks>
public static class FloatMath
{
    /// <summary>Within 2e-7 for |x| up to 1e5. Beyond 1e7, where a float no longer holds a phase, 0.</summary>
    public static float Sin(float x)
    {
        if (!(-1.571f < x && x < 1.571f))
        {
            if (!(-1e7f < x && x < 1e7f))
            {
                return 0.0f * x;
            }

            int turns = (int)(x * 0.31830987f + (x < 0.0f ? -0.5f : 0.5f));
            float k = (float)turns;
            x = x - k * 3.140625f - k * 0.0009689331f + k * 1.2795157e-6f;
            x = (turns & 1) == 0 ? x : -x;
        }

        float z = x * x;
        return x + x * z * (-0.16666666f + z * (0.008333242f + z * (-0.00019822693f + z * 2.6346056e-6f)));
    }

    /// <summary>Within 2e-7 for |x| up to 1e5. Beyond 1e7, where a float no longer holds a phase, 0.</summary>
    public static float Cos(float x)
    {
        float sign = 1.0f;
        if (!(-1.571f < x && x < 1.571f))
        {
            if (!(-1e7f < x && x < 1e7f))
            {
                return 0.0f * x;
            }

            int turns = (int)(x * 0.31830987f + (x < 0.0f ? -0.5f : 0.5f));
            float k = (float)turns;
            x = x - k * 3.140625f - k * 0.0009689331f + k * 1.2795157e-6f;
            sign = (turns & 1) == 0 ? 1.0f : -1.0f;
        }

        float z = x * x;
        return sign * (1.0f + z * (-0.5f + z * (0.04166666f + z * (-0.001388865f + z * (2.4774512e-5f - z * 2.6295947e-7f)))));
    }

    /// <summary>Within 3e-7 of 1 + tan^2, which is the same as an error of 3e-7 in the angle.</summary>
    public static float Tan(float x)
    {
        float c = Cos(x);
        return Sin(x) / (c == 0.0f ? 1e-8f : c);
    }

    /// <summary>Within 2e-7.</summary>
    public static float Atan(float x)
    {
        float r = -1.0f < x && x < 1.0f ? x : -1.0f / x;
        float z = r * r;
        float high = -0.08009682f + z * (0.04891432f + z * (-0.020026747f + z * 0.0038667389f));
        float a = r + r * z * (-0.33333322f + z * (0.19998682f + z * (-0.14257045f + z * (0.10865759f + z * high))));
        return r == x ? a : x < 0.0f ? a - 1.5707964f : a + 1.5707964f;
    }

    /// <summary>Within 4e-7. At the origin, 0.</summary>
    public static float Atan2(float y, float x)
    {
        if (x == 0.0f)
        {
            return y < 0.0f ? -1.5707964f : 0.0f < y ? 1.5707964f : y;
        }

        float a = Atan(y / x);
        return x < 0.0f ? a + (y < 0.0f ? -3.1415927f : 3.1415927f) : a;
    }

    /// <summary>Within 3e-7. The argument is clamped to [-1, 1].</summary>
    public static float Asin(float x)
    {
        return Atan2(x, Sqrt((1.0f - x) * (1.0f + x)));
    }

    /// <summary>Within 4e-7. The argument is clamped to [-1, 1].</summary>
    public static float Acos(float x)
    {
        return Atan2(Sqrt((1.0f - x) * (1.0f + x)), x);
    }

    /// <summary>Within 2e-7 of the result.</summary>
    public static float Tanh(float x)
    {
        if (-0.6f < x && x < 0.6f)
        {
            float z = x * x;
            return x + x * z * (-0.3333333f + z * (0.13332915f + z * (-0.05387395f + z * (0.02111096f - z * 0.0062691197f))));
        }

        float a = x < 0.0f ? -x : x;
        a = 10.0f < a ? 1.0f : 1.0f - 2.0f / (Exp(a + a) + 1.0f);
        return x < 0.0f ? -a : a;
    }

    /// <summary>Within 2e-7 of the result. Below -87 it is 0, and above 88 it stays at exp(88).</summary>
    public static float Exp(float x)
    {
        x = 88.0f < x ? 88.0f : x;
        if (!(-87.0f < x))
        {
            return x < 0.0f ? 0.0f : x;
        }

        int n = (int)(x * 1.442695f + (x < 0.0f ? -0.5f : 0.5f));
        float r = x - (float)n * 0.6933594f + (float)n * 0.00021219444f;
        r = 1.0f + (r + r * r * (0.5f + r * (0.16666576f + r * (0.041666556f + r * (0.008363178f + r * 0.0013926182f)))));
        for (; 30 < n; n -= 30)
        {
            r *= 1073741824.0f;
        }

        for (; n < -30; n += 30)
        {
            r /= 1073741824.0f;
        }

        return n < 0 ? r / (float)(1 << -n) : r * (float)(1 << n);
    }

    /// <summary>Within 3e-7 of the result. Below the smallest normal float, 1.2e-38, it is that float's logarithm.</summary>
    public static float Log(float x)
    {
        // x = m 2^e, with m between sqrt(1/2) and sqrt(2)
        float m = x < 1.1754944e-38f ? 1.1754944e-38f : x;
        float e = 0.0f;
        for (; m < 0.70710677f; e -= 16.0f)
        {
            m *= 65536.0f;
        }

        for (; 11.313708f < m && e < 128.0f; e += 4.0f)
        {
            m *= 0.0625f;
        }

        for (; 1.4142135f < m && e < 132.0f; e += 1.0f)
        {
            m *= 0.5f;
        }

        float s = (m - 1.0f) / (m + 1.0f);
        float z = s * s;
        return e * 0.6933594f + (s + s + (s * z * (0.66666687f + z * (0.39988774f + z * 0.29580277f)) - e * 0.00021219444f));
    }

    /// <summary>Within 1e-7 of the result. The root of a negative number is 0.</summary>
    public static float Sqrt(float x)
    {
        if (!(0.0f < x && x < 3.4028235e38f))
        {
            return x < 0.0f ? 0.0f : x;
        }

        // Find the power of two nearest the root, then improve on it by a parabola and two of Heron's steps.
        float m = x;
        float scale = 1.0f;
        for (; m < 0.5f; scale *= 0.00390625f)
        {
            m *= 65536.0f;
        }

        for (; 128.0f < m; scale *= 16.0f)
        {
            m *= 0.00390625f;
        }

        for (; 2.0f < m; scale += scale)
        {
            m *= 0.25f;
        }

        float r = 0.3839108f + m * (0.7101586f - m * 0.098288015f);
        r = 0.5f * (r + m / r);
        return 0.5f * (r + m / r) * scale;
    }

    /// <summary>Within 3e-7 (1 + |y log x|) of the result. A fractional power of a negative number is 0.</summary>
    public static float Pow(float x, float y)
    {
        if (x < 0.0f || x == 0.0f)
        {
            int n = -1e9f < y && y < 1e9f ? (int)y : 0;
            float size = (float)n == y && (x < 0.0f || n < 1) ? Exp(y * Log(-x)) : 0.0f * y;
            return (n & 1) == 0 ? size : -size;
        }

        return Exp(y * Log(x));
    }

    /// <summary>x less the nearest multiple of a positive period, to within the rounding of x. Beyond 1e7 periods, 0.</summary>
    public static float Wrap(float x, float period)
    {
        float turns = period == 0.0f ? 0.0f : x / period;
        if (!(-1e7f < turns && turns < 1e7f))
        {
            return 0.0f * x;
        }

        return x - period * (float)(int)(turns + (turns < 0.0f ? -0.5f : 0.5f));
    }
}
