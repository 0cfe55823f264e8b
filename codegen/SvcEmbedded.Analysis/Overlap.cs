using System.Runtime.CompilerServices;
using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>
/// Computes the overlap of two QPSK codewords: |⟨x, x′⟩|² for chips of unit power, an integer from 0 to chips². Under
/// an unknown phase, the overlap alone sets the pairwise error probability at a given SNR. With d for the Hamming
/// distance of two columns,
/// ⟨x, x′⟩ = chips − d(I, I′) − d(Q, Q′) + j·(d(I, Q′) − d(Q, I′)).
/// </summary>
internal static class Overlap
{
    /// <summary>The squared magnitude of an inner product.</summary>
    public static int Of(int real, int imaginary) => (real * real) + (imaginary * imaginary);

    /// <summary>For each overlap that occurs, the mean number of neighbours of a codeword. Visits every pair.</summary>
    public static IEnumerable<(int Overlap, double Neighbours)> Spectrum(
        int chips,
        Column[] columns,
        Support[] supports,
        CancellationToken cancel
    )
    {
        // A pair's histogram bin is (chips − real part)·side + (chips + imaginary part). The bin is the sum of one term
        // for each column of the other codeword, so the work per pair does not depend on the code length.
        int side = (2 * chips) + 1;
        var pairs = new long[side * side];
        var onI = new int[columns.Length];
        var onQ = new int[columns.Length];
        int columnsSeen = 0;
        foreach ((int message, Support sent) in supports.Index())
        {
            cancel.ThrowIfCancellationRequested();
            columnsSeen = Math.Max(columnsSeen, sent.B + 1);
            FillTerms(chips, columns[sent.A], columns[sent.B], columns.AsSpan(0, columnsSeen), onI, onQ);
            CountPairs(supports.AsSpan(0, message), onI, onQ, pairs);
        }

        return from cell in Enumerable.Range(0, pairs.Length)
            where pairs[cell] > 0
            group pairs[cell] by Of(chips - (cell / side), (cell % side) - chips) into sameOverlap
            orderby sameOverlap.Key
            select (sameOverlap.Key, 2.0 * sameOverlap.Sum() / supports.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillTerms(int chips, Column i, Column q, ReadOnlySpan<Column> columns, int[] onI, int[] onQ)
    {
        int side = (2 * chips) + 1;
        for (int column = 0; column < columns.Length; column++)
        {
            int fromI = i.Distance(columns[column]);
            int fromQ = q.Distance(columns[column]);
            onI[column] = (fromI * side) + chips - fromQ;
            onQ[column] = (fromQ * side) + fromI;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountPairs(ReadOnlySpan<Support> others, int[] onI, int[] onQ, long[] pairs)
    {
        foreach (Support other in others)
            pairs[onI[other.A] + onQ[other.B]]++;
    }
}
