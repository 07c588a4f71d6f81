using NanoObserver.Virtual;

namespace System.Device.Adc;

internal sealed class AdcController
{
    public AdcChannel OpenChannel(int channelNumber)
    {
        Chip.OpenAdc(channelNumber);
        return new AdcChannel(channelNumber);
    }
}
