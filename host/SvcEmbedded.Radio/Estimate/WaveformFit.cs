using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// Fits the exact waveform of one message to the residual. The gain is the least-squares solution; the time, the
/// frequency and the modulation index move by Gauss-Newton steps.
/// </summary>
internal sealed class WaveformFit
{
    private const int MaxSteps = 6;
    private const double MaxTimeStep = 0.3;

    // The fit stops when a step would gain less than this much of the noise in a chip.
    private const double MinGain = 0.03;

    // The standard deviation of the index among radios, which steadies the estimate in noise, and the largest error.
    private const double IndexDeviation = 0.015;
    private const double MaxIndexError = 0.08;

    // The evidence that a preamble needs, in nats.
    private const double MinPreambleEvidence = 2.5;

    private readonly Codebook book;
    private readonly IModulation modulation;
    private readonly Baseband residual;
    private readonly BurstTiming timing;
    private readonly double maxFrequency;
    private readonly short[] codeword;

    // The window around the burst: the residual with the frequency undone, and the burst at unit gain.
    private readonly Complex[] received;
    private readonly Complex[] model;
    private readonly double[] phasePerIndex;
    private long first;
    private int length;
    private SampleGrid grid;

    /// <param name="book">The codebook.</param>
    /// <param name="modulation">The bursts' modulation.</param>
    /// <param name="residual">The baseband, less the other bursts.</param>
    /// <param name="maxFrequency">The largest frequency of a burst, in cycles per chip.</param>
    public WaveformFit(Codebook book, IModulation modulation, Baseband residual, double maxFrequency)
    {
        this.book = book;
        this.modulation = modulation;
        this.residual = residual;
        this.maxFrequency = maxFrequency;
        timing = modulation.Timing(book.Chips);
        Weights = new ChipWeights(book.Chips);
        codeword = new short[2 * book.Chips];
        int capacity = SamplesBetween(timing.Support.From - timing.MaxPreambleChips, timing.Support.To);
        (received, model, phasePerIndex) = (new Complex[capacity], new Complex[capacity], new double[capacity]);
    }

    /// <summary>The weights of the least squares.</summary>
    public ChipWeights Weights { get; }

    public BurstParameters Parameters { get; private set; }

    /// <summary>The complex gain. Its phase is that at the burst's time.</summary>
    public Complex Gain { get; private set; }

    /// <summary>The energy that the burst accounts for.</summary>
    public double Explained { get; private set; }

    /// <summary>
    /// The first sample of the fit. A preamble steadies the frequency, but is no evidence of a message.
    /// </summary>
    private int FirstFitted => grid.SampleAt(timing.Reliable.From - Parameters.Radio.PreambleChips);

    /// <summary>Finds the best fit near a start.</summary>
    /// <param name="start">The message, and the first guess at the rest.</param>
    /// <param name="noise">The rough power per chip of all but this burst.</param>
    public void Run(BurstParameters start, double noise)
    {
        Transmitter.Encode(book, start.Message, codeword);
        Parameters = start;
        for (int step = 1; ; step++)
        {
            Evaluate();
            if (step == MaxSteps || Explained == 0 || !TryStep(noise))
                return;
        }
    }

    /// <summary>
    /// Adds the preamble that explains the most energy before the burst, if there is evidence of one.
    /// </summary>
    /// <returns>Whether that has changed the preamble.</returns>
    public bool FindPreamble()
    {
        if (timing.MaxPreambleChips == 0)
            return false;
        RadioTraits best = Parameters.Radio with { PreambleBits = 0 };
        double bestEvidence = MinPreambleEvidence;
        Read(timing.Support.From - timing.MaxPreambleChips, timing.Support.From);
        foreach (bool endsHigh in (ReadOnlySpan<bool>)[false, true])
        {
            RadioTraits longest = best with
            {
                PreambleBits = Msk.BitsPerChip * timing.MaxPreambleChips,
                PreambleEndsHigh = endsHigh,
            };
            modulation.Render(codeword, longest, grid, model.AsSpan(0, length), phasePerIndex);
            (double before, double after) = (0, 0);
            int sample = grid.SampleAt(timing.Support.From);
            for (int bits = 1; bits <= longest.PreambleBits; bits++)
            {
                for (
                    int start = grid.SampleAt(timing.Support.From - ((double)bits / Msk.BitsPerChip));
                    sample > start;
                    sample--
                )
                {
                    before += received[sample - 1].Power();
                    after += (received[sample - 1] - (Gain * model[sample - 1])).Power();
                }

                // The fit counts one complex value per bit, so it holds for noise of any level, and for other bursts.
                double evidence = bits * Math.Log(before / after);
                if (evidence > bestEvidence)
                    (best, bestEvidence) = (longest with { PreambleBits = bits }, evidence);
            }
        }

        best = best.PreambleBits > 0 ? best : best with { PreambleEndsHigh = false };
        bool hasChanged = best != Parameters.Radio;
        Parameters = Parameters with { Radio = best };
        Evaluate();
        return hasChanged;
    }

