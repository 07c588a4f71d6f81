using NanoObserver.Runtime.Loop;
using NanoObserver.Runtime.Protocol;

namespace NanoObserver.Runtime.Streams;

/// <summary>Tells the host what the board runs: a Hello, then one frame for each name, in the gaps between samples.</summary>
/// <remarks>It speaks at boot, when asked, and every five seconds for a host that can only listen.</remarks>
internal sealed class Announcer
{
    private const int RepeatMicros = 5000000;

    // On a choked line no gap ever comes; a piece goes anyway after this long.
    private const int PatienceMicros = 200000;

    private const int HelloPiece = -1;

    private readonly IObserver _observer;
    private readonly FrameWriter _frame;
    private readonly Outbox _outbox;
    private readonly string[] _names;
    private readonly float[] _builtGains;
    private readonly int _periodMicros;
    private readonly int _sendEvery;
    private int _piece = HelloPiece;
    private bool _again;
    private long _lastMicros;

    public Announcer(IObserver observer, LoopSettings settings, FrameWriter frame, Outbox outbox)
    {
        _observer = observer;
        _frame = frame;
        _outbox = outbox;
        _periodMicros = settings.PeriodMicros;
        _sendEvery = settings.SendEvery;

        var info = observer.Info;
        _names = new string[2 + info.Outputs.Length + info.Inputs.Length + info.Estimates.Length + info.Gains.Length];
        var count = 0;
        foreach (var group in new[]
        {
            new[] { info.Name, settings.Board },
            info.Outputs,
            info.Inputs,
            info.Estimates,
            info.Gains,
        })
        {
            foreach (var name in group)
            {
                _names[count++] = name.Length > Frame.MaxNameLength ? name.Substring(0, Frame.MaxNameLength) : name;
            }
        }

        _builtGains = new float[info.Gains.Length];
        for (var i = 0; i < _builtGains.Length; i++)
        {
            _builtGains[i] = observer.GetGain(i);
        }
    }

    /// <summary>Asks for a whole round. One under way finishes first, so that an impatient host cannot starve it.</summary>
    public void Repeat() => _again = true;

    public void Serve(long now)
    {
        if (_piece == _names.Length)
        {
            if (!_again && now - _lastMicros < RepeatMicros)
            {
                return;
            }

            _piece = HelloPiece;
            _again = false;
        }

        if (!_outbox.IsEmpty && now - _lastMicros < PatienceMicros)
        {
            return;
        }

        if (_piece == HelloPiece)
        {
            WriteHello(now);
        }
        else
        {
            WriteName(now);
        }

        _outbox.Offer(_frame.Bytes, _frame.End());
        _piece++;
        _lastMicros = now;
    }

    private void WriteHello(long now)
    {
        var info = _observer.Info;
        _frame.Begin(FrameKind.Hello, 0, now);
        _frame.Put8(Frame.Version);
        _frame.Put32(info.Hash);
        _frame.Put32((uint)_periodMicros);
        _frame.Put16(_sendEvery);
        _frame.Put8(info.Outputs.Length);
        _frame.Put8(info.Inputs.Length);
        _frame.Put8(info.Estimates.Length);
        _frame.Put16(info.Gains.Length);
    }

    private void WriteName(long now)
    {
        var gain = _piece - (_names.Length - _builtGains.Length);
        _frame.Begin(FrameKind.Name, (uint)_piece, now);
        _frame.PutFloat(gain < 0 ? 0 : _observer.GetGain(gain));
        _frame.PutFloat(gain < 0 ? 0 : _builtGains[gain]);
        var name = _names[_piece];
        for (var i = 0; i < name.Length; i++)
        {
            _frame.Put16(name[i]);
        }
    }
}
