using MathNet.Numerics.Distributions;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Planning;

/// <summary>
/// Foretells what a simulation costs, in CPU seconds of an ordinary PC, to within about a factor of two. It follows
/// from the settings alone, never from a clock, so that every machine runs the same trials.
/// </summary>
internal sealed class WorkEstimate
{
    // Fitted to timings of the receiver. In seconds: per column and chip of a search of one grid point, per symbol of a
    // burst's fits, and per symbol of capture in one band's filter.
    private const double CorrelationSeconds = 2.8e-11;
    private const double FitSeconds = 1.5e-5;
    private const double FilterSeconds = 1.5e-7;

    // A packet is searched for once, and then tracked. In seconds per codeword: for each chip, and for each message.
    private const double TrackChipSeconds = 1.2e-5;
    private const double TrackMessageSeconds = 1.4e-8;

    // The front end and the channel cost as much as this many bands, and a search's tables as this many columns.
    private const int FrontEndBands = 4;
    private const int TableColumns = 128;

    // The receiver searches one codeword's length completely at the start of a capture, and then once in this many.
    private const int ProbePeriod = 256;

    // At a load of 1, collisions add this multiple of a lone burst's work. The multiple grows as the load's square.
    private const double CollisionWork = 4;
    private const double PacketCollisionWork = 0.4;
    private const double MaxCollisionWork = 20;

    // So many halvings take the widest search down to one frequency. A cost up to this multiple is nearly the cheapest.
    private const int MaxHalvings = 16;
    private const double NearlyCheapest = 1.5;

    private readonly double loneSeconds;

    public WorkEstimate(SimulatedLink link)
    {
        Link = link;
        int chips = link.Book.Chips;
        int symbolsPerChip = link.Settings.Waveform.Modulation.SymbolsPerChip;
        double frequencies = Math.Max(1, 2 * link.MaxOffset / Thresholds.FrequencyStep(chips));
        double starts = RailCorrelator.OutputsPerSymbol * symbolsPerChip * chips;
        double sweep =
            CorrelationSeconds * symbolsPerChip * frequencies * starts * chips * (link.Book.Columns + TableColumns);
        double track = (TrackChipSeconds * chips) + (TrackMessageSeconds * link.Book.Mapping.Messages);
        loneSeconds =
            sweep + (link.Settings.Packet?.Codewords(link.Book.Bits) * track ?? FitSeconds * symbolsPerChip * chips);

        // Each doubtful candidate of a probe is compared with all others, which tells in a very wide search.
        StartSeconds = sweep * (2 + (2 * link.MaxOffset));
        ProbeChips = ProbePeriod * (chips + Lanes.Count);
        double bands = Math.Ceiling(2 * link.MaxOffset / FilterBank.MaxBandWidth);
        double filters = FilterSeconds * symbolsPerChip * (FrontEndBands + bands);
        NoiseChipSeconds = filters + (StartSeconds / ProbeChips) + (OpenGateShare(link) * sweep / chips);
    }

    public SimulatedLink Link { get; }

    /// <summary>What any capture costs, however short.</summary>
    public double StartSeconds { get; }

    /// <summary>The cost of a chip of noise.</summary>
    public double NoiseChipSeconds { get; }

    /// <summary>The chips from one of the receiver's complete searches to the next, nearly.</summary>
    public int ProbeChips { get; }

    /// <summary>The cost of a burst, and of the noise up to the next.</summary>
    public double BurstSeconds(double load)
    {
        double crowding = load * Link.SharedBand;
        double atLoadOne = Link.Settings.Packet is null ? CollisionWork : PacketCollisionWork;
        double collisions = Math.Min(MaxCollisionWork, atLoadOne * crowding * crowding);
        return (loneSeconds * (1 + collisions)) + (NoiseChipSeconds * Link.LoneStepChips);
    }

    /// <summary>The widest search that is affordable, or else the widest that is nearly the cheapest.</summary>
    public static SimulatedLink Widest(SimulatedLink link, Func<WorkEstimate, bool> isAffordable)
    {
        List<WorkEstimate> tried = [new(link)];
        while (!isAffordable(tried[^1]))
        {
            if (tried.Count > MaxHalvings)
            {
                double cheapest = tried.Min(work => work.BurstSeconds(load: 0));
                return tried.First(work => work.BurstSeconds(load: 0) <= NearlyCheapest * cheapest).Link;
            }

            tried.Add(new WorkEstimate(tried[^1].Link.Narrowed()));
        }

        return tried[^1].Link;
    }

    /// <summary>The share of noise that passes the receiver's gate and is searched. It grows with the chips.</summary>
    private static double OpenGateShare(SimulatedLink link)
    {
        IModulation modulation = link.Settings.Waveform.Modulation;
        double falseAlarm = Math.Max(link.Settings.FalseAlarm, SearchSettings.DefaultFalseAlarm);
        double gate = new Thresholds(link.Book, modulation, 2 * link.MaxOffset, falseAlarm).GateEnergy;
        int chips = link.Book.Chips;

        // Rounding to single precision hides the last digits, which differ between platforms.
        return (float)(1 - Normal.CDF(mean: chips, stddev: Math.Sqrt(modulation.FilterGain * chips), gate));
    }
}
