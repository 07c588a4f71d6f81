using System.Numerics;
using NanoObserver.Numerics;
using static NanoObserver.Numerics.Matrices;

namespace NanoObserver.Gains;

/// <summary>The gain L that gives A - LC chosen eigenvalues, for one output or several.</summary>
/// <remarks>
/// Ackermann's formula, extended by the observability indices: each output takes a chain of states and as many of the poles.
/// </remarks>
internal static class PolePlacement
{
    /// <summary>L, or null if (A, C) is not observable. Complex poles must come in conjugate pairs.</summary>
    public static Matrix? Gain(Matrix a, Matrix c, IReadOnlyList<Complex> poles)
    {
        var (n, rate) = (a.RowCount, poles.Max(pole => pole.Magnitude));
        var powers = new List<Matrix> { Identity(n) };
        powers.AddRange(Enumerable.Range(1, n).Select(k => (a / rate).Power(k)));
        var chains = Chains(c, powers);
        if (chains.Sum(chain => chain.Length) < n)
        {
            return null;
        }

        // qi is seen by no output's derivative but the last in chain i; qi, A qi, ... are the basis of the canonical form.
        var inverse = Rows([.. chains.SelectMany(chain => powers.Take(chain.Length).Select(p => (c.Row(chain.Output) * p).ToArray()))])
            .Inverse();
        var q = chains.Select(chain => inverse.Column(chain.First + chain.Length - 1)).ToList();
        var basis = Matrix.Build.DenseOfColumnVectors(chains.SelectMany((chain, i) => powers.Take(chain.Length).Select(p => p * q[i])));
        var last = Matrix.Build.DenseOfColumnVectors(chains.Select((chain, i) => basis.Column(chain.First + chain.Length - 1)));
        var used = Rows([.. chains.Select(chain => Identity(c.RowCount).Row(chain.Output).ToArray())]);

        // (A - LC) takes each chain's last vector to the combination of the basis that the poles ask for.
        var wanted = basis * Closure(chains, [.. poles.Select(pole => pole / rate)]);
        return (a * last - rate * wanted) * (used * c * last).Inverse() * used;
    }

    // Takes the rows C, CA, CA^2, ... in turn, each output until it adds nothing new.
    private static List<Chain> Chains(Matrix c, List<Matrix> powers)
    {
        var lengths = new int[c.RowCount];
        var span = new List<MathNet.Numerics.LinearAlgebra.Vector<double>>();
        for (var k = 0; k < c.ColumnCount; k++)
        {
            foreach (var i in Enumerable.Range(0, c.RowCount).Where(i => lengths[i] == k && span.Count < c.ColumnCount))
            {
                var row = c.Row(i) * powers[k];
                var rest = span.Concat(span).Aggregate(row, (left, unit) => left - left * unit * unit);
                if (rest.L2Norm() > 1e-12 * row.L2Norm())
                {
                    span.Add(rest / rest.L2Norm());
                    lengths[i]++;
                }
            }
        }

        return [.. lengths.Select((length, i) => new Chain(i, lengths.Take(i).Sum(), length)).Where(chain => chain.Length > 0)];
    }

    // The last column of each companion block. A chain of odd length with no real pole left runs on into the next.
    private static Matrix Closure(List<Chain> chains, List<Complex> poles)
    {
        var closure = Zero(poles.Count, chains.Count);
        var real = new Queue<Complex>(poles.Where(pole => pole.Imaginary == 0));
        var pairs = new Queue<Complex>(poles.Where(pole => pole.Imaginary > 0));
        var first = 0;
        for (var i = 0; i < chains.Count; i++)
        {
            var end = chains[i].First + chains[i].Length;
            if ((end - first) % 2 == 1 && real.Count == 0)
            {
                closure[end, i] = 1;
                continue;
            }

            var share = new List<Complex>();
            while (share.Count < end - first)
            {
                share.AddRange(end - first - share.Count >= 2 && pairs.TryDequeue(out var pole)
                    ? [pole, Complex.Conjugate(pole)]
                    : [real.Dequeue()]);
            }

            foreach (var (k, coefficient) in Polynomial.FromRoots(share).Index())
            {
                closure[end - 1 - k, i] = -coefficient;
            }

            first = end;
        }

        return closure;
    }

    private sealed record Chain(int Output, int First, int Length);
}
