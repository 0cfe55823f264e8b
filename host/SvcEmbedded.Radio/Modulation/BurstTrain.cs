using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>Messages or packets as pulse-shaped bursts, with silence before, between and after them.</summary>
internal sealed class BurstTrain
{
    public const int DefaultGap = 100;
    public const double DefaultPeak = 0.9;

    private const int PieceSamples = 4096;
    private const int ChipsPerFifoByte = 8 / Msk.BitsPerChip;

    private readonly Codebook book;
    private readonly IReadOnlyList<int[]> bursts;
    private readonly Waveform waveform;
    private readonly BurstTiming timing;
    private readonly double amplitude;

    // In chips: no chip that is further from a sample changes the sample.
    private readonly int influence;

    // In chips: the silence at each end, and from one burst's start to the next burst's.
    private readonly long margin;
    private readonly long period;

    // A cache of the latest bursts' chips. It holds more bursts than the longest pulse can reach.
    private readonly (long Number, short[] Chips)[] encoded;

    /// <param name="book">The codebook.</param>
    /// <param name="bursts">The messages of each burst. There is at least one burst, and all are as long.</param>
    /// <param name="waveform">The modulation, the rates and the frequency.</param>
    /// <param name="gap">The length of each silence, in chips.</param>
    /// <param name="peak">The maximum magnitude of a sample, as a fraction of full scale.</param>
    public BurstTrain(Codebook book, IReadOnlyList<int[]> bursts, Waveform waveform, int gap, double peak)
    {
        waveform.Check();
        this.book = book;
        this.bursts = bursts;
        this.waveform = waveform;
        BurstChips = bursts[0].Length * book.Chips;
        timing = waveform.Modulation.Timing(BurstChips);
        int reach = waveform.Modulation.MatchedPulse.Reach;
        influence = reach + 1;
        amplitude = peak / waveform.Modulation.MaxAmplitude;
        margin = Math.Max(gap, reach);
        period = (long)timing.Length + gap;
        encoded = [.. Enumerable.Range(0, (2 * reach) + 1).Select(_ => (-1L, Array.Empty<short>()))];
        long chips = (2 * margin) + (bursts.Count * period) - gap;
        Samples = (long)Math.Ceiling(chips * waveform.SamplesPerChip);
    }

    public long Samples { get; }

    /// <summary>The number of chips in a burst, without guard bits.</summary>
    public int BurstChips { get; }

    /// <summary>The sample nearest to a burst's start.</summary>
    public long StartOf(int burst) => (long)Math.Round((margin + (burst * period)) * waveform.SamplesPerChip);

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
        for (long burst = first; burst < bursts.Count && burst * period <= last; burst++)
            AddSample(ChipsOf(burst), time - (burst * period), ref sum);

        bool needsMixing = waveform.OffsetHz != 0 && sum != 0;
        return amplitude * (needsMixing ? sum * Trig.Phasor(waveform.OffsetHz / waveform.SampleRate * index) : sum);
    }

    /// <summary>
    /// Modulates only the codewords near the time, so that a sample's cost does not grow with a packet's length. MSK's
    /// phase there depends on no earlier sign. Whole FIFO bytes are skipped, which leaves the last guard bits in place.
    /// </summary>
    private void AddSample(short[] chips, double time, ref Complex sum)
    {
        int CodewordAt(double when) => (int)Math.Clamp(when, 0, BurstChips - 1) / book.Chips;
        int from = CodewordAt(time - influence) * book.Chips / ChipsPerFifoByte * ChipsPerFifoByte;
        int to = (CodewordAt(time + influence) + 1) * book.Chips;
        waveform.Modulation.AddSample(chips.AsSpan((2 * from)..(2 * to)), time - from, ref sum);
    }

    private short[] ChipsOf(long burst)
    {
        ref (long Number, short[] Chips) slot = ref encoded[burst % encoded.Length];
        if (slot.Number != burst)
        {
            // With samples of 2 bits the amplitude is still 1, so the signs are always there.
            slot = (burst, Transmitter.EncodeRun(book, bursts[(int)burst]));
        }

        return slot.Chips;
    }
}