    /// <summary>Undoes the phase by which a wrong modulation index has turned each symbol.</summary>
    public void UndoIndexError(Span<Complex> symbols)
    {
        double error = Parameters.Radio.IndexError;
        for (int k = 0; error != 0 && k < symbols.Length; k++)
            symbols[k] *= Trig.Phasor(
                -error * phasePerIndex[grid.SampleAt((double)k / modulation.SymbolsPerChip)] / Math.Tau
            );
    }

    /// <summary>The fitted burst, as baseband samples.</summary>
    public SampleBlock Waveform()
    {
        Complex[] samples = model[..length];
        Trig.Rotate(
            samples,
            Parameters.Frequency / grid.SamplesPerChip,
            Gain * Trig.Phasor(Parameters.Frequency * grid.FirstTime)
        );
        return new SampleBlock(first, samples);
    }

    // One sample more on each side serves the derivative, and one more the rounding of the start.
    private int SamplesBetween(double from, double to) => (int)Math.Ceiling((to - from) * residual.SamplesPerChip) + 4;

    /// <summary>
    /// Reads the residual between two times, in chips from the burst's time, and undoes the frequency.
    /// </summary>
    private void Read(double from, double to)
    {
        int rate = residual.SamplesPerChip;
        first = (long)Math.Floor((Parameters.Time + from) * rate) - 1;
        length = SamplesBetween(from, to);
        grid = new SampleGrid(((double)first / rate) - Parameters.Time, rate);
        Span<Complex> window = received.AsSpan(0, length);
        residual.Samples.CopyTo(first, window);
        Trig.Rotate(window, -Parameters.Frequency / rate, Trig.Phasor(-Parameters.Frequency * grid.FirstTime));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate()
    {
        Read(timing.Support.From - Parameters.Radio.PreambleChips, timing.Support.To);
        modulation.Render(codeword, Parameters.Radio, grid, model.AsSpan(0, length), phasePerIndex);
        Complex correlation = 0;
        double energy = 0;
        double weightedEnergy = 0;
        int firstOwn = grid.SampleAt(timing.Reliable.From);
        for (int k = FirstFitted, end = grid.SampleAt(timing.Reliable.To); k < end; k++)
        {
            double weight = Weights.At(grid.TimeOf(k));
            correlation += weight * received[k] * Complex.Conjugate(model[k]);
            weightedEnergy += weight * model[k].Power();
            energy += k >= firstOwn ? model[k].Power() : 0;
        }

        Gain = correlation / weightedEnergy;
        Explained = Gain.Power() * energy / grid.SamplesPerChip;
    }

    /// <summary>
    /// Takes one Gauss-Newton step. Returns false, and stays, where the step would gain next to nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryStep(double noise)
    {
        // The frequency and the index both turn the phase, so they are fitted together to the phase errors.
        var phaseErrors = default(TwoSlopeRegression);
        double timeGradient = 0;
        double timeCurvature = 0;
        Complex inverseGain = 1 / Gain;
        for (int k = FirstFitted, end = grid.SampleAt(timing.Reliable.To); k < end; k++)
        {
            double weight = Weights.At(grid.TimeOf(k));
            Complex weightedError = weight * ((received[k] * inverseGain) - model[k]);
            Complex slope = (model[k + 1] - model[k - 1]) * (0.5 * grid.SamplesPerChip);
            timeGradient -= (weightedError * Complex.Conjugate(slope)).Real;
            timeCurvature += weight * slope.Power();
            double weightedPhaseError = (weightedError * Complex.Conjugate(model[k])).Imaginary;
            phaseErrors.Add(Math.Tau * grid.TimeOf(k), phasePerIndex[k], weight * model[k].Power(), weightedPhaseError);
        }

        // These sums are in units of the burst's gain, so the noise is brought to the same units.
        double scaledNoise = Math.Max(noise, 1e-9 * Explained) * grid.SamplesPerChip / Gain.Power();
        double indexStiffness = scaledNoise / (2 * IndexDeviation * IndexDeviation);
        RadioTraits radio = Parameters.Radio;
        (double frequencyStep, double indexStep, double gain) = phaseErrors.Solve(indexStiffness, -radio.IndexError);
        double timeStep = timeGradient / timeCurvature;
        if (!(gain + (timeStep * timeGradient) > MinGain * scaledNoise))
            return false;

        double maxFrequencyStep = Thresholds.FrequencyStep(book.Chips);
        double frequency = Parameters.Frequency + Math.Clamp(frequencyStep, -maxFrequencyStep, maxFrequencyStep);
        Parameters = Parameters with
        {
            Time = Parameters.Time + Math.Clamp(timeStep, -MaxTimeStep, MaxTimeStep),
            Frequency = Math.Clamp(frequency, -maxFrequency, maxFrequency),
            Radio = radio with { IndexError = Math.Clamp(radio.IndexError + indexStep, -MaxIndexError, MaxIndexError) },
        };
        return true;
    }
}
