using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// The receiver's thresholds, from the probability that noise passes them. Evidence is in nats: noise gives one
/// codeword at one time and frequency more than x nats with probability e^−x. No threshold depends on the capture's
/// level.
/// </summary>
internal sealed class Thresholds
{
    /// <summary>A burst halfway between the grid's points shows this fraction of its energy.</summary>
    public const double MinGridFraction = 0.72;

    /// <summary>Subtraction leaves at least this fraction of a burst. A weaker candidate there is residue.</summary>
    public const double MinFractionOfNeighbour = 1e-4;

    /// <summary>A weaker copy of a burst within so many chips may be its echo.</summary>
    public const double MaxEchoDelay = 8;

    // How often noise has the minimum fraction and the sure fraction, per chip of one band.
    private const double MinFractionRate = 0.4;
    private const double SureFractionRate = 2e-3;

    // How often noise has each of these amounts of evidence, per chip.
    private const double PlausibleRate = 0.3;
    private const double WorthSubtractingRate = 1e-3;
    private const double InGroupRate = 1e-4;
    private const double ConvincingRate = 1e-5;
    private const double DistortedRate = 1e-6;

    // Real noise has heavier tails than Gaussian noise, so the thresholds aim at this fraction of the rate that is
    // asked.
    private const double Safety = 1.0 / 20;

    // In nats. Interference is less even than noise, so a burst that is judged on its own chips must show more.
    private const double AloneMargin = 1.5;
    private const double OddNoiseDiscount = 5;

    // In standard deviations: how much quieter than usual the noise in a burst may be before the gate misses the burst.
    // A costly search gets a smaller margin, so that noise opens the gate less often. The cost is in additions of a
    // column's chip per chip of capture, and this much of it takes one standard deviation off the margin.
    private const double MaxGateMargin = 2.5;
    private const double MinGateMargin = 1.25;
    private const double CostPerDeviation = 3e7;

    private readonly double rmsBandwidth;

    /// <param name="book">The codebook.</param>
    /// <param name="modulation">The bursts' modulation.</param>
    /// <param name="range">The width of all the offsets that are searched, in cycles per chip.</param>
    /// <param name="falseAlarm">The maximum rate of false messages from noise, per chip.</param>
    public Thresholds(Codebook book, IModulation modulation, double range, double falseAlarm)
    {
        Chips = book.Chips;
        rmsBandwidth = modulation.RmsBandwidth;
        int messages = book.Mapping.Messages;
        Detection = EvidenceAt(Safety * falseAlarm, messages, range);
        Alone = Detection + AloneMargin;
        Plausible = Math.Min(Detection, EvidenceAt(PlausibleRate, messages, range));
        WorthSubtracting = Math.Min(Alone, EvidenceAt(WorthSubtractingRate, messages, range));
        InGroup = Math.Min(Alone, EvidenceAt(InGroupRate, messages, range));
        Convincing = Math.Min(Alone, EvidenceAt(ConvincingRate, messages, range));
        Distorted = Math.Min(Alone, EvidenceAt(DistortedRate, messages, range));
        InOddNoise = Math.Max(Plausible, Detection - OddNoiseDiscount);

        double points = 2.0 * messages * Math.Max(1, Math.Min(range, FilterBank.MaxBandWidth) / FrequencyStep(Chips));
        float FractionAt(double rate, double max) =>
            (float)Math.Min(max, 1 - Math.Pow(rate / points, 1.0 / Math.Max(1, modulation.Dimensions(Chips) - 1)));
        MinFraction = FractionAt(MinFractionRate, max: 0.8 * MinGridFraction);
        SureFraction = FractionAt(Math.Max(SureFractionRate, falseAlarm), max: 0.9 * MinGridFraction);
        CandidateEnergy = (float)(MinGridFraction * Detection);
        double gain = modulation.FilterGain;
        double pointsPerChip = 2 * modulation.SymbolsPerChip * range / FrequencyStep(Chips);
        double margin = Math.Max(
            MinGateMargin,
            MaxGateMargin - (pointsPerChip * book.Mapping.Columns * Chips / CostPerDeviation)
        );
        GateEnergy = (float)((gain * (Detection - 1)) + Chips - (margin * Math.Sqrt(gain * Chips)));
    }

    /// <summary>The number of chips in a burst.</summary>
    public int Chips { get; }

    /// <summary>The evidence that a burst needs against the noise around it.</summary>
    public double Detection { get; }

    /// <summary>The evidence with which a burst's own chips suffice, whatever is around it.</summary>
    public double Alone { get; }

    /// <summary>The evidence that a distorted burst needs from its own chips, where all around it is quiet.</summary>
    public double Distorted { get; }

    /// <summary>The evidence that any burst needs from its own chips.</summary>
    public double Plausible { get; }

    /// <summary>The maximum evidence that a burst needs from its own chips, where the noise is not clean.</summary>
    public double InOddNoise { get; }

    /// <summary>The evidence from its own chips that each burst of a collision must bring.</summary>
    public double WorthSubtracting { get; }

    /// <summary>The evidence that a burst needs from its own chips where others overlap it.</summary>
    public double InGroup { get; }

    /// <summary>The evidence from its own chips with which a burst is subtracted at once.</summary>
    public double Convincing { get; }

    /// <summary>The fraction of its chips' energy that any candidate must explain.</summary>
    public float MinFraction { get; }

    /// <summary>The fraction that makes a candidate, whatever the noise floor.</summary>
    public float SureFraction { get; }

    /// <summary>The energy that other candidates must explain, in units of the noise power per chip.</summary>
    public float CandidateEnergy { get; }

    /// <summary>
    /// Chips with less energy hardly ever hold a detectable burst. In units of the noise power per chip.
    /// </summary>
    public float GateEnergy { get; }

    /// <summary>The grid's widest step, in cycles per chip. Half a step costs 0.4 dB.</summary>
    public static double FrequencyStep(int chips) => 1.0 / (3 * chips);

    /// <summary>
    /// The evidence u that noise reaches at a given rate per chip. A codeword's correlation is a smooth Gaussian field
    /// over time and frequency, whose peaks above u number (area·(2u − 1) / 2π + edge·√(u / π))·e^−u. Its axes are
    /// scaled by 2π times the rms width of the burst's spectrum and of its duration.
    /// </summary>
    private double EvidenceAt(double rate, int messages, double range)
    {
        const int Rounds = 5;
        double edge = 2 * Math.PI * rmsBandwidth;
        double area = edge * 2 * Math.PI * Chips / Math.Sqrt(12) * (range + (2 * FrequencyStep(Chips)));
        double evidence = Math.Log(messages / rate);
        for (int round = 0; round < Rounds; round++)
        {
            double peaks = (area * ((2 * evidence) - 1) / (2 * Math.PI)) + (edge * Math.Sqrt(evidence / Math.PI));
            evidence = Math.Log(messages * peaks / rate);
        }

        return evidence;
    }
}
