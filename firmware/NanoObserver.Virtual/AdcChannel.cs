using NanoObserver.Virtual;

namespace System.Device.Adc;

internal sealed class AdcChannel
{
    private readonly int _number;

    public AdcChannel(int number) => _number = number;

    public int ReadValue() => Chip.ReadAdc(_number);
}
