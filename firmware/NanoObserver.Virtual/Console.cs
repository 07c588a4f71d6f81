using NanoObserver.Virtual;

namespace NanoObserver.Esp32;

/// <summary>Nearer than System.Console, so the application's text goes to the simulated chip and not to the terminal.</summary>
internal static class Console
{
    public static void Write(string value) => Chip.WriteConsole(value);

    public static void WriteLine(string value) => Chip.Complain(value);
}
