using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>Messages as pulse-shaped bursts, with silence before, between and after them.</summary>
internal sealed class BurstTrain
{
    public const int DefaultGap = 100;
    public const double DefaultPeak = 0.9;

    private const int PieceSamples = 4096;

    private readonly Codebook book;
    private readonly IReadOnlyList<int> messages;
    private readonly Waveform waveform;
    private readonly BurstTiming timing;
    private readonly double amplitude;

    // In chips: the silence at each end, and from one burst's start to the next burst's.
    private readonly long margin;
    private readonly long period;

    // A cache of the latest codewords. It holds more bursts than the longest pulse can reach.
    private readonly (long Number, short[] Chips)[] encoded;

    /// <param name="book">The codebook.</param>
    /// <param name="messages">At least one message.</param>
    /// <param name="waveform">The modulation, the rates and the frequency.</param>
    /// <param name="gap">The length of each silence, in chips.</param>
    /// <param name="peak">The maximum magnitude of a sample, as a fraction of full scale.</param>
    public BurstTrain(Codebook book, IReadOnlyList<int> messages, Waveform waveform, int gap, double peak)
    {
        waveform.Check();
        this.book = book;
        this.messages = messages;
        this.waveform = waveform;
        timing = waveform.Modulation.Timing(book.Chips);
        int reach = waveform.Modulation.MatchedPulse.Reach;
        amplitude = peak / waveform.Modulation.MaxAmplitude;
        margin = Math.Max(gap, reach);
        period = (long)timing.Length + gap;
        encoded = [.. Enumerable.Range(0, (2 * reach) + 1).Select(_ => (-1L, new short[2 * book.Chips]))];
        long chips = (2 * margin) + (messages.Count * period) - gap;
        Samples = (long)Math.Ceiling(chips * waveform.SamplesPerChip);
    }

    public long Samples { get; }

    /// <summary>Each message, and the sample nearest to its burst's start.</summary>
    public IEnumerable<(long Sample, int Message)> Bursts =>
        messages.Select((message, i) => ((long)Math.Round((margin + (i * period)) * waveform.SamplesPerChip), message));

    /// <summary>All the samples, as I and Q interleaved. Each piece lasts until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Pieces(CancellationToken cancel)
    {
        var values = new double[2 * PieceSamples];
        for (long first = 0; first < Samples; first += PieceSamples)
        {
            cancel.ThrowIfCancellationRequested();
            int count = (int)Math.Min(PieceSamples, Samples - first);
            for (int i = 0; i < count; i++)
            {
                Complex sample = SampleAt(first + i);
                values[2 * i] = sample.Real;
                values[(2 * i) + 1] = sample.Imaginary;
            }

            yield return values.AsMemory(0, 2 * count);
        }
    }

    private Complex SampleAt(long index)
    {
        double time = (index / waveform.SamplesPerChip) - margin + timing.Start;
        long first = Math.Max(0, (long)Math.Ceiling((time - timing.Support.To) / period));
        double last = time - timing.Support.From;
        Complex sum = 0;
        for (long burst = first; burst < messages.Count && burst * period <= last; burst++)
            waveform.Modulation.AddSample(ChipsOf(burst), time - (burst * period), ref sum);

        bool needsMixing = waveform.OffsetHz != 0 && sum != 0;
        return amplitude * (needsMixing ? sum * Trig.Phasor(waveform.OffsetHz / waveform.SampleRate * index) : sum);
    }

    private short[] ChipsOf(long burst)
    {
        ref (long Number, short[] Chips) slot = ref encoded[burst % encoded.Length];
        if (slot.Number != burst)
        {
            // With samples of 2 bits the amplitude is still 1, so the signs are always there.
            Transmitter.Encode(book, messages[(int)burst], slot.Chips);
            slot.Number = burst;
        }

        return slot.Chips;
    }
}
