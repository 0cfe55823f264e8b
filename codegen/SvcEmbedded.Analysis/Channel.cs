namespace SvcEmbedded.Analysis;

/// <summary>The channel models for which codebooks are designed, bounded and simulated.</summary>
internal enum Channel
{
    /// <summary>Gaussian noise alone: h is 1.</summary>
    Awgn,

    /// <summary>Independent Rayleigh fading on each chip, with unit mean power. The receiver knows h.</summary>
    Rayleigh,

    /// <summary>One gain of unit magnitude and unknown phase for the whole block, then Gaussian noise.</summary>
    UnknownPhase,
}
