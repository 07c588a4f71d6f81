namespace NanoObserver;

/// <summary>Something the user supplied cannot be used. The command line prints the message and exits with 2.</summary>
public class InputException(string message) : Exception(message)
{
    /// <summary>An error at a place in a file, with what to do about it.</summary>
    public InputException(Place place, string cause, string? suggestion = null)
        : this($"{place}: {cause}{(suggestion is null ? "" : " " + suggestion)}")
    {
    }
}
