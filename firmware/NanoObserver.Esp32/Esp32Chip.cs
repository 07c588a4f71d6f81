using System.Device.Adc;
using nanoFramework.Hardware.Esp32;
using NanoObserver.Runtime.Loop;

namespace NanoObserver.Esp32;

/// <summary>The ESP32's microsecond timer, ADC and heap.</summary>
internal sealed class Esp32Chip : IChip
{
    private readonly AdcChannel[] _channels;

    /// <summary>Opens nanoFramework's channels of these numbers. <see cref="ReadAdc"/> takes a place in this list.</summary>
    public Esp32Chip(int[] channels)
    {
        var adc = new AdcController();
        _channels = new AdcChannel[channels.Length];
        for (var i = 0; i < channels.Length; i++)
        {
            _channels[i] = adc.OpenChannel(channels[i]);
        }
    }

    public uint Micros() => (uint)HighResTimer.GetCurrent();

    public int ReadAdc(int channel) => _channels[channel].ReadValue();

    public uint CollectGarbage() => nanoFramework.Runtime.Native.GC.Run(false);
}
