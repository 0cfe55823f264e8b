using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>The best fit of a codeword near a lead.</summary>
/// <param name="Band">Where it was seen.</param>
/// <param name="Time">That of its first chip, in chips.</param>
/// <param name="Frequency">In turns a chip, from the band's centre.</param>
/// <param name="Decision">That of the fixed-point decoder, at this time and frequency.</param>
/// <param name="Explained">The energy that the codeword accounts for.</param>
/// <param name="Residual">What is left of its chips. The codeword's gain has used up one of them.</param>
/// <param name="NarrowbandEvidence">The evidence that the chips are a narrower signal than ours.</param>
internal sealed record BurstEstimate(
    Band Band,
    double Time,
    double Frequency,
    Decision Decision,
    double Explained,
    NoiseEnergy Residual,
    double NarrowbandEvidence
)
{
    /// <summary>The evidence against white noise of any level, from its own chips alone.</summary>
    public double OwnEvidence => EvidenceAgainst(Residual);

    /// <summary>The evidence against noise whose power is known only from these chips, by an F test.</summary>
    public double EvidenceAgainst(NoiseEnergy noise) => noise.Chips * Math.Log(1 + (Explained / noise.Energy));
}
