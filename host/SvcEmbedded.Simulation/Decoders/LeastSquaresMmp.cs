using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Decoders;

/// <summary>
/// Multipath matching pursuit (Kwon, Wang and Shim) on Φ = diag(h)·C, with two tree levels. The decoder does not know
/// that the coefficients are 1 and j: it fits complex coefficients by least squares, and the support with the smallest
/// residual wins.
/// <para>
/// The first level keeps the columns that correlate most with y. For each such parent, the second level subtracts the
/// parent's fit from y and keeps the partners that correlate most with the residual. A pair's score is the energy of y
/// that the pair explains. The residual is never formed: its correlations follow from the correlations of y and from
/// one row of the Gram matrix.
/// </para>
/// </summary>
internal sealed class LeastSquaresMmp
{
    private const int ColumnMask = SpreadingMatrix.MaxColumns - 1;
    private const long NoCandidate = -1;

    // A column with less than this fraction of its energy orthogonal to its parent counts as a copy of the parent, and
    // explains no further energy.
    private const double MinOrthogonalFraction = 1e-9;

    private readonly ColumnCorrelator correlator;
    private readonly Mapping mapping;
    private readonly int breadth;
    private readonly double[] u;
    private readonly double[] v;
    private readonly double[] gram;
    private readonly long[] keys;

    // Under both mappings, a column's partners form one consecutive range, except for the column itself.
    private readonly (int First, int Last)[] partners;

    public LeastSquaresMmp(SvcScheme scheme)
    {
        correlator = scheme.Correlator;
        mapping = scheme.Book.Mapping;
        breadth = scheme.Book.Profile.MmpBreadth;
        u = new double[correlator.Length];
        v = new double[correlator.Length];
        gram = new double[correlator.Length];
        keys = new long[correlator.Length];
        partners = [.. Enumerable.Range(0, mapping.Columns).Select(PartnerRange)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Decide(MatchedBlock z)
    {
        correlator.Correlate(z.I, u);
        correlator.Correlate(z.Q, v);
        ComputeKeys(fitI: 0, fitQ: 0, candidates: (0, mapping.Columns - 1));

        // Every column of Φ has this energy.
        double norm = z.TotalGain;
        Support best = mapping.ToSupport(0);
        double maxExplained = double.NegativeInfinity;
        Span<int> parents = stackalloc int[breadth];
        Span<int> children = stackalloc int[breadth];
        foreach (int a in SelectStrongest(parents))
        {
            correlator.ComputeGramRow(z, a, gram);
            double fitI = u[a] / norm;
            double fitQ = v[a] / norm;
            ComputeKeys(fitI, fitQ, partners[a]);
            keys[a] = NoCandidate;

            // Least squares subtracts y's projection on a, and then its projection on the part of b orthogonal to a. A
            // support that two paths reach has the same score on both, so the paths need no explicit merging.
            foreach (int b in SelectStrongest(children))
            {
                double i = u[b] - (gram[b] * fitI);
                double q = v[b] - (gram[b] * fitQ);
                double orthogonal = norm - (gram[b] * gram[b] / norm);
                double explainedByB = orthogonal > MinOrthogonalFraction * norm ? ((i * i) + (q * q)) / orthogonal : 0;
                double explained = (fitI * u[a]) + (fitQ * v[a]) + explainedByB;
                if (explained > maxExplained)
                {
                    best = new Support(Math.Min(a, b), Math.Max(a, b));
                    maxExplained = explained;
                }
            }
        }

        mapping.TryToMessage(best, out int message);
        return message;
    }

    private static Span<Vector512<T>> AsVectors<T>(T[] values)
        where T : struct => MemoryMarshal.Cast<T, Vector512<T>>(values.AsSpan());

    /// <summary>The lowest and the highest column that pairs with the given column, on either rail.</summary>
    private (int First, int Last) PartnerRange(int column)
    {
        ColumnRange below = mapping.IPartners(column);
        ColumnRange above = mapping.QPartners(column);
        int first = below.Count > 0 ? below.First : above.First;
        int end = above.Count > 0 ? above.End : below.End;
        return (first, end - 1);
    }

    /// <summary>
    /// Computes a sort key for each candidate column: the bits of its squared correlation with the residual, since
    /// non-negative doubles sort like their bit patterns. The lowest twelve bits are replaced by the complemented
    /// column index, so the largest key identifies its column, and the lowest column wins a tie. A column outside the
    /// range gets all bits set, which is <see cref="NoCandidate"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeKeys(double fitI, double fitQ, (int First, int Last) candidates)
    {
        Span<Vector512<double>> us = AsVectors(u);
        Span<Vector512<double>> vs = AsVectors(v);
        Span<Vector512<double>> grams = AsVectors(gram);
        Span<Vector512<long>> output = AsVectors(keys);
        Vector512<long> first = Vector512.Create((long)candidates.First);
        Vector512<long> last = Vector512.Create((long)candidates.Last);
        Vector512<long> columns = Vector512<long>.Indices;
        for (int k = 0; k < output.Length; k++, columns += Vector512.Create((long)Vector512<long>.Count))
        {
            Vector512<double> i = us[k] - (grams[k] * fitI);
            Vector512<double> q = vs[k] - (grams[k] * fitQ);
            Vector512<long> key = (((i * i) + (q * q)).AsInt64() | Vector512.Create((long)ColumnMask)) - columns;
            output[k] = key | Vector512.LessThan(columns, first) | Vector512.GreaterThan(columns, last);
        }
    }

    /// <summary>
    /// Selects the columns with the largest keys, in descending order. Repeated passes cost less than a sort's
    /// branches.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> SelectStrongest(Span<int> buffer)
    {
        // Each pass finds the largest key below the previous pass's key.
        Vector512<long> ceiling = Vector512.Create(long.MaxValue);
        for (int count = 0; count < buffer.Length; count++)
        {
            Vector512<long> largest = Vector512<long>.AllBitsSet;
            foreach (Vector512<long> key in AsVectors(keys))
                largest = Vector512.Max(largest, key | Vector512.GreaterThanOrEqual(key, ceiling));
            Vector256<long> half = Vector256.Max(largest.GetLower(), largest.GetUpper());
            Vector128<long> quarter = Vector128.Max(half.GetLower(), half.GetUpper());
            long highest = Vector128.Max(quarter, Vector128.Shuffle(quarter, Vector128.Create(1, 0))).ToScalar();
            if (highest < 0)
                return buffer[..count];
            buffer[count] = (int)(~highest & ColumnMask);
            ceiling = Vector512.Create(highest);
        }

        return buffer;
    }
}
