namespace NanoObserver.Runtime.Loop;

/// <summary>The line to the host. An exception from it is counted and the loop goes on.</summary>
public interface ISerial
{
    /// <summary>Takes the bytes that have arrived, as many as fit, without waiting.</summary>
    /// <returns>How many were taken.</returns>
    int Read(byte[] buffer);

    /// <summary>Sends bytes. The loop never offers more than the transmit FIFO has room for.</summary>
    void Write(byte[] buffer, int offset, int count);
}
