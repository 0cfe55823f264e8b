using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>A scheme whose codewords are (c_a + j·c_b)/√2 for two ±1 sequences out of a list.</summary>
internal abstract class QpskScheme : Scheme
{
    public static readonly double Amplitude = Math.Sqrt(0.5);

    private readonly Support[] supports;

    // Each sequence is stored twice: as floats padded to whole vectors for encoding, and as sign bits for distances.
    private readonly int stride;
    private readonly VectorArray<float> samples;
    private readonly int words;
    private readonly ulong[] packed;

    protected QpskScheme(int bits, IReadOnlyList<int[]> sequences, Func<int, Support> support)
        : base(bits, sequences[0].Length)
    {
        supports = [.. Enumerable.Range(0, Messages).Select(support)];
        stride = (Chips + ComplexSamples.Lanes - 1) / ComplexSamples.Lanes * ComplexSamples.Lanes;
        words = (Chips + 63) / 64;
        samples = new(sequences.Count * stride);
        packed = new ulong[sequences.Count * words];
        foreach ((int index, int[] signs) in sequences.Index())
        {
            Span<float> sequence = samples.Slice(index * stride, Chips);
            for (int chip = 0; chip < Chips; chip++)
            {
                sequence[chip] = (float)(signs[chip] * Amplitude);
                packed[(index * words) + (chip / 64)] |= (signs[chip] < 0 ? 1UL : 0) << (chip % 64);
            }
        }
    }

    /// <summary>The two sequences of each message.</summary>
    public ReadOnlySpan<Support> Supports => supports;

    public override void Encode(ReadOnlySpan<ushort> messages, ComplexSamples x)
    {
        if (Floats512.IsSupported)
            Encode<Floats512>(messages, x);
        else
            Encode<NativeFloats>(messages, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ComputeBhattacharyya(int sent, Bhattacharyya bhattacharyya, Span<double> row)
    {
        int sentA = supports[sent].A * words;
        int sentB = supports[sent].B * words;
        for (int message = 0; message < supports.Length; message++)
        {
            int a = supports[message].A * words;
            int b = supports[message].B * words;
            int one = 0;
            int both = 0;
            for (int word = 0; word < words; word++)
            {
                ulong i = packed[sentA + word] ^ packed[a + word];
                ulong q = packed[sentB + word] ^ packed[b + word];
                one += BitOperations.PopCount(i ^ q);
                both += BitOperations.PopCount(i & q);
            }

            row[message] = bhattacharyya.OfQpsk(one, both);
        }
    }

    /// <summary>The <see cref="Overlap"/> of two messages' codewords.</summary>
    public int OverlapOf(int message, int other)
    {
        (int a, int b) = supports[message];
        (int c, int d) = supports[other];
        return Overlap.Of(Chips - Distance(a, c) - Distance(b, d), Distance(a, d) - Distance(b, c));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Distance(int sequence, int other)
    {
        int distance = 0;
        for (int word = 0; word < words; word++)
            distance += BitOperations.PopCount(packed[(sequence * words) + word] ^ packed[(other * words) + word]);
        return distance;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T At<T>(ref float first, nuint offset) =>
        ref Unsafe.As<float, T>(ref Unsafe.Add(ref first, offset));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Encode<T>(ReadOnlySpan<ushort> messages, ComplexSamples x)
        where T : unmanaged, IFloats<T>
    {
        // Whole vectors overshoot a block, into the next one or into the spare vector that ends the samples.
        ArgumentOutOfRangeException.ThrowIfLessThan(x.Length, messages.Length * Chips);
        ref float i = ref x.I[0];
        ref float q = ref x.Q[0];
        ref float source = ref samples.Slice(0, 1)[0];
        nuint chips = (nuint)Chips;
        nuint length = (nuint)stride;
        nuint first = 0;
        foreach (ushort message in messages)
        {
            Support support = supports[message];
            ref float a = ref Unsafe.Add(ref source, (nuint)support.A * length);
            ref float b = ref Unsafe.Add(ref source, (nuint)support.B * length);
            for (nuint chip = 0; chip < chips; chip += (nuint)T.Count)
            {
                At<T>(ref i, first + chip) = At<T>(ref a, chip);
                At<T>(ref q, first + chip) = At<T>(ref b, chip);
            }

            first += chips;
        }
    }
}
