using System;
using System.Threading;
using nanoFramework.Hardware.Esp32;
using NanoObserver.Runtime.Loop;

namespace NanoObserver.Esp32;

/// <summary>Binds the portable sample loop to an ESP32, as <see cref="Setup"/> says.</summary>
public static class Program
{
    /// <summary>Runs for ever, unless the hardware cannot be opened.</summary>
    public static void Main()
    {
        SampleLoop loop;
        try
        {
            loop = Start();
        }
        catch (Exception cause)
        {
            // Without a debugger, nanoCLR says nothing about an exception that ends the program.
            Console.WriteLine("nanoObserver could not start: " + cause.Message);
            return;
        }

        if (Setup.TimerMicros > 0)
        {
            var timer = new HighResTimer();
            timer.OnHighResTimerExpired += (_, _) => loop.Poll();
            timer.StartOnePeriodic((ulong)Setup.TimerMicros);
            Thread.Sleep(Timeout.Infinite);
        }

        while (true)
        {
            loop.Poll();
        }
    }

    private static SampleLoop Start()
    {
        var settings = Setup.Settings();

        // On an ESP32, Random is the hardware generator.
        settings.Boot = new Random().Next(0x10000);
        ISerial serial = Setup.UsesConsole ? new ConsoleSerial() : new UartSerial(Setup.TxPin, Setup.RxPin, settings.Baud);
        return new SampleLoop(Setup.Observer(), settings, new Esp32Chip(Setup.AdcChannels()), serial);
    }
}
