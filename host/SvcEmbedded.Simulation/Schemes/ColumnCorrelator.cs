using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Model;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>
/// Correlates a vector w with every column of a matrix: Cᵀ·w in floating point. Each column has its own lane, so the
/// sums are the same at any vector width.
/// </summary>
internal sealed class ColumnCorrelator
{
    private const int Lanes = 8;

    // Three vectors of sums at a time hide the latency of an addition, and need little padding at 24 and 65 columns.
    private const int StripeColumns = 3 * Lanes;

    private readonly int chips;
    private readonly double[] stripes;

    public ColumnCorrelator(SpreadingMatrix matrix, int columns)
        : this(matrix.Chips, columns, (chip, column) => matrix[chip, column]) { }

    public ColumnCorrelator(int chips, int columns, Func<int, int, double> entry)
    {
        this.chips = chips;
        Length = (columns + StripeColumns - 1) / StripeColumns * StripeColumns;
        stripes = new double[Length * chips];
        for (int column = 0; column < columns; column++)
        {
            for (int chip = 0; chip < chips; chip++)
                stripes[IndexOf(chip, column)] = entry(chip, column);
        }
    }

    /// <summary>The length of a result: one value per column, padded with zeros to a whole stripe.</summary>
    public int Length { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correlate(ReadOnlySpan<double> weights, Span<double> result)
    {
        Span<Vector512<double>> sums = MemoryMarshal.Cast<double, Vector512<double>>(result[..Length]);
        ReadOnlySpan<Vector512<double>> entries = MemoryMarshal.Cast<double, Vector512<double>>(stripes);
        int index = 0;
        for (int k = 0; k < sums.Length; k += 3)
        {
            Vector512<double> a = default;
            Vector512<double> b = default;
            Vector512<double> c = default;
            foreach (double weight in weights)
            {
                Vector512<double> w = Vector512.Create(weight);
                a += entries[index++] * w;
                b += entries[index++] * w;
                c += entries[index++] * w;
            }

            sums[k] = a;
            sums[k + 1] = b;
            sums[k + 2] = c;
        }
    }

    /// <summary>Computes one row of the channel-weighted Gram matrix, Cᵀ·(|h|²∘c), for the given column c.</summary>
    public void ComputeGramRow(MatchedBlock z, int column, Span<double> result)
    {
        Span<double> weights = stackalloc double[chips];
        int index = IndexOf(0, column);
        for (int chip = 0; chip < weights.Length; chip++, index += StripeColumns)
            weights[chip] = z.Gain[chip] * stripes[index];
        Correlate(weights, result);
    }

    /// <summary>
    /// The index of an entry. Entries are stored by stripes of columns, and within a stripe chip by chip.
    /// </summary>
    private int IndexOf(int chip, int column) =>
        (((column / StripeColumns * chips) + chip) * StripeColumns) + (column % StripeColumns);
}
