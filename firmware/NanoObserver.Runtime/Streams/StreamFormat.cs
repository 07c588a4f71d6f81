namespace NanoObserver.Runtime.Streams;

/// <summary>What the board sends. Only <see cref="Frames"/> is exact, checked, and open to commands.</summary>
public enum StreamFormat
{
    /// <summary>The binary protocol.</summary>
    Frames,

    /// <summary>Lines of <c>name:value,name:value</c>, for the Arduino IDE's plotter.</summary>
    Arduino,

    /// <summary>Lines of comma-separated numbers, for Serial Studio's quick plot.</summary>
    SerialStudio,

    /// <summary>Lines of <c>&gt;name:milliseconds:value</c>, for Teleplot.</summary>
    Teleplot,
}
