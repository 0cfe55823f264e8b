using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Rare;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>The error counts of one chunk of blocks. The weights are used only under importance sampling.</summary>
internal record struct ChunkResult(
    int Blocks,
    int Wrong,
    int Erasures,
    double Weight,
    double WrongWeight,
    double SquaredBatchWeight
);

/// <summary>
/// Transmitter, channel and receiver for one thread. Blocks come in chunks, and a chunk's random numbers
/// follow from its index, so any thread or machine can run any chunk.
/// </summary>
internal sealed class LinkSimulator
{
    public const int ChunkBlocks = 4096;

    private readonly RandomStream random = new();
    private readonly Decision[] decisions = new Decision[BlockBatch.Blocks];
    private readonly ComplexSamples phases = new(BlockBatch.Blocks);
    private readonly SimulatedCodec codec;
    private readonly ChannelConditions conditions;
    private readonly ulong seed;
    private readonly ImportanceSampler? sampler;
    private readonly double noisePower;
    private readonly double estimateErrorPower;

    public LinkSimulator(SimulatedCodec codec, ChannelConditions conditions, ulong seed, ImportancePlan? plan = null)
    {
        this.codec = codec;
        this.conditions = conditions;
        this.seed = seed;
        noisePower = conditions.NoisePower;
        estimateErrorPower = conditions.EstimateErrorPower;
        Batch = new BlockBatch(codec.Scheme.Chips, exactEstimate: conditions.EstimateErrorDb is null);
        Decoder = codec.MakeDecoder(conditions);
        sampler = plan is null ? null : new ImportanceSampler(plan, codec, conditions);
    }

    public BlockBatch Batch { get; }

    public BatchDecoder Decoder { get; }

    /// <summary>If not null, receives a histogram of the blocks' confidence values.</summary>
    public long[]? ConfidenceHistogram { get; init; }

    /// <summary>If not null, receives each failing block's index in the run.</summary>
    public List<long>? Failures { get; init; }

    /// <summary>
    /// Runs the given number of blocks from the start of a chunk. The last batch stays in <see cref="Batch"/> and
    /// <see cref="Decoder"/>.
    /// </summary>
    public ChunkResult Run(long chunk, int blocks, CancellationToken cancel)
    {
        random.Restart(seed, conditions.StreamId, chunk);
        var result = new ChunkResult { Blocks = blocks };
        for (int done = 0; done < blocks; done += BlockBatch.Blocks)
        {
            cancel.ThrowIfCancellationRequested();
            Transmit();
            Decoder.Decode(Batch, decisions);
            int counted = Math.Min(BlockBatch.Blocks, blocks - done);
            CountErrors(decisions.AsSpan(0, counted), first: (chunk * ChunkBlocks) + done, ref result);
        }

        return result;
    }

    private void Transmit()
    {
        random.DrawMessages(Batch.Messages, codec.Scheme.Bits);
        sampler?.ChooseMessage(Batch, random);
        if (conditions.SnrDb is not null)
            codec.Scheme.Encode(Batch.Messages, Batch.X);
        if (conditions.IsFading)
            random.DrawGaussian(Batch.H, power: 1);
        if (conditions.HasRandomPhase)
        {
            random.DrawGaussian(phases, power: 1);
            Batch.SetBlockPhases(phases);
        }

        random.DrawGaussian(Batch.Noise, noisePower);
        sampler?.BiasBatch(Batch, random);
        Batch.Propagate();
        if (conditions.EstimateErrorDb is not null)
        {
            random.DrawGaussian(Batch.ChannelEstimate, estimateErrorPower);
            Batch.AddChannelToEstimate();
        }
    }

    private void CountErrors(ReadOnlySpan<Decision> decided, long first, ref ChunkResult result)
    {
        if (ConfidenceHistogram is not null)
        {
            foreach (Decision decision in decided)
                ConfidenceHistogram[decision.Confidence]++;
        }

        double batchWeight = 0;
        ushort[] sent = Batch.Messages;
        for (int block = 0; block < decided.Length; block++)
        {
            bool erased = decided[block].Erased;
            if (decided[block].Message == sent[block] && !erased)
                continue;
            Failures?.Add(first + block);
            double weight = sampler?.Weight(Batch, block) ?? 0;
            batchWeight += weight;
            if (erased)
            {
                result.Erasures++;
            }
            else
            {
                result.Wrong++;
                result.WrongWeight += weight;
            }
        }

        result.Weight += batchWeight;
        result.SquaredBatchWeight += batchWeight * batchWeight;
    }
}
