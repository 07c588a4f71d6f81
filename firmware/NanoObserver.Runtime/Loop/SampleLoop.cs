using System;
using NanoObserver.Runtime.Streams;

namespace NanoObserver.Runtime.Loop;

/// <summary>From tick to ADC to observer to line, on absolute deadlines and with measured dt.</summary>
/// <remarks>
/// Call <see cref="Poll"/> from one thread: in a tight loop, or from a timer started after the loop was made.
/// It never waits and never allocates. A deadline that has been passed by a whole period is skipped and counted.
/// </remarks>
public sealed class SampleLoop
{
    private const int ReportMicros = 1000000;

    // Commands and reports wait for the next sample when it is nearer than this, so that they do not make it late.
    private const int QuietMicros = 5000;

    private readonly Source[] _outputs;
    private readonly Source[] _inputs;
    private readonly int _periodMicros;
    private readonly int _sendEvery;
    private readonly Clock _clock;
    private readonly Health _health;
    private readonly AdcReader _adc;
    private readonly Estimator _estimator;
    private readonly Outbox _outbox;
    private readonly IStreamer _streamer;

    private long _deadline;
    private long _lastSample;
    private long _nextReport;
    private int _untilSend;
    private bool _consecutive;

    /// <summary>Allocates all that the loop will ever need. The first sample is due one period from now.</summary>
    /// <exception cref="ArgumentException">A setting is out of range, or the sources do not match the observer.</exception>
    public SampleLoop(IObserver observer, LoopSettings settings, IChip chip, ISerial serial)
    {
        Check(observer.Info, settings);
        _outputs = settings.Outputs;
        _inputs = settings.Inputs;
        _periodMicros = settings.PeriodMicros;
        _sendEvery = settings.SendEvery;
        _clock = new Clock(chip);
        _health = new Health(chip, _clock);
        _adc = new AdcReader(chip, settings, _health);
        _estimator = new Estimator(observer, _clock, _health.Step);
        _outbox = new Outbox(serial, settings, _clock, _health);
        _streamer = settings.Format == StreamFormat.Frames
            ? new FrameStreamer(_estimator, settings, serial, _outbox, _clock, _health)
            : new TextStreamer(_estimator, settings.Format, _outbox, _health);

        _health.MeasureMemory();
        _lastSample = _clock.Micros;
        _deadline = _lastSample + _periodMicros;
        _nextReport = _lastSample + ReportMicros;
    }

    /// <summary>Takes a sample if one is due, then serves the line.</summary>
    public void Poll()
    {
        var now = _clock.Read();
        if (now >= _deadline)
        {
            Tick(now);
            Serve();
        }
        else if (_deadline - now > QuietMicros || !_estimator.Running)
        {
            Serve();
        }

        _outbox.Drain();
    }

    private static void Check(ObserverInfo info, LoopSettings settings)
    {
        if (settings.Outputs.Length != info.Outputs.Length || settings.Inputs.Length != info.Inputs.Length)
        {
            throw new ArgumentException("Each output and each input needs one source.");
        }

        if (settings.PeriodMicros < 1 || settings.Baud < 1 || settings.FifoBytes < 1
            || settings.Oversampling < 1 || settings.Oversampling > 256 || settings.SendEvery < 1 || settings.SendEvery > 65535)
        {
            throw new ArgumentException("A loop setting is out of range.");
        }
    }

    private void Tick(long now)
    {
        var missed = (now - _deadline) / _periodMicros;
        _deadline += (missed + 1) * _periodMicros;
        if (!_estimator.Running)
        {
            _consecutive = false;
            return;
        }

        _adc.Read(_outputs, _estimator.Readings);
        _adc.Read(_inputs, _estimator.Inputs);
        var elapsed = now - _lastSample;
        _lastSample = now;
        _estimator.Step((float)(elapsed / 1e6));

        if (_estimator.First || --_untilSend == 0)
        {
            _untilSend = _sendEvery;
            _streamer.Sample(now);
            _outbox.Drain();
        }

        if (_consecutive)
        {
            _health.Jitter.Add(elapsed > _periodMicros ? elapsed - _periodMicros : _periodMicros - elapsed);
        }

        _consecutive = true;
        _health.Samples++;
        _health.Overruns += (uint)missed;
        _health.Tick.Add(_clock.Read() - now);
    }

    private void Serve()
    {
        var now = _clock.Micros;
        if (now >= _nextReport)
        {
            _nextReport = now + ReportMicros;
            _streamer.Report(now);
            _health.ClearTimings();
        }

        _streamer.Serve();
    }
}
