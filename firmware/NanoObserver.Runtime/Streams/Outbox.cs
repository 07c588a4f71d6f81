using System;
using NanoObserver.Runtime.Loop;
using NanoObserver.Runtime.Protocol;

namespace NanoObserver.Runtime.Streams;

/// <summary>Queues whole messages and feeds them to the UART no faster than it sends them.</summary>
/// <remarks>
/// nanoFramework's Write waits when the FIFO is full, and nothing tells how full it is. So the level is worked out from
/// the baud rate and the clock. A message that finds the queue full is dropped whole and counted.
/// </remarks>
internal sealed class Outbox
{
    private const int Capacity = 4096;

    // More than this many bytes of samples would only be stale; it also leaves room for replies on a choked line.
    private const int SampleBacklog = 3 * Frame.MaxBytes;

    private readonly byte[] _ring = new byte[Capacity];
    private readonly ISerial _serial;
    private readonly Clock _clock;
    private readonly Health _health;
    private readonly int _fifoBytes;
    private readonly long _nanosPerByte;
    private int _head;
    private int _count;
    private long _emptyAtMicros;

    public Outbox(ISerial serial, LoopSettings settings, Clock clock, Health health)
    {
        _serial = serial;
        _clock = clock;
        _health = health;
        _fifoBytes = settings.FifoBytes;

        // Ten bits a byte, and 2 % for a baud rate that the divider rounds down.
        _nanosPerByte = 10200000000 / settings.Baud + 1;
    }

    public bool IsEmpty => _count == 0;

    public void OfferSample(byte[] message, int length)
    {
        if (_count > SampleBacklog)
        {
            _health.Dropped++;
            return;
        }

        Offer(message, length);
    }

    public void Offer(byte[] message, int length)
    {
        if (length > Capacity - _count)
        {
            _health.Dropped++;
            return;
        }

        var tail = (_head + _count) % Capacity;
        var first = length < Capacity - tail ? length : Capacity - tail;
        Array.Copy(message, 0, _ring, tail, first);
        if (first < length)
        {
            Array.Copy(message, first, _ring, 0, length - first);
        }

        _count += length;
    }

    public void Drain()
    {
        if (_count == 0)
        {
            return;
        }

        // Few large writes cost less than many small ones, so wait until the rest fits or half the FIFO is free.
        var busyMicros = _emptyAtMicros - _clock.Micros;
        var room = busyMicros <= 0 ? _fifoBytes : _fifoBytes - 1 - (int)(busyMicros * 1000 / _nanosPerByte);
        if (room < _count && 2 * room < _fifoBytes)
        {
            return;
        }

        var length = room < _count ? room : _count;
        var first = length < Capacity - _head ? length : Capacity - _head;
        try
        {
            _serial.Write(_ring, _head, first);
            if (first < length)
            {
                _serial.Write(_ring, 0, length - first);
            }
        }
        catch
        {
            _health.UartFaults++;
        }

        _head = (_head + length) % Capacity;
        _count -= length;

        // Read after the write: the bytes cannot have started later than this, so the level is never underestimated.
        var now = _clock.Read();
        _emptyAtMicros = (_emptyAtMicros > now ? _emptyAtMicros : now) + length * _nanosPerByte / 1000 + 1;
    }
}
