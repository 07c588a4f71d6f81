using NanoObserver.Expressions;
using NanoObserver.Numerics;
using NanoObserver.Structure;

namespace NanoObserver.Observers;

/// <summary>How fast a small error dies away under impulsive sampling, if the plant stood still at points of its ranges.</summary>
/// <remarks>It guides the choice of a default gain and proves nothing. Rates are in 1/s; a negative one is growth.</remarks>
/// <param name="Worst">The least rate.</param>
/// <param name="Typical">The median.</param>
internal sealed record FrozenError(double Worst, double Typical)
{
    public static FrozenError Of(Observer observer)
    {
        var (variables, period) = (observer.Variables.Select(x => x.Symbol).ToList(), observer.Model.Period);
        var (n, start) = (variables.Count, observer.Variables.ToDictionary(x => x.Symbol, x => x.Initial));
        Expr[][] rows =
        [
            .. Calculus.Jacobian([.. observer.Variables.Select(x => x.Rate.Substitute(observer.Uncorrected))], variables),
            .. observer.Channels.SelectMany(y => new[]
            {
                y.Expected.Gradient(variables), [.. variables.Select(x => y.Gains.FirstOrDefault(k => k.Variable == x).Gain ?? 0)],
            }),
        ];

        // The eigenvalues of (I - K C) exp(J period) - I keep their digits where those of the product, all near 1, would not.
        double Rate(Matrix m) => -Math.Log((Enumerable.Range(0, observer.Channels.Length)
            .Aggregate((period * m.SubMatrix(0, n, 0, n)).Exp(), (f, j) => f - m.Row(n + 2 * j + 1).OuterProduct(m.Row(n + 2 * j) * f))
            - Matrices.Identity(n)).Eigenvalues().Max(w => (1 + w).Magnitude)) / period;
        var rates = new Samples(observer.Model).Matrices([.. rows.Select(row => row.Select(f => f.Substitute(start)).ToArray())])
            .Distinct().Take(n > 8 ? 12 : Samples.Count).Select(Rate)
            .Select(rate => double.IsNaN(rate) ? double.NegativeInfinity : rate).DefaultIfEmpty().Order().ToList();
        return new(rates[0], rates[rates.Count / 2]);
    }

    /// <summary>Builds the observer with the given gain or, with none, the one nearest <paramref name="usual"/> that converges well.</summary>
    /// <param name="type">The observer's type.</param>
    /// <param name="place">Its table.</param>
    /// <param name="given">The file's gain.</param>
    /// <param name="usual">The gain that the plant's pace suggests.</param>
    /// <param name="slowest">The decay rate of the slowest pole, for a gain of 1.</param>
    /// <param name="build">Builds it.</param>
    public static Observer Settle(string type, Place place, double? given, double usual, double slowest, Func<double, Observer> build)
    {
        var tried = new List<(Observer Observer, FrozenError Error)>();
        foreach (var gain in given is { } only ? [only] : new[] { 1, 1.5, 2.2, 3.3, 5, 0.67, 0.45 }.Select(k => Wording.Rounded(k * usual, 2)))
        {
            var candidate = build(gain);
            tried.Add((candidate, Of(candidate)));
            if (tried[^1].Error.Worst > 0.2 * slowest * Math.Min(gain, usual))
            {
                return candidate;
            }
        }

        var (best, error) = tried.MaxBy(each => each.Error.Worst);
        return error.Worst > 0 ? best
            : error.Typical > 0 ? best.Noting($"With this gain, {type} is unstable in some parts of the ranges.")
            : given is not null ? best.Noting($"With this gain, {type} is unstable: it is too high for the period or too low for the plant.")
            : throw new NotApplicableException(
                place, type, "no gain was found that is high enough for this plant over its ranges and low enough for the period.");
    }
}
