using System.IO.Ports;
using nanoFramework.Hardware.Esp32;
using NanoObserver.Runtime.Loop;

namespace NanoObserver.Esp32;

/// <summary>The second UART. The first belongs to nanoFramework's debugger.</summary>
internal sealed class UartSerial : ISerial
{
    // Reached only if the FIFO is smaller than the settings say, or the UART has stopped.
    private const int WriteTimeoutMillis = 20;

    private readonly SerialPort _port;

    public UartSerial(int txPin, int rxPin, int baud)
    {
        // The port opens only when both pins are mapped.
        Configuration.SetPinFunction(txPin, DeviceFunction.COM2_TX);
        Configuration.SetPinFunction(rxPin, DeviceFunction.COM2_RX);
        _port = new SerialPort("COM2", baud)
        {
            WriteTimeout = WriteTimeoutMillis,

            // Bytes that reach the threshold post an event, which allocates even though nobody listens.
            ReceivedBytesThreshold = int.MaxValue,
        };
        _port.Open();
    }

    public int Read(byte[] buffer)
    {
        // Read waits until it has all that it was asked for, so ask only for what is there.
        var waiting = _port.BytesToRead;
        return waiting == 0 ? 0 : _port.Read(buffer, 0, waiting < buffer.Length ? waiting : buffer.Length);
    }

    public void Write(byte[] buffer, int offset, int count) => _port.Write(buffer, offset, count);
}
