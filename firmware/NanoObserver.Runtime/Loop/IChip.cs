namespace NanoObserver.Runtime.Loop;

/// <summary>The clock, ADC and memory of the chip that the loop runs on.</summary>
public interface IChip
{
    /// <summary>A free-running microsecond counter. It may start anywhere and roll over.</summary>
    uint Micros();

    /// <summary>One conversion, in counts. An exception costs this reading and nothing else.</summary>
    int ReadAdc(int channel);

    /// <summary>Collects garbage and returns the free bytes.</summary>
    uint CollectGarbage();
}
