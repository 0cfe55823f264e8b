using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Radio.Planning;

/// <summary>When simulated bursts start, and how strong they are.</summary>
/// <param name="SnrDb">The lowest SNR per chip.</param>
/// <param name="SpreadDb">The SNRs are spread evenly over this many dB above the lowest.</param>
/// <param name="Load">The mean number of bursts on the air. At 0, no bursts overlap.</param>
internal sealed record Traffic(double SnrDb, double SpreadDb = 0, double Load = 0)
{
    /// <summary>
    /// The time from one burst's start to the next one's, in chips. The starts are a Poisson process, but a long pause
    /// is cut short, since more noise between two bursts changes nothing for them.
    /// </summary>
    /// <param name="random">The source of the times.</param>
    /// <param name="burstChips">A burst's length.</param>
    /// <param name="maxStep">The longest step that is simulated.</param>
    public double NextStep(SeededRandom random, int burstChips, double maxStep)
    {
        // The random part spreads the starts over the receiver's grid and blocks.
        const int JitterChips = 32;
        double longest = maxStep + (JitterChips * random.NextDouble());
        return Load == 0 ? longest : Math.Min(longest, burstChips / Load * -(float)Math.Log(1 - random.NextDouble()));
    }
}
