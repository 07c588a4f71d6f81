using System;
using NanoObserver.Virtual;

namespace nanoFramework.Hardware.Esp32;

internal sealed class HighResTimer
{
    public delegate void ExpiredHandler(HighResTimer sender, object e);

    public event ExpiredHandler OnHighResTimerExpired;

    public static ulong GetCurrent() => (ulong)Chip.Micros();

    // The caller would only sleep from here on, so its thread serves as nanoCLR's event thread.
    public void StartOnePeriodic(ulong periodMicros)
    {
        for (var due = Chip.Micros() + (long)periodMicros; ; due += (long)periodMicros)
        {
            Chip.AwaitTimer(due);
            OnHighResTimerExpired(this, EventArgs.Empty);
        }
    }
}
