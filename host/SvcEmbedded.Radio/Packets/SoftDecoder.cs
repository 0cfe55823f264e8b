using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Packets;

/// <summary>A message, and the probability that it was sent.</summary>
internal readonly record struct Guess(int Message, double Probability);

/// <summary>What one codeword's symbols say.</summary>
/// <param name="Guesses">The likeliest messages if a codeword is there, best first.</param>
/// <param name="Evidence">In nats, the evidence for any codeword against noise of any level.</param>
/// <param name="Noise">The power per chip that the best guess leaves.</param>
internal sealed record SoftDecision(Guess[] Guesses, double Evidence, double Noise)
{
    public int Message => Guesses[0].Message;

    /// <summary>The probability that a codeword is there and is the best guess, from even odds.</summary>
    public double Reliability => Guesses[0].Probability / (1 + Math.Exp(-Evidence));
}

/// <summary>
/// Weighs the messages of the next codeword along a track. The gain is the track's prediction, with its doubt about the
/// phase. The noise may have any level, since another packet may cover this codeword.
/// </summary>
internal sealed class SoftDecoder(Codebook book, IModulation modulation, Baseband residual, CodewordSpan span)
{
    // Before the messages are known, the noise is taken to be at least this fraction of the symbols' power.
    private const double MinRoughNoise = 0.1;

    // Rounding leaves about this fraction of a codeword's energy even where the fit is perfect.
    private const double MinResidual = 1e-7;

    // The weight of the predicted phase, in rad^−2, where nothing is known of it.
    private const double UniformPhaseWeight = 1 / Math.Tau;

    // A codeword with more than this multiple of the predicted power is a stronger sender's, which covers the track.
    private const double MaxPowerOverPredicted = 2.5;

    // In nats: the evidence where nothing can be seen. It is a little below 0, so that a walk does not turn there.
    private const double CoveredEvidence = -0.7;

    // Another packet's ramp or preamble is short, so the weights average the power over only so many chips each way.
    private const int WeightReach = 1;

    private readonly SymbolReader reader = new(residual, modulation, book.Chips);
    private readonly CodewordList list = new(book);
    private readonly Complex[] symbols = new Complex[modulation.SymbolsPerChip * book.Chips];
    private readonly short[] codeword = new short[2 * book.Chips];
    private readonly double logMessages = Math.Log(book.Mapping.Messages);

    private readonly double[] powers = new double[modulation.SymbolsPerChip * book.Chips];

    // The weighted symbols over the predicted gain, once for each sign. Those of Q are turned onto the real axis.
    private readonly Complex[] rails = new Complex[2 * book.Chips];

    /// <summary>The weights of the latest codeword's chips: low where something far louder lies on them.</summary>
    public ChipWeights Weights { get; } = new(book.Chips, WeightReach);

    /// <param name="state">The track at the near boundary of the codeword.</param>
    /// <param name="direction">1 where the codeword follows the boundary, and −1 where it ends there.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SoftDecision Decide(TrackState state, int direction)
    {
        double power = Read(state, direction);

        // On average over a codeword, the index turns the phase as a third of its bits would.
        double indexVariance = modulation.HasIndex ? state.IndexWalkVariance(rails.Length / 3.0) : 0;
        double phaseWeight = 1 / (state.PhaseVarianceAt(direction * book.Chips / 2.0) + indexVariance);
        double roughNoise = Math.Max(power - (2 * modulation.FilterGain), MinRoughNoise * power);
        double pilot = phaseWeight * roughNoise / 2;
        IReadOnlyList<(int Message, Complex Correlation, float Score)> found = list.Find(rails, (float)pilot);

        double noise = Noise(state, found[0].Correlation);
        if (found[0].Correlation.Power() > MaxPowerOverPredicted * rails.Length * rails.Length)
            return new SoftDecision([new Guess(found[0].Message, Probability: 0)], CoveredEvidence, noise);

        double energy = RailEnergy(found[0].Correlation + pilot);
        double[] logRatios = [.. found.Select(each => LogLikelihoodRatio(each.Correlation, energy, phaseWeight))];
        double top = Math.Max(logRatios.Max(), LogRatioOfUnlisted(energy));
        double sum = logRatios.Sum(ratio => Math.Exp(ratio - top)) + Math.Exp(LogRatioOfUnlisted(energy) - top);
        Guess[] guesses =
        [
            .. found
                .Select((each, rank) => new Guess(each.Message, Math.Exp(logRatios[rank] - top) / sum))
                .OrderByDescending(guess => guess.Probability),
        ];
        return new SoftDecision(guesses, top + Math.Log(sum) - logMessages, noise);
    }

