using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Planning;

/// <summary>A link to be planned: the codebook, the receiver's settings, and the senders.</summary>
internal sealed record PlanRequest(Codebook Book, SearchSettings Settings)
{
    public const double DefaultChipRate = 25_000;
    public const int DefaultSenders = 100;
    public const double DefaultIntervalSeconds = 60;
    public const double DefaultSpreadDb = 20;

    /// <summary>By default, the weakest sender is this many dB above the SNR that loses 1%.</summary>
    public const double DefaultMarginDb = 5;

    public int Senders { get; init; } = DefaultSenders;

    /// <summary>The mean time between two bursts of one sender.</summary>
    public double IntervalSeconds { get; init; } = DefaultIntervalSeconds;

    /// <summary>The weakest sender's SNR per chip, or null for <see cref="DefaultMarginDb"/>.</summary>
    public double? WeakestSnrDb { get; init; }

    /// <summary>The senders' SNRs are spread evenly over this many dB.</summary>
    public double SpreadDb { get; init; } = DefaultSpreadDb;

    /// <summary>Multiplies the work that is spent on trials.</summary>
    public double Effort { get; init; } = 1;

    public ulong Seed { get; init; } = 1;

    /// <summary>A burst's time on the air, with its guard bits but no preamble.</summary>
    public double AirtimeSeconds =>
        Settings.Waveform.Modulation.Timing(Settings.BurstChips(Book)).Length / Settings.Waveform.ChipRate;

    /// <summary>The share of the time in which one sender sends.</summary>
    public double DutyCycle => AirtimeSeconds / IntervalSeconds;

    public double BurstsPerSecond => Senders / IntervalSeconds;

    /// <summary>The mean number of other senders' bursts that are on the air with a sender's own.</summary>
    public double Load => (Senders - 1) * DutyCycle;

    /// <summary>The share of bursts that another overlaps in time, all of which plain ALOHA loses.</summary>
    public double OverlappedShare => 1 - Math.Exp(-2 * Load);

    /// <summary>A sample rate that holds every burst with room to spare, whatever rate the settings have.</summary>
    public static double DefaultSampleRate(SearchSettings settings)
    {
        const int MinSamplesPerChip = 4;
        const int MaxSamplesPerChip = 100_000;
        const int RateOverReach = 3;
        Waveform waveform = settings.Waveform;
        double reach = (Math.Abs(waveform.OffsetHz) + settings.MaxOffsetHz + waveform.HalfWidthHz) / waveform.ChipRate;
        return waveform.ChipRate
            * Math.Clamp(Math.Ceiling(RateOverReach * reach), MinSamplesPerChip, MaxSamplesPerChip);
    }
}
