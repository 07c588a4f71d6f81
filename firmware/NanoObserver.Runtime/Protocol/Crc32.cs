namespace NanoObserver.Runtime.Protocol;

/// <summary>The CRC-32 of Ethernet and zlib.</summary>
public static class Crc32
{
    private const uint ReflectedPolynomial = 0xEDB88320;

    private static readonly uint[] Table = MakeTable();

    /// <summary>The CRC of bytes[start] up to, but not including, bytes[end].</summary>
    public static uint Of(byte[] bytes, int start, int end)
    {
        var table = Table;
        var crc = 0xFFFFFFFF;
        for (var i = start; i < end; i++)
        {
            crc = table[(int)(crc ^ bytes[i]) & 0xFF] ^ (crc >> 8);
        }

        return ~crc;
    }

    private static uint[] MakeTable()
    {
        var table = new uint[256];
        for (var i = 0; i < table.Length; i++)
        {
            var entry = (uint)i;
            for (var bit = 0; bit < 8; bit++)
            {
                entry = (entry & 1) == 0 ? entry >> 1 : (entry >> 1) ^ ReflectedPolynomial;
            }

            table[i] = entry;
        }

        return table;
    }
}
