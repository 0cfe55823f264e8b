using SvcEmbedded.Analysis;

namespace SvcEmbedded.Simulation.Link;

/// <summary>The channel conditions at one point of a BLER curve.</summary>
/// <param name="Channel">The channel model, which sets the distribution of h.</param>
/// <param name="SnrDb">Es/N0 per chip, in dB. Null when only noise is received.</param>
/// <param name="LevelDbfs">The RMS level of y and of the channel estimate, in dB relative to full scale.</param>
/// <param name="EstimateErrorDb">
/// The power of the Gaussian error in the channel estimate, in dB relative to the power of h. Null for an exact
/// estimate.
/// </param>
internal sealed record ChannelConditions(Channel Channel, double? SnrDb, double LevelDbfs, double? EstimateErrorDb)
{
    /// <summary>Whether h is drawn independently for each chip. Otherwise its magnitude is 1.</summary>
    public bool IsFading =>
        Channel switch
        {
            Channel.Awgn or Channel.UnknownPhase => false,
            Channel.Rayleigh => true,
        };

    /// <summary>Whether each block gets an independent random phase.</summary>
    public bool HasRandomPhase => Channel == Channel.UnknownPhase;

    public double SignalPower => SnrDb is null ? 0 : 1;

    public double NoisePower => FromDb(-SnrDb ?? 0);

    public double EstimateErrorPower => EstimateErrorDb is double db ? FromDb(db) : 0;

    /// <summary>
    /// Selects a separate random stream for each SNR. All curves use the same stream at one SNR (common random
    /// numbers), which reduces the variance of a comparison.
    /// </summary>
    public ulong StreamId => SnrDb is double db ? (ulong)(long)Math.Round(db * 1e6) : 1UL << 63;

    /// <summary>The gain that takes a signal of the given power to the input level, where 1 is full scale.</summary>
    public double GainFor(double power) => Math.Sqrt(FromDb(LevelDbfs) / power);

    // Rounded to single precision, which hides the last digit of the platform's Pow.
    private static double FromDb(double db) => (float)Math.Pow(10, db / 10);
}
