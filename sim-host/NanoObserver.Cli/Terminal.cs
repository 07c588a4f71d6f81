namespace NanoObserver.Cli;

/// <summary>A command's streams: results go to <see cref="Out"/>, progress and warnings to <see cref="Error"/>.</summary>
/// <param name="Out">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="OpenInput">Opens standard input.</param>
/// <param name="Interrupted">Set by Ctrl+C or a termination signal; long commands watch it and stop cleanly.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, Func<Stream> OpenInput, CancellationToken Interrupted)
{
    public void Note(string message) => Error.WriteLine($"note: {message}");

    public void Warn(string message) => Error.WriteLine($"warning: {message}");
}
