using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// The receiver's thresholds, from the odds that noise passes them. Evidence is in nats: noise gives one codeword at
/// one time and frequency more than x of it with probability e^−x. None depends on the capture's level.
/// </summary>
internal sealed class Thresholds
{
    // A burst halfway between the grid's points shows this share of its energy.
    public const double GridLoss = 0.72;

    // How often noise gives each kind of lead, for each chip of one band.
    private const double FairLeads = 0.4;
    private const double GoodLeads = 2e-3;
    private const double AlertLeads = 1e-4;

    // How often noise has the evidence of a plausible fit and of a neighbour, for each chip.
    private const double PlausibleFits = 0.3;
    private const double NeighbourFits = 1e-3;

    // Real noise has heavier tails than Gaussian noise, so the odds are set for this share of the rate that is asked.
    private const double Safety = 1.0 / 20;

    // In nats. Interference is less even than noise, so a burst that is judged on its own chips must show more.
    private const double AloneMargin = 1.5;
    private const double OddNoiseDiscount = 5;

    /// <param name="book">The codebook.</param>
    /// <param name="range">The width of all the offsets that are searched, in turns a chip.</param>
    /// <param name="falseAlarm">The most false messages that noise may give in a chip's time.</param>
    public Thresholds(Codebook book, double range, double falseAlarm)
    {
        Chips = book.Chips;
        int messages = book.Mapping.Messages;
        Detection = EvidenceAt(Safety * falseAlarm, messages, range);
        Alone = Detection + AloneMargin;
        Plausible = Math.Min(Detection, EvidenceAt(PlausibleFits, messages, range));
        Neighbour = EvidenceAt(NeighbourFits, messages, range);
        InOddNoise = Math.Max(Plausible, Detection - OddNoiseDiscount);

        double points = 2.0 * messages * Math.Max(1, Math.Min(range, Band.MaxWidth) / FrequencyStep(Chips));
        float ShareAt(double leads, double most) =>
            (float)Math.Min(most, 1 - Math.Pow(leads / points, 1.0 / Math.Max(1, Chips - 1)));
        FairShare = ShareAt(FairLeads, most: 0.8 * GridLoss);
        GoodShare = ShareAt(Math.Max(GoodLeads, falseAlarm), most: 0.9 * GridLoss);
        AlertShare = ShareAt(AlertLeads, most: GridLoss);
        LeadEnergy = (float)(GridLoss * Detection);
        GateEnergy = (float)(Detection + Chips - 1 - (2.5 * Math.Sqrt(Chips)));
        StrongEnergy = (float)(4 * (Detection + Chips));
    }

    public int Chips { get; }

    /// <summary>The evidence that a burst needs against the noise around it.</summary>
    public double Detection { get; }

    /// <summary>The evidence with which a burst's own chips suffice, whatever is around it.</summary>
    public double Alone { get; }

    /// <summary>The evidence that any burst needs from its own chips.</summary>
    public double Plausible { get; }

    /// <summary>The most that a burst needs from its own chips, where the noise around it is not clean.</summary>
    public double InOddNoise { get; }

    /// <summary>The evidence from its own chips with which a fit is left out of its neighbours' noise.</summary>
    public double Neighbour { get; }

    /// <summary>The share of its chips' energy that a weak lead's codeword must explain.</summary>
    public float FairShare { get; }

    /// <summary>The share that makes a lead at any level.</summary>
    public float GoodShare { get; }

    /// <summary>The share that noise hardly ever gives.</summary>
    public float AlertShare { get; }

    /// <summary>In units of the noise in a chip: what a weak lead's codeword must explain.</summary>
    public float LeadEnergy { get; }

    /// <summary>Likewise: chips with less energy than this hardly ever hold a burst that would be detected.</summary>
    public float GateEnergy { get; }

    /// <summary>Likewise: a burst with more energy than this has a good share.</summary>
    public float StrongEnergy { get; }

    /// <summary>The grid's widest step, in turns a chip. Half a step costs 0.4 dB.</summary>
    public static double FrequencyStep(int chips) => 1.0 / (3 * chips);

    /// <summary>
    /// The evidence u that noise reaches so often in a chip's time. A codeword's correlation is a smooth Gaussian field
    /// over time and frequency, whose peaks above u number (area·(2u − 1) / 2π + edge·√(u / π))·e^−u. Its axes are
    /// scaled by 2π times the rms width of the pulse's spectrum and of the burst.
    /// </summary>
    private double EvidenceAt(double rate, int messages, double range)
    {
        const double RmsBandwidth = 0.33;
        const int Rounds = 5;
        double edge = 2 * Math.PI * RmsBandwidth;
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
