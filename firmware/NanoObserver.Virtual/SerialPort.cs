using nanoFramework.Hardware.Esp32;
using NanoObserver.Virtual;

namespace System.IO.Ports;

internal sealed class SerialPort
{
    private readonly string _name;
    private readonly int _baud;

    public SerialPort(string portName, int baudRate)
    {
        _name = portName;
        _baud = baudRate;
    }

    public int WriteTimeout { get; set; }

    public int ReceivedBytesThreshold { get; set; } = 1;

    public int BytesToRead => Chip.UartBytesToRead();

    public void Open() => Chip.OpenUart(_name, _baud, Configuration.TxPin, Configuration.RxPin, ReceivedBytesThreshold);

    public int Read(byte[] buffer, int offset, int count) => Chip.ReadUart(buffer, offset, count);

    public void Write(byte[] buffer, int offset, int count) => Chip.WriteUart(buffer, offset, count);
}
