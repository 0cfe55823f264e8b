using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Model;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>
/// Correlates a vector w with every column of a matrix: Cᵀ·w in floating point. Each column has its own lane, so the
/// sums are the same at any vector width.
/// </summary>
internal sealed class Correlator
{
    private const int Lanes = 8;

    // Three vectors of sums at a time hide the latency of an addition, and need little padding at 24 and 65 columns.
    private const int Stripe = 3 * Lanes;

    private readonly int chips;
    private readonly double[] stripes;

    public Correlator(SpreadingMatrix matrix, int columns)
        : this(matrix.Chips, columns, (chip, column) => matrix[chip, column]) { }

    public Correlator(int chips, int columns, Func<int, int, double> entry)
    {
        this.chips = chips;
        Length = (columns + Stripe - 1) / Stripe * Stripe;
        stripes = new double[Length * chips];
        for (int column = 0; column < columns; column++)
        {
            for (int chip = 0; chip < chips; chip++)
                stripes[Place(chip, column)] = entry(chip, column);
        }
    }

    /// <summary>The length of a result: one value per column, padded with zeros to a whole stripe.</summary>
    public int Length { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correlate(ReadOnlySpan<double> weights, Span<double> result)
    {
        Span<Vector512<double>> sums = MemoryMarshal.Cast<double, Vector512<double>>(result[..Length]);
        ReadOnlySpan<Vector512<double>> entries = MemoryMarshal.Cast<double, Vector512<double>>(stripes);
        int place = 0;
        for (int k = 0; k < sums.Length; k += 3)
        {
            Vector512<double> a = default;
            Vector512<double> b = default;
            Vector512<double> c = default;
            foreach (double weight in weights)
            {
                Vector512<double> w = Vector512.Create(weight);
                a += entries[place++] * w;
                b += entries[place++] * w;
                c += entries[place++] * w;
            }

            sums[k] = a;
            sums[k + 1] = b;
            sums[k + 2] = c;
        }
    }

    /// <summary>Computes one row of the channel-weighted Gram matrix, Cᵀ·(|h|²∘c), for the given column c.</summary>
    public void Gram(MatchedBlock z, int column, Span<double> result)
    {
        Span<double> weights = stackalloc double[chips];
        int place = Place(0, column);
        for (int chip = 0; chip < weights.Length; chip++, place += Stripe)
            weights[chip] = z.Gain[chip] * stripes[place];
        Correlate(weights, result);
    }

    /// <summary>
    /// The index of an entry. Entries are stored by stripes of columns, and within a stripe chip by chip.
    /// </summary>
    private int Place(int chip, int column) => (((column / Stripe * chips) + chip) * Stripe) + (column % Stripe);
}
