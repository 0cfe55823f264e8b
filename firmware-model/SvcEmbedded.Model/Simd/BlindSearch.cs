using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// The SIMD version of <see cref="BlindStages.Search"/>. The I columns form one row and the Q columns another, ordered
/// so that the messages are the column pairs on a few long diagonals. A double holds every energy exactly, so the same
/// code serves all profiles.
/// </summary>
internal sealed class BlindSearch
{
    private readonly Mapping mapping;
    private readonly DiagonalLayout layout;

    // Each column's contribution to the real and imaginary parts of an inner product, in row order.
    private readonly double[] realOfI;
    private readonly double[] imaginaryOfI;
    private readonly double[] realOfQ;
    private readonly double[] imaginaryOfQ;

    public BlindSearch(Mapping mapping)
    {
        this.mapping = mapping;
        layout = mapping.Kind switch
        {
            MappingKind.Colex => ColexLayout(mapping),
            MappingKind.Grouped => GroupedLayout(mapping),
        };

        // The rows are padded, because the last vector of a diagonal may reach past the diagonal's end.
        realOfI = new double[layout.IColumns.Length + Vector<double>.Count];
        imaginaryOfI = new double[realOfI.Length];
        realOfQ = new double[layout.QColumns.Length + Vector<double>.Count];
        imaginaryOfQ = new double[realOfQ.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Message, long Energy) Run(ReadOnlySpan<int> correlation)
    {
        LoadRows(correlation);
        (int Message, long Energy) best = (0, -1);
        var threshold = Vector<double>.Zero;
        foreach ((int offset, int length) in layout.Diagonals)
        {
            for (int first = 0; first < length; first += Vector<double>.Count)
            {
                Vector<double> real = LoadAt(realOfI, first) + LoadAt(realOfQ, first + offset);
                Vector<double> imaginary = LoadAt(imaginaryOfI, first) + LoadAt(imaginaryOfQ, first + offset);
                if (!Vector.GreaterThanOrEqualAny((real * real) + (imaginary * imaginary), threshold))
                    continue;
                best = UpdateBest(best, correlation, first, Math.Min(length, first + Vector<double>.Count), offset);
                threshold = new Vector<double>(best.Energy);
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> LoadAt(double[] row, int first) => Vector.LoadUnsafe(ref row[0], (nuint)first);

    /// <summary>
    /// The colex layout. A diagonal holds the pairs with the same b − a. It leaves out the last column where no message
    /// uses that pair.
    /// </summary>
    private static DiagonalLayout ColexLayout(Mapping mapping)
    {
        int[] columns = [.. Enumerable.Range(0, mapping.Columns)];
        int last = mapping.Columns - 1;
        int Length(int offset) => last - offset + (mapping.IPartners(last).Contains(last - offset) ? 1 : 0);
        return new DiagonalLayout(
            columns,
            columns,
            [.. Enumerable.Range(1, last).Select(offset => (offset, Length(offset)))]
        );
    }

    /// <summary>
    /// The grouped layout. The group number varies fastest along a row, and the Q row repeats cyclically, so each
    /// diagonal crosses all groups.
    /// </summary>
    private static DiagonalLayout GroupedLayout(Mapping mapping)
    {
        int groups = mapping.Groups;
        int iCount = 1 << mapping.IBits;
        int qCount = 1 << mapping.QBits;
        int First(int position) => position % groups * mapping.GroupColumns;
        int IColumn(int position) => First(position) + (position / groups);
        int QColumn(int position) => First(position) + iCount + (position / groups % qCount);
        return new DiagonalLayout(
            [.. Enumerable.Range(0, iCount * groups).Select(IColumn)],
            [.. Enumerable.Range(0, (iCount + qCount - 1) * groups).Select(QColumn)],
            [.. Enumerable.Range(0, qCount).Select(turn => (turn * groups, iCount * groups))]
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void LoadRows(ReadOnlySpan<int> correlation)
    {
        (int[] iColumns, int[] qColumns, _) = layout;
        for (int position = 0; position < iColumns.Length; position++)
        {
            realOfI[position] = correlation[2 * iColumns[position]];
            imaginaryOfI[position] = correlation[(2 * iColumns[position]) + 1];
        }

        for (int position = 0; position < qColumns.Length; position++)
        {
            realOfQ[position] = correlation[(2 * qColumns[position]) + 1];
            imaginaryOfQ[position] = -correlation[2 * qColumns[position]];
        }
    }

    /// <summary>
    /// Updates the best message from part of a diagonal. Diagonals do not visit the messages in order, so a tie
    /// compares the message numbers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private (int Message, long Energy) UpdateBest(
        (int Message, long Energy) best,
        ReadOnlySpan<int> correlation,
        int first,
        int end,
        int offset
    )
    {
        for (int position = first; position < end; position++)
        {
            var support = new Support(layout.IColumns[position], layout.QColumns[position + offset]);
            long energy = BlindStages.Energy(correlation, support);
            if (energy < best.Energy)
                continue;
            int message = mapping.Rule.ToMessage(support);
            if (energy > best.Energy || message < best.Message)
                best = (message, energy);
        }

        return best;
    }

    /// <summary>
    /// The two rows of columns, and their diagonals. A diagonal pairs IColumns[k] with QColumns[k + Offset] for each k
    /// below Length.
    /// </summary>
    private sealed record DiagonalLayout(int[] IColumns, int[] QColumns, (int Offset, int Length)[] Diagonals);
}
