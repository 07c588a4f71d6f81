namespace NanoObserver.Runtime;

/// <summary>What a generated observer says about itself.</summary>
public sealed class ObserverInfo
{
    /// <summary>Describes one observer of one model.</summary>
    public ObserverInfo(
        string name, uint hash, float periodSeconds, string[] estimates, string[] outputs, string[] inputs, string[] gains)
    {
        Name = name;
        Hash = hash;
        PeriodSeconds = periodSeconds;
        Estimates = estimates;
        Outputs = outputs;
        Inputs = inputs;
        Gains = gains;
    }

    /// <summary>The model's name.</summary>
    public string Name { get; }

    /// <summary>Identifies the generated step: two observers with one hash give the same bits.</summary>
    public uint Hash { get; }

    /// <summary>The model's time between samples.</summary>
    public float PeriodSeconds { get; }

    /// <summary>The estimates' names: the model's states in the file's order, then any second estimates.</summary>
    public string[] Estimates { get; }

    /// <summary>The names of the outputs that are read.</summary>
    public string[] Outputs { get; }

    /// <summary>The names of the known inputs.</summary>
    public string[] Inputs { get; }

    /// <summary>The names of the gains that can be set at run time, by index.</summary>
    public string[] Gains { get; }
}
