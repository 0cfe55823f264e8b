using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>Exact counts of ordered pairs of different messages, by how their codewords differ.</summary>
internal static class DistanceSpectrum
{
    /// <summary>
    /// Pair counts indexed by the number of I and Q signs that differ. The squared Euclidean distance is twice that
    /// number. The work depends on pairs of columns, not pairs of messages, so it is fast even at 16 bits.
    /// </summary>
    public static long[] BySigns(Mapping mapping, int chips, Column[] columns)
    {
        long[] pairs = mapping.Kind switch
        {
            MappingKind.Colex => ColexSpectrum(mapping, chips, columns),
            MappingKind.Grouped => GroupedSpectrum(mapping, chips, columns),
        };

        // The counts so far include each message paired with itself.
        pairs[0] -= mapping.Messages;
        return pairs;
    }

    /// <summary>
    /// Pair counts indexed by [chips that differ in exactly one rail, chips that differ in both rails], as the fading
    /// bound needs. Visits every pair of codewords.
    /// </summary>
    public static long[,] ByChips(int chips, (Column I, Column Q)[] codewords, CancellationToken cancel)
    {
        int words = (chips + 63) / 64;
        int side = chips + 1;

        // All codewords in one array, with each codeword's I and Q words interleaved.
        IEnumerable<ulong> Interleaved((Column I, Column Q) codeword) =>
            Enumerable.Range(0, words).SelectMany(word => new[] { codeword.I.Word(word), codeword.Q.Word(word) });
        ulong[] flat = [.. codewords.SelectMany(Interleaved)];
        var counts = new long[side * side];
        for (int start = 0; start < flat.Length; start += 2 * words)
        {
            cancel.ThrowIfCancellationRequested();
            CountNeighbours(flat.AsSpan(start, 2 * words), flat.AsSpan(0, start), side, counts);
        }

        var pairs = new long[side, side];
        for (int cell = 0; cell < counts.Length; cell++)
            pairs[cell / side, cell % side] = 2 * counts[cell];
        return pairs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountNeighbours(ReadOnlySpan<ulong> sent, ReadOnlySpan<ulong> others, int side, long[] counts)
    {
        for (int start = 0; start < others.Length; start += sent.Length)
        {
            int cell = 0;
            for (int word = 0; word < sent.Length; word += 2)
            {
                ulong i = sent[word] ^ others[start + word];
                ulong q = sent[word + 1] ^ others[start + word + 1];
                cell += (side * BitOperations.PopCount(i ^ q)) + BitOperations.PopCount(i & q);
            }

            counts[cell]++;
        }
    }

    /// <summary>
    /// The spectrum under colex. The I partners of a Q column are a prefix of the columns, so histograms over prefixes
    /// count the pairs.
    /// </summary>
    private static long[] ColexSpectrum(Mapping mapping, int chips, Column[] columns)
    {
        int used = mapping.Columns;
        int[] partners = [.. Enumerable.Range(0, used).Select(b => mapping.IPartners(b).Count)];
        var pairs = new long[(2 * chips) + 1];

        // below[j][d] counts the pairs at distance d between the first `length` columns and the first j columns.
        int[][] below = [.. Enumerable.Range(0, used).Select(_ => new int[chips + 1])];
        for (int length = 1; length < used; length++)
        {
            var row = new int[chips + 1];
            for (int j = 1; j < used; j++)
            {
                row[columns[length - 1].Distance(columns[j - 1])]++;
                for (int d = 0; d <= chips; d++)
                    below[j][d] += row[d];
            }

            for (int b = 1; b < used; b++)
            {
                if (partners[b] != length)
                    continue;
                for (int other = 1; other < used; other++)
                {
                    int onQ = columns[b].Distance(columns[other]);
                    int[] onI = below[partners[other]];
                    for (int d = 0; d <= chips; d++)
                        pairs[onQ + d] += onI[d];
                }
            }
        }

        return pairs;
    }

    /// <summary>
    /// The spectrum under grouped. For each two groups, it is the convolution of the distance histograms of their I
    /// columns and of their Q columns.
    /// </summary>
    private static long[] GroupedSpectrum(Mapping mapping, int chips, Column[] columns)
    {
        int size = mapping.GroupColumns;
        int iSize = 1 << mapping.IBits;
        var pairs = new long[(2 * chips) + 1];
        var onI = new SparseHistogram(chips);
        var onQ = new SparseHistogram(chips);
        for (int first = 0; first < mapping.Columns; first += size)
        {
            for (int second = 0; second <= first; second += size)
            {
                onI.Fill(columns.AsSpan(first, iSize), columns.AsSpan(second, iSize));
                onQ.Fill(columns.AsSpan(first + iSize, size - iSize), columns.AsSpan(second + iSize, size - iSize));
                int orders = first == second ? 1 : 2;
                foreach (int i in onI.Distances)
                {
                    foreach (int q in onQ.Distances)
                        pairs[i + q] += orders * onI.Pairs[i] * onQ.Pairs[q];
                }
            }
        }

        return pairs;
    }

    /// <summary>A distance histogram that also lists its nonzero bins, since small groups fill few bins.</summary>
    private sealed class SparseHistogram(int chips)
    {
        public long[] Pairs { get; } = new long[chips + 1];

        public List<int> Distances { get; } = [];

        public void Fill(ReadOnlySpan<Column> some, ReadOnlySpan<Column> others)
        {
            foreach (int distance in Distances)
                Pairs[distance] = 0;
            Distances.Clear();
            foreach (Column one in some)
            {
                foreach (Column other in others)
                {
                    int distance = one.Distance(other);
                    if (Pairs[distance] == 0)
                        Distances.Add(distance);
                    Pairs[distance]++;
                }
            }
        }
    }
}
