using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Decoders;

/// <summary>The fixed-point model's decoders, and the floating-point decoders that only the simulator has.</summary>
internal enum SimulatedDecoder
{
    Ml,
    Mmp,
    MlFloat,
    MmpLs,
    Blind,
    BlindFloat,
}

internal static class SimulatedDecoders
{
    /// <summary>Whether the decoder works from y alone, with no channel estimate.</summary>
    public static bool IsBlind(this SimulatedDecoder decoder) =>
        decoder is SimulatedDecoder.Blind or SimulatedDecoder.BlindFloat;
}

/// <summary>Decodes a batch from its received samples and channel estimate. Each thread needs an instance.</summary>
internal abstract class BatchDecoder
{
    public abstract void Decode(BlockBatch batch, Span<Decision> decisions);
}
