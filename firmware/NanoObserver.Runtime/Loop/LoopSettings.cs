using NanoObserver.Runtime.Streams;

namespace NanoObserver.Runtime.Loop;

/// <summary>How a <see cref="SampleLoop"/> samples and sends. It is read when the loop is made.</summary>
public sealed class LoopSettings
{
    /// <summary>The time between samples.</summary>
    public int PeriodMicros { get; set; } = 10000;

    /// <summary>One source for each of the observer's outputs.</summary>
    public Source[] Outputs { get; set; } = new Source[0];

    /// <summary>One source for each of the observer's inputs.</summary>
    public Source[] Inputs { get; set; } = new Source[0];

    /// <summary>The conversions averaged into one reading, from 1 to 256.</summary>
    public int Oversampling { get; set; } = 4;

    /// <summary>The ADC's highest count.</summary>
    public int AdcFullScale { get; set; } = 4095;

    /// <summary>What goes down the line.</summary>
    public StreamFormat Format { get; set; }

    /// <summary>One sample in this many is sent, from 1 to 65535. The observer takes them all.</summary>
    public int SendEvery { get; set; } = 1;

    /// <summary>The line's speed, with ten bits to a byte.</summary>
    public int Baud { get; set; } = 460800;

    /// <summary>The size of the UART's transmit FIFO.</summary>
    public int FifoBytes { get; set; } = 128;

    /// <summary>The board's name, as it is announced.</summary>
    public string Board { get; set; } = "";

    /// <summary>Sixteen bits that differ from one boot to the next, by which the host tells a reboot from a gap.</summary>
    public int Boot { get; set; }
}
