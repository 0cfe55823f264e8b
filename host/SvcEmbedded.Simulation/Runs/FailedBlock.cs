using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Rare;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>The quantised inputs of a block that the fixed-point decoder got wrong or erased.</summary>
internal sealed record FailedBlock(double SnrDb, long Index, int Sent, short[] Y, short[] H)
{
    /// <summary>Regenerates a curve's listed failing blocks from their indices.</summary>
    public static IEnumerable<FailedBlock> Replay(
        Contender contender,
        RunSettings settings,
        Curve curve,
        int threads,
        CancellationToken cancel
    )
    {
        int length = 2 * curve.Chips;
        foreach (Point point in curve.Points.Where(point => point.FailedBlocks?.Count > 0))
        {
            ChannelConditions link = settings.LinkAt(point.SnrDb);
            RarePlan? plan = settings.Rare ? RarePlan.Make(contender, link, threads, cancel) : null;
            var simulator = new LinkSimulator(contender, link, settings.Seed, plan);
            var receiver = (FixedPointReceiver)simulator.Receiver;
            foreach (long index in point.FailedBlocks!)
            {
                // Running the chunk only up to this block leaves the block in the last batch.
                (long chunk, long place) = Math.DivRem(index, LinkSimulator.ChunkBlocks);
                simulator.Run(chunk, (int)place + 1, cancel);
                int block = (int)(index % Batch.Blocks);
                Range samples = (block * length)..((block + 1) * length);
                int sent = simulator.Batch.Messages[block];
                yield return new FailedBlock(
                    point.SnrDb,
                    index,
                    sent,
                    [.. receiver.Y[samples]],
                    [.. receiver.H[samples]]
                );
            }
        }
    }
}
