using NanoObserver.Expressions;
using NanoObserver.Files;
using NanoObserver.Numerics;
using NanoObserver.Structure;
using static NanoObserver.Expressions.Functions;
using static NanoObserver.Numerics.Matrices;

namespace NanoObserver.Observers;

/// <summary>Where the diagonal of the Kalman-like observer's P starts, and the limits that it is kept within.</summary>
/// <remarks>They follow from its usual size, which is found by running S's equation through the sample points in turn.</remarks>
internal sealed class RiccatiScale
{
    // The ceiling is this many times the usual size, or where noise alone would move a state by this share of its range.
    private const double Headroom = 100;
    private const double NoiseShare = 0.01;

    private const int StepsAtEachPoint = 4;

    public RiccatiScale(Observer copy, StateAffineForm form, Symbol theta, TomlTable table)
    {
        var (model, samples) = (copy.Model, new Samples(copy.Model));
        var units = Diagonal(model.States.Select(state => state.Extent.Width));
        var (n, p) = (model.States.Length, model.Outputs.Length);
        var points = samples.Matrices([.. form.A, .. form.C])
            .Select(m => (A: units.Inverse() * m.SubMatrix(0, n, 0, n) * units, C: m.SubMatrix(n, p, 0, n) * units)).ToList();
        var ((usual, least), (doubled, _)) = (Walk(points, theta.Value, n), Walk(points, 2 * theta.Value, n));

        // Rounding must take less from P's smallest eigenvalue in a step than forgetting adds to it.
        usual = [.. usual.Select((size, i) => size * Math.Pow(units[i, i], 2))];
        if (!(usual.Max() < 1e26 && least > 1e-8 * n / Math.Min(theta.Value * model.Period, 0.1)))
        {
            throw new NotApplicableException(
                table.Place, KalmanLike.Kind.Type, "with this gain and period, its matrix S is too near singular for float. "
                + "The outputs say too little about so many states.");
        }

        double Swing(Expr f) => Interval.Around(samples.Of(f).Values.Where(double.IsFinite).DefaultIfEmpty()).Width;
        var noise = copy.Channels.Max(y => y.ReadingVariance * Math.Pow(y.Output.VoltsPerCount, 2)
            * (y.Output.Sensor is null ? 1 : Math.Pow(Swing(y.Output.Value) / Swing(y.Output.Sensed), 2)));
        var given = Settings.Each(table["s0"], [.. model.X.Select(x => x.Name)], value => value.Within(1e-24, 1e24));
        foreach (var (i, state) in model.States.Index())
        {
            var tolerable = Math.Min(Math.Pow(NoiseShare * state.Extent.Width, 2) / (noise * model.Period), 1e26);
            var size = Math.Max(usual[i], 1e-9 * tolerable);
            var order = Math.Clamp(Math.Round(Math.Log2(doubled[i] * Math.Pow(units[i, i], 2) / usual[i])), 1, 2 * n);
            Initial.Add(1 / given[i] ?? Wording.Rounded(Math.Clamp(1, 1e-4 * size, size), 1));
            Ceiling.Add(Clamp(Headroom * size * Power(theta / theta.Value, order), Math.Max(tolerable, 16 * Initial[i].Value), 1e28));
            Floor.Add(1e-8 * size);
        }
    }

    /// <summary>1 as in the papers, unless that is far from the usual size or the file gives <c>s0</c>.</summary>
    public List<Expr> Initial { get; } = [];

    public List<Expr> Ceiling { get; } = [];

    /// <summary>Keeps the entry of a state that decays by itself from vanishing for good.</summary>
    public List<Expr> Floor { get; } = [];

    // The medians of P's diagonal and of the least eigenvalue of its correlations. S = R'R, so that no digits are squared away.
    private static (double[] Diagonal, double Least) Walk(List<(Matrix A, Matrix C)> points, double theta, int n)
    {
        var step = 1 / Math.Max(StepsAtEachPoint * theta, 2 * points.Select(at => at.A.Eigenvalues().Max(s => s.Magnitude)).DefaultIfEmpty().Max());
        var (r, seen) = (1e-14 * Identity(n), new List<Matrix>());
        foreach (var (a, c) in points)
        {
            var back = Math.Exp(-theta * step / 2) * (-step * a).Exp();
            for (var k = 0; k < StepsAtEachPoint; k++)
            {
                r = (r * back).Stack(Math.Sqrt(step) * c).QR().R.SubMatrix(0, n, 0, n);
            }

            seen.Add(r.Inverse());
        }

        double Median(Func<Matrix, double> of) => seen.Skip(seen.Count / 2).Select(of).Order().ElementAtOrDefault(seen.Count / 4);
        return (
            [.. Enumerable.Range(0, n).Select(i => Median(root => Math.Pow(root.Row(i).L2Norm(), 2)))],
            Median(root => root.NormalizeRows(2).TransposeAndMultiply(root.NormalizeRows(2)).SymmetricEigenvalues()[0]));
    }
}
