using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// A component of the mixture that importance sampling draws from. Each component covers one way for a block to fail.
/// </summary>
internal abstract class MixtureComponent
{
    /// <summary>The fraction of all blocks that this component draws for the current message.</summary>
    public double Probability { get; protected set; }

    /// <summary>Prepares the component for the message that will be sent.</summary>
    public abstract void Prepare(int message);

    /// <summary>Turns a block's ordinary fading and noise into a draw from this component.</summary>
    public abstract void Bias(BlockBatch batch, int block, RandomStream random);

    /// <summary>This component's density at a block, times its probability, divided by the true density.</summary>
    /// <param name="batch">The batch, after propagation through the channel.</param>
    /// <param name="block">The index of the block in the batch.</param>
    /// <param name="z">The block's matched filter output, computed with the true h.</param>
    public abstract double DensityRatio(BlockBatch batch, int block, MatchedBlock z);
}
