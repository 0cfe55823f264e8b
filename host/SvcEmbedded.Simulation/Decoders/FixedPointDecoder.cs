using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Decoders;

/// <summary>The fixed-point model's decoder, behind a gain stage and an ADC that rounds and clips.</summary>
/// <param name="book">The codebook.</param>
/// <param name="kind">The coherent decoder to run, or null for the blind decoder.</param>
/// <param name="conditions">The signal powers and the input level, which set the gain.</param>
internal sealed class FixedPointDecoder(Codebook book, DecoderKind? kind, ChannelConditions conditions) : BatchDecoder
{
    private readonly BlockDecoder? decoder = kind is DecoderKind known ? new(book, known) : null;
    private readonly BlindDecoder? blind = kind is null ? new(book) : null;
    private readonly float limit = book.Profile.SampleLimit;
    private readonly float yGain = (float)(
        book.Profile.SampleLimit * conditions.GainFor(conditions.SignalPower + conditions.NoisePower)
    );
    private readonly float hGain = (float)(
        book.Profile.SampleLimit * conditions.GainFor(1 + conditions.EstimateErrorPower)
    );
    private readonly bool estimateVaries = conditions.IsFading || conditions.EstimateErrorDb is not null;
    private readonly int length = 2 * BlockBatch.Blocks * book.Chips;
    private readonly VectorArray<short> quantised = new(2 * 2 * BlockBatch.Blocks * book.Chips);
    private bool hasEstimate;

    /// <summary>The quantised received samples of the last batch, as i0, q0, i1, q1, ….</summary>
    public Span<short> Y => quantised.Slice(0, length);

    /// <summary>The quantised channel estimate, laid out like <see cref="Y"/>. Zero under the blind decoder.</summary>
    public Span<short> H => quantised.Slice(length, length);

    public override void Decode(BlockBatch batch, Span<Decision> decisions)
    {
        Quantise(batch.Y, yGain, Y);
        if (blind is not null)
        {
            blind.DecodeBatch(Y, decisions);
            return;
        }

        if (estimateVaries || !hasEstimate)
            Quantise(batch.ChannelEstimate, hGain, H);
        hasEstimate = true;
        decoder!.DecodeBatch(Y, H, decisions);
    }

    private void Quantise(ComplexSamples samples, float gain, Span<short> pairs)
    {
        if (Floats512.IsSupported)
            Quantise<Floats512>(samples, gain, pairs);
        else
            Quantise<NativeFloats>(samples, gain, pairs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Quantise<T>(ComplexSamples samples, float gain, Span<short> pairs)
        where T : unmanaged, IFloats<T>
    {
        Span<T> i = samples.IAs<T>();
        Span<T> q = samples.QAs<T>();
        Span<T> output = MemoryMarshal.Cast<short, T>(pairs);
        T high = T.Fill(limit);
        T low = T.Fill(-limit);
        T scale = T.Fill(gain);

        // Adding 1.5·2^23 rounds to the nearest integer, and leaves it in the low bits of the float.
        T rounder = T.Fill(3f * (1 << 22));
        T lowHalf = T.Fill32(0xFFFF);
        for (int k = 0; k < output.Length; k++)
        {
            T roundedI = T.Clamp(i[k] * scale, low, high) + rounder;
            T roundedQ = T.Clamp(q[k] * scale, low, high) + rounder;
            output[k] = (roundedI & lowHalf) | T.ShiftLeft32(roundedQ, 16);
        }
    }
}
