namespace NanoObserver.Tuning;

/// <summary>How one estimator did.</summary>
/// <param name="Contender">The estimator, with the gains that it ran with.</param>
/// <param name="Rms">Its error in each of the yardstick's signals.</param>
/// <param name="Overall">Those as one figure; infinite if it diverged.</param>
internal sealed record Standing(Contender Contender, IReadOnlyList<double> Rms, double Overall)
{
    public static Standing Of(Contender contender, Yardstick yardstick)
    {
        var rms = yardstick.Rms(contender.Create);
        return new(contender, rms, yardstick.Overall(rms));
    }
}