    /// <summary>The power per chip that a known message leaves.</summary>
    public double NoiseWith(int message, TrackState state, int direction)
    {
        Read(state, direction);
        Transmitter.Encode(book, message, codeword);
        Complex correlation = 0;
        for (int k = 0; k < rails.Length; k++)
            correlation += Math.Sign(codeword[k]) * rails[k];
        return Noise(state, correlation);
    }

    /// <summary>Reads the rails. Returns the symbols' mean power, in units of the predicted gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Read(TrackState state, int direction)
    {
        double time = span.FirstPeak(state, direction);
        reader.Read(new BurstParameters(Message: 0, time, state.CyclesPerChip, Radio: default), block: null, symbols);
        double cycles = (state.Mean[TrackState.Phase] / Math.Tau) + (state.CyclesPerChip * (time - state.Reference));
        Complex ofI = Trig.Phasor(-cycles) / state.Amplitude;
        Complex ofQ = -Complex.ImaginaryOne * ofI;
        for (int k = 0; k < symbols.Length; k++)
            powers[k] = symbols[k].Power();
        Array.Sort(powers);
        Weights.Measure(symbols, floor: powers[powers.Length / 2], burstPower: 2 * state.Amplitude * state.Amplitude);

        double energy = 0;
        for (int k = 0; k < rails.Length; k++)
        {
            Complex rail = symbols[k * symbols.Length / rails.Length] * (k % 2 == 0 ? ofI : ofQ);
            rails[k] = Weights.At(k / 2) * rail;
            energy += Weights.At(k / 2) * rail.Power();
        }

        return energy / rails.Length;
    }

    /// <summary>The weighted energy of the rails' real parts, with the phase of a complex number undone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RailEnergy(Complex phase)
    {
        double energy = MinResidual;
        double size = Math.Max(phase.Power(), double.Epsilon);
        for (int k = 0; k < rails.Length; k++)
        {
            double along = (rails[k].Real * phase.Real) + (rails[k].Imaginary * phase.Imaginary);
            energy += along * along / (size * Weights.At(k / 2));
        }

        return energy;
    }

    /// <summary>The power per chip that a codeword of the predicted amplitude leaves.</summary>
    private double Noise(TrackState state, Complex correlation) =>
        Left(RailEnergy(correlation), Math.Sqrt(correlation.Power())) * state.Amplitude * state.Amplitude / book.Chips;

    /// <summary>What is left of the rails' energy without a codeword of the predicted amplitude.</summary>
    private double Left(double energy, double correlation) =>
        Math.Max(energy - (2 * correlation) + rails.Length, MinResidual * rails.Length);

    /// <summary>In nats, one codeword against noise alone. The phase is integrated out by Laplace's method.</summary>
    private double LogLikelihoodRatio(Complex correlation, double energy, double phaseWeight)
    {
        double size = Math.Sqrt(correlation.Power());
        double noise = Math.Max(Left(energy, size), MinRoughNoise * energy) / book.Chips;
        Complex phase = phaseWeight + (2 * correlation / noise);
        double posteriorWeight = Math.Sqrt(phase.Power());
        double inPhase = (correlation * Complex.Conjugate(phase)).Real / posteriorWeight;
        return (book.Chips * Math.Log(energy / Left(energy, inPhase)))
            - (phaseWeight * (1 - (phase.Real / posteriorWeight)))
            - (Math.Log(1 + (2 * size / noise / Math.Max(phaseWeight, UniformPhaseWeight))) / 2);
    }

    /// <summary>
    /// In nats, the sum of the likelihood ratios of the messages that are not on the list, as for random codewords. It
    /// counts where the noise is so strong that no list could hold the likely messages.
    /// </summary>
    private double LogRatioOfUnlisted(double energy)
    {
        if (book.Mapping.Messages <= CodewordList.MaxLength)
            return double.NegativeInfinity;
        double snr = rails.Length * book.Chips / energy;
        double shortfall = Math.Max(0, Math.Sqrt(snr) - Math.Sqrt(logMessages - Math.Log(CodewordList.MaxLength)));
        return logMessages + CoveredEvidence - (shortfall * shortfall);
    }
}
