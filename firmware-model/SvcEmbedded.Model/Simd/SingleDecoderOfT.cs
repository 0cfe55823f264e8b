using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>The SIMD version of <see cref="Stages"/> for one block.</summary>
internal sealed unsafe class SingleDecoder<T, TNarrow, TWide> : SingleDecoder
    where T : unmanaged
    where TNarrow : struct, ISimd<T>
    where TWide : struct, ISimd<T>
{
    private readonly Profile profile;
    private readonly SingleCorrelator correlator;
    private readonly SingleSearch search;

    // The number of vectors that hold a block. The samples past the block's end stay zero, so they change no stage.
    private readonly int vectors;
    private readonly VectorArray<T> inputs;

    // The matched stage, as alternating vectors of I values and of Q values.
    private readonly VectorArray<T> rails;

    public SingleDecoder(Codebook book, DecoderKind kind)
    {
        profile = book.Profile;
        vectors = (book.Chips + TWide.Count - 1) / TWide.Count;
        inputs = new(2 * vectors);
        rails = new(2 * vectors);
        correlator = SingleCorrelator.For<T, TWide>(book);
        search = SingleSearch.For<T, TWide>(book, kind);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Decision Decode(ReadOnlySpan<short> y, ReadOnlySpan<short> h, BlockStages stages)
    {
        y.CopyTo(new Span<short>(inputs.First, vectors * TNarrow.Count));
        h.CopyTo(new Span<short>(inputs.First + vectors, vectors * TNarrow.Count));
        fixed (int* matched = stages.Matched)
        fixed (short* soft = stages.Soft)
        fixed (int* correlation = stages.Correlation)
        {
            int largest = Matched((T*)matched);
            stages.Shift = Stages.Shift(new ReadOnlySpan<int>(in largest), profile.SoftBits);
            uint total = Soft(stages.Shift, (T*)soft);
            correlator.Run(soft, correlation);
            (int message, int metric) = search.Run(correlation);
            int confidence = Stages.Confidence(metric, total);
            GC.KeepAlive(this);
            return new Decision(message, metric, confidence, confidence < profile.ErasureThreshold);
        }
    }

    /// <summary>Computes the matched stage, and returns its maximum magnitude.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Matched(T* output)
    {
        T high = TNarrow.Broadcast(profile.SampleLimit);
        T low = TNarrow.Broadcast(-profile.SampleLimit);
        T largest = default;
        T* railPair = rails.First;
        for (nint k = 0; k < vectors; k++, railPair += 2, output += 2)
        {
            T y = TNarrow.Min(TNarrow.Max(inputs.First[k], low), high);
            T h = TNarrow.Min(TNarrow.Max(inputs.First[vectors + k], low), high);
            TWide.Matched32(y, h, out T i, out T q);
            railPair[0] = i;
            railPair[1] = q;
            TWide.Interleave32(i, q, out output[0], out output[1]);
            largest = TWide.Max(largest, TWide.Max(TWide.Abs(i), TWide.Abs(q)));
        }

        return TWide.HorizontalMax32(largest);
    }

    /// <summary>Computes the soft stage, and returns the sum of its magnitudes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private uint Soft(int shift, T* output)
    {
        // Each value is capped first, so that adding the rounding offset cannot overflow.
        T half = TWide.Broadcast(profile.Rounding == Rounding.Nearest ? (1 << shift) >> 1 : 0);
        T cap = TWide.Subtract(TWide.Broadcast(int.MaxValue), half);
        T high = TWide.Broadcast(profile.SoftLimit);
        T low = TWide.Broadcast(-profile.SoftLimit);
        T total = default;
        T* railPair = rails.First;
        for (nint k = 0; k < vectors; k++, railPair += 2)
        {
            T i = TWide.ShiftRight32(TWide.Add(TWide.Min(railPair[0], cap), half), shift);
            T q = TWide.ShiftRight32(TWide.Add(TWide.Min(railPair[1], cap), half), shift);
            i = TWide.Min(TWide.Max(i, low), high);
            q = TWide.Min(TWide.Max(q, low), high);
            output[k] = TWide.Add(TWide.And(i, TWide.Broadcast(ushort.MaxValue)), TWide.ShiftLeft32(q, 16));
            total = TWide.Add(total, TWide.Add(TWide.Abs(i), TWide.Abs(q)));
        }

        return (uint)TWide.HorizontalSum32(total);
    }
}
