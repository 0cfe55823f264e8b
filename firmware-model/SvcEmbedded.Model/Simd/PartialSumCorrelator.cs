using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// Computes the correlation stage from tables of partial sums, with one block per lane. The chips are split into runs
/// of 3 to 6. Each run's sum is tabulated for every sign pattern, and a correlation then costs one look-up per run.
/// </summary>
internal sealed unsafe class PartialSumCorrelator<T, TOps> : LaneCorrelator<T>
    where T : unmanaged
    where TOps : struct, ISimd<T>
{
    // The number of correlations summed in each round, to hide the latency of the additions.
    private const int SumsPerRound = OutputPadding;
    private const int L1CacheBytes = 24 << 10;
    private const int MinRunLength = 3;
    private const int MaxRunLength = 6;

    private readonly int chips;
    private readonly int runLength;
    private readonly int runs;
    private readonly int rounds;
    private readonly VectorArray<T> partial;

    // Byte offsets into the partial sums, by round, run and correlation.
    private readonly uint[] offsets;

    public PartialSumCorrelator(Codebook book)
    {
        chips = book.Chips;
        rounds = (book.CorrelationCount + SumsPerRound - 1) / SumsPerRound;
        runLength = RunLengths.MinBy(length => Cost(book, length));
        runs = (chips + runLength - 1) / runLength;
        partial = new((2 * runs) << runLength);
        offsets = new uint[rounds * runs * SumsPerRound];
        for (int k = 0; k < book.CorrelationCount; k++)
        {
            (int column, int rail) = book.ColumnAndRailAt(k);
            (int round, int place) = Math.DivRem(k, SumsPerRound);
            ReadOnlySpan<byte> signs = book.Matrix.Column(column);
            for (int run = 0; run < runs; run++)
            {
                int table = (2 * run) + rail;
                int lookUp = (((round * runs) + run) * SumsPerRound) + place;
                offsets[lookUp] = (uint)(((table << runLength) + Pattern(signs, run)) * sizeof(T));
            }
        }
    }

    private static IEnumerable<int> RunLengths => Enumerable.Range(MinRunLength, MaxRunLength - MinRunLength + 1);

    /// <summary>The estimated time per vector of blocks, in look-ups.</summary>
    public static int Cost(Codebook book) => RunLengths.Min(length => Cost(book, length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public override void Run(T* soft, T* output)
    {
        SumPatterns(soft);
        byte* sums = (byte*)partial.First;
        T* end = output + (rounds * SumsPerRound);
        nint perRound = runs * SumsPerRound;
        fixed (uint* first = offsets)
        {
            for (uint* at = first; output < end; output += SumsPerRound)
            {
                T c0 = default;
                T c1 = default;
                T c2 = default;
                T c3 = default;
                T c4 = default;
                T c5 = default;
                T c6 = default;
                T c7 = default;
                for (uint* last = at + perRound; at < last; at += SumsPerRound)
                {
                    c0 = TOps.Add(c0, *(T*)(sums + at[0]));
                    c1 = TOps.Add(c1, *(T*)(sums + at[1]));
                    c2 = TOps.Add(c2, *(T*)(sums + at[2]));
                    c3 = TOps.Add(c3, *(T*)(sums + at[3]));
                    c4 = TOps.Add(c4, *(T*)(sums + at[4]));
                    c5 = TOps.Add(c5, *(T*)(sums + at[5]));
                    c6 = TOps.Add(c6, *(T*)(sums + at[6]));
                    c7 = TOps.Add(c7, *(T*)(sums + at[7]));
                }

                output[0] = c0;
                output[1] = c1;
                output[2] = c2;
                output[3] = c3;
                output[4] = c4;
                output[5] = c5;
                output[6] = c6;
                output[7] = c7;
            }
        }
    }

    /// <summary>
    /// The cost of the stores and look-ups at a run length. It doubles if the tables outgrow the L1 cache.
    /// </summary>
    private static int Cost(Codebook book, int length)
    {
        int count = (book.Chips + length - 1) / length;
        int sums = (2 * count) << length;
        int work = (2 * sums) + (count * book.CorrelationCount);
        bool outgrowsCache = sums * sizeof(T) > L1CacheBytes;
        return outgrowsCache ? 2 * work : work;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Twice(T value) => TOps.Add(value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SumEight(T* sums, T first, T twice0, T twice1, T twice2)
    {
        SumFour(sums, first, twice0, twice1);
        SumFour(sums + 4, TOps.Subtract(first, twice2), twice0, twice1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SumFour(T* sums, T first, T twice0, T twice1)
    {
        T second = TOps.Subtract(first, twice0);
        sums[0] = first;
        sums[1] = second;
        sums[2] = TOps.Subtract(first, twice1);
        sums[3] = TOps.Subtract(second, twice1);
    }

    /// <summary>Extracts a run's sign bits from a packed column. The bits span at most two bytes.</summary>
    private int Pattern(ReadOnlySpan<byte> signs, int run)
    {
        (int first, int skipped) = Math.DivRem(run * runLength, 8);
        int next = first + 1 < signs.Length ? signs[first + 1] : 0;
        return ((signs[first] | (next << 8)) >> skipped) & ((1 << runLength) - 1);
    }

    /// <summary>
    /// Fills one table of sums per run and rail. A set bit in an entry's index means that the bit's chip is subtracted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SumPatterns(T* soft)
    {
        for (int table = 0; table < 2 * runs; table++)
        {
            int firstChip = (table >> 1) * runLength;
            int length = Math.Min(runLength, chips - firstChip);
            T* values = soft + (2 * firstChip) + (table & 1);
            T* sums = partial.First + (table << runLength);
            T all = values[0];
            for (int chip = 1; chip < length; chip++)
                all = TOps.Add(all, values[2 * chip]);

            // The first three chips' eight patterns come from registers. Each further chip doubles the table.
            T twice0 = Twice(values[0]);
            T twice1 = length > 1 ? Twice(values[2]) : default;
            T twice2 = length > 2 ? Twice(values[4]) : default;
            SumEight(sums, all, twice0, twice1, twice2);
            for (int chip = MinRunLength; chip < length; chip++)
            {
                T twice = Twice(values[2 * chip]);
                T* middle = sums + (1 << chip);
                for (T* from = sums, to = middle; from < middle; from += 8, to += 8)
                    SumEight(to, TOps.Subtract(*from, twice), twice0, twice1, twice2);
            }
        }
    }
}
