using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Decoders;

/// <summary>The model's two decoders, and the two that only the simulator has.</summary>
internal enum SimulatedDecoder
{
    Ml,
    Mmp,
    MlFloat,
    MmpLs,
}

/// <summary>Decodes a batch from its y and its estimate of h. One instance serves one thread.</summary>
internal abstract class Receiver
{
    public abstract void Decode(Batch batch, Span<Decision> decisions);
}
