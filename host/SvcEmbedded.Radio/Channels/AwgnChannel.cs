using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Channels;

/// <summary>A burst as it reaches the receiver.</summary>
/// <param name="Signal">The transmitter's samples, of mean power 2. The channel changes them in place.</param>
/// <param name="SnrDb">The energy per chip over the noise density.</param>
/// <param name="Frequency">In cycles per chip, from the capture's centre.</param>
internal sealed record Arrival(SampleBlock Signal, double SnrDb, double Frequency);

/// <summary>Gives each burst its level, its frequency and a random phase, and adds white Gaussian noise.</summary>
/// <param name="samplesPerChip">The capture's rate.</param>
/// <param name="random">The source of the phases and the noise.</param>
internal sealed class AwgnChannel(double samplesPerChip, SeededRandom random)
{
    private const int PieceSamples = 4096;
    private const double SignalPower = 2;

    // I or Q of the noise passes this many standard deviations in under one sample of a million.
    private const double NoisePeakDeviations = 5;

    /// <summary>The level that I and Q hardly ever pass, with one burst of constant envelope, before scaling.</summary>
    public double Peak(double snrDb) => Amplitude(snrDb) + (NoisePeakDeviations * Math.Sqrt(samplesPerChip / 2));

    /// <summary>The capture, as I and Q interleaved. Each piece lasts until the next is asked for.</summary>
    /// <param name="arrivals">The bursts, in order of their first samples. They may overlap.</param>
    /// <param name="samples">The capture's length.</param>
    /// <param name="scale">Multiplies every sample. At 1, the noise has unit power in one chip rate.</param>
    /// <param name="cancel">Stops the capture.</param>
    public IEnumerable<ReadOnlyMemory<double>> Pieces(
        IEnumerable<Arrival> arrivals,
        long samples,
        double scale,
        CancellationToken cancel
    )
    {
        var values = new double[2 * PieceSamples];
        List<SampleBlock> onAir = [];
        using IEnumerator<Arrival> next = arrivals.GetEnumerator();
        bool hasNext = next.MoveNext();
        for (long first = 0; first < samples; first += PieceSamples)
        {
            cancel.ThrowIfCancellationRequested();
            int count = (int)Math.Min(PieceSamples, samples - first);
            for (; hasNext && next.Current.Signal.First < first + count; hasNext = next.MoveNext())
                onAir.Add(Propagate(next.Current));
            onAir.RemoveAll(burst => burst.End <= first);
            Fill(MemoryMarshal.Cast<double, Complex>(values.AsSpan(0, 2 * count)), first, onAir, scale);
            yield return values.AsMemory(0, 2 * count);
        }
    }

    // Rounding to single precision hides the last digits of Math.Pow and Math.Log, which differ between platforms.
    private static double Amplitude(double snrDb) => (float)Math.Pow(10, snrDb / 20);

    private SampleBlock Propagate(Arrival arrival)
    {
        Complex gain = Amplitude(arrival.SnrDb) / Math.Sqrt(SignalPower) * Trig.Phasor(random.NextDouble());
        Trig.Rotate(arrival.Signal.Samples, arrival.Frequency / samplesPerChip, gain);
        return arrival.Signal;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Span<Complex> piece, long first, List<SampleBlock> onAir, double scale)
    {
        foreach (ref Complex sample in piece)
            sample = scale * NoiseSample();
        foreach (SampleBlock burst in onAir)
        {
            long end = Math.Min(burst.End, first + piece.Length);
            for (long index = Math.Max(first, burst.First); index < end; index++)
                piece[(int)(index - first)] += scale * burst[index];
        }
    }

    /// <summary>Marsaglia's polar method. The mean power is the number of samples per chip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex NoiseSample()
    {
        while (true)
        {
            var point = new Complex((2 * random.NextDouble()) - 1, (2 * random.NextDouble()) - 1);
            double power = point.Power();
            if (power is > 0 and < 1)
                return point * Math.Sqrt(-samplesPerChip * (float)Math.Log(power) / power);
        }
    }
}
