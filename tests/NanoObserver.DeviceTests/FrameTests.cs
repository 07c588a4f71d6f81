#if DEVICE
using nanoFramework.TestFramework;
#endif
using NanoObserver.Runtime.Protocol;
using NanoObserver.Runtime.Streams;

namespace NanoObserver.DeviceTests;

[TestClass]
public class FrameTests
{
    [TestMethod]
    public void The_crc_of_123456789_is_the_standards() =>
        Assert.AreEqual(0xCBF43926u, Crc32.Of(new byte[] { 49, 50, 51, 52, 53, 54, 55, 56, 57 }, 0, 9));

    [TestMethod]
    public void Floats_have_their_IEEE_754_bits()
    {
        Assert.AreEqual(0x3F800000u, FloatBits.Of(1));
        Assert.AreEqual(0xBDCCCCCDu, FloatBits.Of(-0.1f));
        Assert.AreEqual(0x00000001u, FloatBits.Of(float.Epsilon));
        Assert.AreEqual(0x7F7FFFFFu, FloatBits.Of(float.MaxValue));
        Assert.AreEqual(0xFF800000u, FloatBits.Of(float.NegativeInfinity));
    }

    [TestMethod]
    public void A_frame_comes_back_whole_and_never_with_a_flipped_bit()
    {
        var writer = new FrameWriter(0xBEEF);
        var reader = new FrameReader();
        writer.Begin(FrameKind.Sample, 0xF0000001, 0x800000000001);
        writer.PutFloat(-1.5f);
        var length = writer.End();
        for (var bit = 8; bit < 8 * (length - 1); bit++)
        {
            Assert.IsFalse(Feed(reader, writer.Bytes, length, bit));
        }

        Assert.IsTrue(Feed(reader, writer.Bytes, length, -8));
        Assert.AreEqual(0xBEEF, reader.Boot);
        Assert.AreEqual(0xF0000001, reader.Sequence);
        Assert.AreEqual(0x800000000001, reader.Micros);
        Assert.AreEqual(-1.5f, reader.GetFloat());
    }

    [TestMethod]
    public void Numbers_are_written_to_six_digits()
    {
        var text = new TextBuffer(64);
        foreach (var value in new[] { -1.5f, 0.000123456f, 2.5e-10f, float.NaN })
        {
            text.PutFloat(value);
            text.Put(' ');
        }

        var characters = new char[text.Length];
        for (var i = 0; i < characters.Length; i++)
        {
            characters[i] = (char)text.Bytes[i];
        }

        Assert.AreEqual("-1.50000 0.000123456 2.50000e-10 nan ", new string(characters));
    }

    private static bool Feed(FrameReader reader, byte[] bytes, int length, int flipped)
    {
        var taken = false;
        for (var i = 0; i < length; i++)
        {
            taken |= reader.Take((byte)(bytes[i] ^ (i == flipped / 8 ? 1 << (flipped % 8) : 0)));
        }

        return taken;
    }
}
