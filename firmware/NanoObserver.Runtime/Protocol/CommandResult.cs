namespace NanoObserver.Runtime.Protocol;

/// <summary>What became of a command.</summary>
public enum CommandResult
{
    /// <summary>Carried out.</summary>
    Done = 0,

    /// <summary>Understood but not allowed, and nothing changed.</summary>
    Refused = 1,

    /// <summary>Of a kind or a length that this board does not know.</summary>
    Unknown = 2,
}
