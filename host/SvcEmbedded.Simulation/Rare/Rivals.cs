using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>One way for a block to fail, as a part of the mixture that importance sampling draws from.</summary>
internal abstract class Rivals
{
    /// <summary>The share of blocks that this part takes for the present message.</summary>
    public double Share { get; protected set; }

    /// <summary>Gets ready for a message.</summary>
    public abstract void Prepare(int message);

    /// <summary>Turns a block's ordinary fading and noise into a draw from this part.</summary>
    public abstract void Push(Batch batch, int block, RandomStream random);

    /// <summary>This part's density at a block, times its share, over the true density.</summary>
    /// <param name="batch">After propagation.</param>
    /// <param name="block">Its place in the batch.</param>
    /// <param name="z">The same block, matched to its true h.</param>
    public abstract double DensityRatio(Batch batch, int block, MatchedBlock z);
}
