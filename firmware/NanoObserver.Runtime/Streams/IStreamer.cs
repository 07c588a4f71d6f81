namespace NanoObserver.Runtime.Streams;

/// <summary>The loop's side of the line, in one <see cref="StreamFormat"/>.</summary>
internal interface IStreamer
{
    /// <summary>Queues the latest sample.</summary>
    void Sample(long micros);

    /// <summary>Queues the board's health.</summary>
    void Report(long micros);

    /// <summary>Does a bounded share of whatever else the format needs.</summary>
    void Serve();
}
