using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// Computes one block's correlations with a <see cref="LinearStructure"/> by a Walsh–Hadamard transform. The low bits
/// of a word select its lane. Each soft value enters its bin already multiplied by the signs that the transform's
/// levels for those low bits would give it, so the remaining levels never cross lanes.
/// </summary>
internal sealed unsafe class SingleWalshCorrelator<T, TWide> : SingleCorrelator
    where T : unmanaged
    where TWide : struct, ISimd<T>
{
    private readonly Mapping mapping;
    private readonly WalshTransform<T, TWide>[] transforms;

    // The I words, then the Q words from a vector boundary, then one vector of padding that copies may read.
    private readonly VectorArray<T> words;
    private readonly int firstOfQ;
    private readonly int vectors;

    // For each soft value: the vector that holds its bin, and its sign in each lane of that vector. The other rail's
    // 16-bit half of each lane is zero.
    private readonly int[] bins;
    private readonly VectorArray<T> signs;

    public SingleWalshCorrelator(Codebook book, LinearStructure structure)
    {
        mapping = book.Mapping;
        int Levels(int rail) => Math.Max(0, structure.WordBits(rail) - int.Log2(TWide.Count));
        firstOfQ = 1 << Levels(rail: 0);
        vectors = firstOfQ + (1 << Levels(rail: 1));
        words = new(vectors + 1);
        transforms = [new(Levels(rail: 0), vector => vector), new(Levels(rail: 1), vector => firstOfQ + vector)];
        bins = new int[2 * book.Chips];
        signs = new(bins.Length);
        for (int sample = 0; sample < bins.Length; sample++)
        {
            (int chip, int rail) = Math.DivRem(sample, 2);
            int check = structure.Check(rail, chip);
            bins[sample] = (rail * firstOfQ) + (check / TWide.Count);
            for (int lane = 0; lane < TWide.Count; lane++)
            {
                int flip = int.IsOddInteger(int.PopCount(check & lane)) ? -1 : 1;
                ((short*)(signs.First + sample))[(2 * lane) + rail] = (short)(flip * structure.Sign(rail, chip));
            }
        }
    }

    /// <summary>
    /// The estimated time per block, in units of one multiplication of <see cref="SignTableCorrelator{T, TWide}"/>.
    /// </summary>
    public static int Cost(Codebook book) =>
        100 + (6 * book.Chips) + (book.Columns * int.Log2(book.Columns) / 2 / TWide.Count) + (4 * book.Mapping.Groups);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(short* soft, int* output)
    {
        words.Slice(0, vectors).Clear();
        FillBins((int*)soft);
        foreach (WalshTransform<T, TWide> transform in transforms)
            transform.Run(words.First);
        PutInColumnOrder(output);
    }

    /// <summary>
    /// Copies whole vectors. A run shorter than a vector spills into the next run's space, which a later copy
    /// overwrites.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(int* from, int* to, nint count)
    {
        *(T*)to = *(T*)from;
        for (nint k = TWide.Count; k < count; k += TWide.Count)
            *(T*)(to + k) = *(T*)(from + k);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FillBins(int* chip)
    {
        T* sign = signs.First;
        T* first = words.First;
        int[] places = bins;
        for (int sample = 0; sample < places.Length; sample += 2, chip++, sign += 2)
        {
            T values = TWide.Broadcast(*chip);
            T* i = first + places[sample];
            T* q = first + places[sample + 1];
            *i = TWide.Add(*i, TWide.MultiplyAddPairs32(values, sign[0]));
            *q = TWide.Add(*q, TWide.MultiplyAddPairs32(values, sign[1]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void PutInColumnOrder(int* output)
    {
        nint iCount = 1 << mapping.IBits;
        nint qCount = 1 << mapping.QBits;
        int* u = (int*)words.First;
        int* v = (int*)(words.First + firstOfQ);
        for (int groups = mapping.Groups; groups > 0; groups--, u += iCount, v += qCount, output += iCount + qCount)
        {
            Copy(u, output, iCount);
            Copy(v, output + iCount, qCount);
        }
    }
}
