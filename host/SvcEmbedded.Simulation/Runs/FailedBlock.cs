using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Rare;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>The quantised inputs of a block that the fixed-point decoder got wrong or erased.</summary>
internal sealed record FailedBlock(double SnrDb, long Index, int Sent, short[] Y, short[] H)
{
    /// <summary>Regenerates a curve's listed failing blocks from their indices.</summary>
    public static IEnumerable<FailedBlock> Replay(
        SimulatedCodec codec,
        RunSettings settings,
        BlerCurve curve,
        int threads,
        CancellationToken cancel
    )
    {
        int length = 2 * curve.Chips;
        foreach (BlerPoint point in curve.Points.Where(point => point.FailedBlocks?.Count > 0))
        {
            ChannelConditions conditions = settings.ConditionsAt(point.SnrDb);
            ImportancePlan? plan = settings.Rare ? ImportancePlan.Make(codec, conditions, threads, cancel) : null;
            var simulator = new LinkSimulator(codec, conditions, settings.Seed, plan);
            var decoder = (FixedPointDecoder)simulator.Decoder;
            foreach (long index in point.FailedBlocks!)
            {
                // Running the chunk only up to this block leaves the block in the last batch.
                (long chunk, long offset) = Math.DivRem(index, LinkSimulator.ChunkBlocks);
                simulator.Run(chunk, (int)offset + 1, cancel);
                int block = (int)(index % BlockBatch.Blocks);
                Range samples = (block * length)..((block + 1) * length);
                int sent = simulator.Batch.Messages[block];
                yield return new FailedBlock(
                    point.SnrDb,
                    index,
                    sent,
                    [.. decoder.Y[samples]],
                    [.. decoder.H[samples]]
                );
            }
        }
    }
}
