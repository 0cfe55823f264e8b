using System.Numerics;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Channels;

/// <summary>A plain FSK radio and its channel. It sends each byte from its top bit, whatever it holds.</summary>
/// <param name="Waveform">The rates and the frequency error. A chip is two bits.</param>
/// <param name="Bt">The Gaussian filter's bandwidth-time product, which is infinite for no filter.</param>
/// <param name="Index">The modulation index.</param>
/// <param name="SnrDb">The energy per chip over the noise density.</param>
/// <param name="GapChips">The time before, between and after the bursts.</param>
internal sealed record FskTransmission(Waveform Waveform, double Bt, double Index, double SnrDb, int GapChips)
{
    public const double DefaultSnrDb = 20;
    public const int DefaultGapChips = 500;

    // A burst is held in memory, at 16 bytes per sample.
    private const int MaxBurstSamples = 1 << 24;

    private double SamplesPerBit => Waveform.SamplesPerChip / Msk.BitsPerChip;

    private long GapSamples => (long)Math.Ceiling(GapChips * Waveform.SamplesPerChip);

    /// <summary>The capture's length, and its samples as I and Q interleaved, with 1 as full scale.</summary>
    public (long Samples, IEnumerable<ReadOnlyMemory<double>> Pieces) Send(
        IReadOnlyList<byte[]> bursts,
        ulong seed,
        CancellationToken cancel
    )
    {
        long longest = bursts.Max(SamplesOf);
        if (longest > MaxBurstSamples)
            throw new InputException(
                $"a burst has {longest} samples, but at most {MaxBurstSamples}: lower --sample-rate"
            );
        long samples = GapSamples + bursts.Sum(burst => SamplesOf(burst) + GapSamples);
        var channel = new AwgnChannel(Waveform.SamplesPerChip, new SeededRandom(seed));
        double scale = BurstTrain.DefaultPeak / channel.Peak(SnrDb);
        return (samples, channel.Pieces(Arrivals(bursts), samples, scale, cancel));
    }

    private long SamplesOf(byte[] burst) => (long)Math.Ceiling(8 * burst.Length * SamplesPerBit);

    private IEnumerable<Arrival> Arrivals(IEnumerable<byte[]> bursts)
    {
        var pulse = new PhasePulse(Bt);
        long first = GapSamples;
        foreach (byte[] burst in bursts)
        {
            var signal = new SampleBlock(first, Modulate(burst, pulse));
            yield return new Arrival(signal, SnrDb, Waveform.OffsetHz / Waveform.ChipRate);
            first = signal.End + GapSamples;
        }
    }

    private Complex[] Modulate(byte[] burst, PhasePulse pulse)
    {
        var tones = new int[8 * burst.Length];
        for (int bit = 0; bit < tones.Length; bit++)
            tones[bit] = (burst[bit / 8] & (0x80 >> (bit % 8))) != 0 ? 1 : -1;
        var phase = new FskPhase(pulse, tones);
        var samples = new Complex[SamplesOf(burst)];
        for (int k = 0; k < samples.Length; k++)
            samples[k] = Math.Sqrt(2) * Trig.Phasor(Index * phase.AdvanceTo(k / SamplesPerBit) / 2);
        return samples;
    }
}
