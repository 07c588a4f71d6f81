namespace NanoObserver;

/// <summary>The input was sound but the run failed: divergence, no certificate, no board. Exit code 1.</summary>
public class RunFailedException(string message) : Exception(message);
