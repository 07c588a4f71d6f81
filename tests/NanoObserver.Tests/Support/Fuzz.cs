namespace NanoObserver.Tests.Support;

internal static class Fuzz
{
    /// <summary>The number of cases for a seeded test: NANOOBSERVER_FUZZ multiplies it, for a longer search.</summary>
    public static int Scaled(int cases) => cases * int.Parse(Environment.GetEnvironmentVariable("NANOOBSERVER_FUZZ") ?? "1");
}
