using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// Takes turns between deciding the message, by the fixed-point blind decoder, and moving the time and the frequency
/// to where that message's codeword fits best.
/// </summary>
/// <param name="book">The codebook.</param>
/// <param name="thresholds">They say when a fit is beyond doubt.</param>
/// <param name="range">The frequencies that a burst may have, in turns a chip.</param>
internal sealed class BurstEstimator(Codebook book, Thresholds thresholds, (double Least, double Most) range)
{
    private const int MaxDecisions = 3;

    // Rounding leaves about this share of the energy even where the fit is perfect.
    private const double MinResidual = 1e-7;

    // The steps of the climb, as shares of the grid's. The wide one is taken again while the peak lies beyond it.
    private const double WideStep = 0.5;
    private const double FineStep = 0.15;
    private const int MaxWideSteps = 4;

    private readonly BlindDecoder decoder = new(book);
    private readonly Complex[] chips = new Complex[book.Chips];
    private readonly short[] samples = new short[2 * book.Chips];
    private readonly short[] codeword = new short[2 * book.Chips];

    /// <summary>Null where the lead is a fit that is known already.</summary>
    public BurstEstimate? Refine(Candidate lead, List<BurstEstimate> known)
    {
        (Band band, double time, double frequency, _, _) = lead;
        if (IsKnown(lead, known, message: null))
            return null;
        Decision decision = Decide(band, time, frequency);
        if (IsKnown(lead, known, decision.Message))
            return null;
        for (int round = 1; round <= MaxDecisions; round++)
        {
            int message = decision.Message;
            Transmitter.Encode(book, message, codeword);
            (time, frequency) = Climb(band, time, frequency);
            decision = Decide(band, time, frequency);
            if (decision.Message == message)
                break;
        }

        Transmitter.Encode(book, decision.Message, codeword);
        double energy = 0;
        foreach (Complex chip in chips)
            energy += chip.Power();
        double explained = Explained(frequency: 0);
        var residual = new NoiseEnergy(
            Math.Max(energy - explained, MinResidual * energy),
            Math.Max(1, chips.Length - 1)
        );
        return new BurstEstimate(band, time, frequency, decision, explained, residual, NarrowbandTest.Evidence(chips));
    }

    /// <summary>Where a parabola through three heights peaks, in steps from the middle one, and at most one.</summary>
    private static double Peak(double before, double middle, double after)
    {
        double curve = before + after - (2 * middle);
        return curve < 0 ? Math.Clamp((before - after) / (2 * curve), -1, 1) : Math.Sign(after - before);
    }

    /// <summary>Whether a better fit is beside the lead, and either has this message or is beyond doubt.</summary>
    private bool IsKnown(Candidate lead, List<BurstEstimate> known, int? message)
    {
        foreach (BurstEstimate fit in known)
        {
            double apart = fit.Band.Centre + fit.Frequency - lead.Band.Centre - lead.Frequency;
            bool isNear = Math.Abs(fit.Time - lead.Time) < 1 && Math.Abs(apart) * book.Chips < 1;
            bool isBetter = isNear && fit.Explained >= lead.Explained;
            if (isBetter && (fit.Decision.Message == message || fit.OwnEvidence >= thresholds.Alone))
                return true;
        }

        return false;
    }

    private (double Time, double Frequency) Climb(Band band, double time, double frequency)
    {
        double At(double start)
        {
            band.ChipsAt(start, chips);
            return Explained(frequency);
        }

        // Returns whether the peak was within the step.
        bool Step(double share)
        {
            double timeStep = share / MatchedFilter.OutputsPerChip;
            double later = Peak(At(time - timeStep), At(time), At(time + timeStep));
            time += timeStep * later;

            double middle = At(time);
            double step = share * Thresholds.FrequencyStep(book.Chips);
            double higher = Peak(Explained(frequency - step), middle, Explained(frequency + step));
            frequency = Math.Clamp(frequency + (step * higher), range.Least - band.Centre, range.Most - band.Centre);
            return Math.Abs(later) < 1 && Math.Abs(higher) < 1;
        }

        bool hasArrived = false;
        for (int count = 0; count < MaxWideSteps && !hasArrived; count++)
            hasArrived = Step(WideStep);
        Step(FineStep);
        return (time, frequency);
    }

    /// <summary>The energy in the chips that the codeword at this frequency accounts for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Explained(double frequency)
    {
        // Horner's rule, from the last chip.
        Complex turn = Trig.Phasor(-frequency);
        Complex sum = 0;
        for (int chip = chips.Length - 1; chip >= 0; chip--)
            sum = (sum * turn) + (chips[chip] * new Complex(codeword[2 * chip], -codeword[(2 * chip) + 1]));
        double amplitude = book.Profile.Amplitude;
        return sum.Power() / (2 * chips.Length * amplitude * amplitude);
    }

    /// <summary>Leaves the chips with their frequency undone, and gives them to the decoder at full scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Decision Decide(Band band, double time, double frequency)
    {
        band.ChipsAt(time, chips);
        Complex step = Trig.Phasor(-frequency);
        Complex turn = 1;
        double peak = float.Epsilon;
        foreach (ref Complex chip in chips.AsSpan())
        {
            chip *= turn;
            turn *= step;
            peak = double.MaxNative(peak, double.MaxNative(Math.Abs(chip.Real), Math.Abs(chip.Imaginary)));
        }

        double scale = book.Profile.SampleLimit / peak;
        for (int chip = 0; chip < chips.Length; chip++)
        {
            samples[2 * chip] = (short)Math.Round(scale * chips[chip].Real);
            samples[(2 * chip) + 1] = (short)Math.Round(scale * chips[chip].Imaginary);
        }

        return decoder.Decode(samples);
    }
}
