namespace NanoObserver.Replay;

/// <summary>What a replay came to.</summary>
/// <param name="Rows">The rows used.</param>
/// <param name="Seconds">From the first row to the last.</param>
/// <param name="Events">How many rows carried each status that occurred.</param>
/// <param name="Errors">For each state that has a truth column, its errors once the observer has had time to converge.</param>
internal sealed record ReplaySummary(
    long Rows, double Seconds, IReadOnlyDictionary<Runtime.StepStatus, long> Events, IReadOnlyDictionary<string, ErrorTally> Errors);
