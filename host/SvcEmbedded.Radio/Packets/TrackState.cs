using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Packets;

/// <summary>
/// What a Kalman filter knows of a sender at the boundary between two of its codewords. The filter walks from boundary
/// to boundary, in either direction.
/// </summary>
/// <param name="Reference">The boundary's nominal time, in chips. It moves by exactly one codeword a step.</param>
/// <param name="Mean">The estimate of each quantity, under the indices below.</param>
/// <param name="Covariance">The covariance of their errors.</param>
internal sealed record TrackState(double Reference, double[] Mean, SquareMatrix Covariance)
{
    /// <summary>The carrier's phase at the reference time, in radians.</summary>
    public const int Phase = 0;

    /// <summary>In radians per chip.</summary>
    public const int Frequency = 1;

    /// <summary>The modulation index minus 1/2.</summary>
    public const int IndexError = 2;

    /// <summary>The boundary's true time less the reference time, in chips.</summary>
    public const int Delay = 3;

    /// <summary>The natural logarithm of the gain's magnitude.</summary>
    public const int LogAmplitude = 4;

    /// <summary>The delay that each chip adds, by the error of the sender's clock.</summary>
    public const int ClockError = 5;

    public const int Size = 6;

    // Standard deviations before the first fit. The phase is unknown, and the frequency's is in steps of the grid.
    private const double StartPhase = 10;
    private const double StartFrequency = 0.6;
    private const double StartIndexError = 0.015;
    private const double StartDelay = 0.25;
    private const double StartLogAmplitude = 0.3;
    private const double StartClockError = 4e-4;

    // Standard deviations of the random change over one codeword, from phase noise, drift and fading. The frequency's
    // is in radians per codeword.
    private const double PhaseWalk = 0.25;
    private const double FrequencyWalk = 0.05;
    private const double DelayWalk = 0.003;
    private const double LogAmplitudeWalk = 0.05;

    public double Time => Reference + Mean[Delay];

    public double Amplitude => Math.Exp(Mean[LogAmplitude]);

    public double CyclesPerChip => Mean[Frequency] / Math.Tau;

    public RadioTraits Radio => new(Mean[IndexError], PreambleBits: 0, PreambleEndsHigh: false);

    /// <summary>The state at the start of a candidate's codeword.</summary>
    /// <param name="seed">The candidate.</param>
    /// <param name="boundary">Where its codeword starts, in chips.</param>
    /// <param name="chips">The number of chips in a codeword.</param>
    public static TrackState Of(Candidate seed, double boundary, int chips)
    {
        var mean = new double[Size];
        mean[Frequency] = Math.Tau * seed.Frequency;
        mean[LogAmplitude] = Math.Log(seed.Explained / (2 * chips)) / 2;
        var covariance = new SquareMatrix(Size);
        AddNoise(covariance, Phase, StartPhase);
        AddNoise(covariance, Frequency, StartFrequency * Math.Tau * Thresholds.FrequencyStep(chips));
        AddNoise(covariance, IndexError, StartIndexError);
        AddNoise(covariance, Delay, StartDelay);
        AddNoise(covariance, LogAmplitude, StartLogAmplitude);
        AddNoise(covariance, ClockError, StartClockError);
        return new TrackState(boundary, mean, covariance);
    }

    /// <summary>The variance of the phase that the index's error adds over so many bits of unknown tones.</summary>
    public double IndexWalkVariance(double bits) =>
        Math.PI * Math.PI * bits * ((Mean[IndexError] * Mean[IndexError]) + Covariance[IndexError, IndexError]);

    /// <summary>The variance of the carrier's phase at so many chips from the reference time.</summary>
    public double PhaseVarianceAt(double chips) =>
        Covariance[Phase, Phase]
        + (2 * chips * Covariance[Phase, Frequency])
        + (chips * chips * Covariance[Frequency, Frequency]);

    /// <summary>The state at the far boundary of a codeword.</summary>
    /// <param name="chips">The codeword's length, which is negative on the way back in time.</param>
    /// <param name="phasePerIndex">The derivative by the index of the codeword's turn in phase on that way.</param>
    /// <param name="phaseVariance">Further doubt about the phase, as where the codeword may be another.</param>
    public TrackState Across(int chips, double phasePerIndex, double phaseVariance)
    {
        double[] mean = [.. Mean];
        SquareMatrix covariance = Covariance.Times(1);
        void Shear(int target, int source, double factor)
        {
            mean[target] += factor * mean[source];
            covariance.Shear(target, source, factor);
        }

        Shear(Phase, Frequency, chips);
        Shear(Phase, IndexError, phasePerIndex);
        Shear(Delay, ClockError, chips);
        covariance[Phase, Phase] += phaseVariance;
        AddNoise(covariance, Phase, PhaseWalk);
        AddNoise(covariance, Frequency, FrequencyWalk / chips);
        AddNoise(covariance, Delay, DelayWalk);
        AddNoise(covariance, LogAmplitude, LogAmplitudeWalk);
        return new TrackState(Reference + chips, mean, covariance);
    }

    /// <summary>The state with half its weight, for a walk back over samples that it has already learnt from.</summary>
    public TrackState Reversed() => this with { Covariance = Covariance.Times(2) };

    private static void AddNoise(SquareMatrix covariance, int quantity, double deviation) =>
        covariance[quantity, quantity] += deviation * deviation;
}
