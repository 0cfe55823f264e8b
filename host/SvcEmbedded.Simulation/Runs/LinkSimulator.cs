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
    private readonly Decision[] decisions = new Decision[Batch.Blocks];
    private readonly Samples phases = new(Batch.Blocks);
    private readonly Contender contender;
    private readonly ChannelConditions link;
    private readonly ulong seed;
    private readonly RareSampler? sampler;
    private readonly double noisePower;
    private readonly double estimateErrorPower;

    public LinkSimulator(Contender contender, ChannelConditions link, ulong seed, RarePlan? plan = null)
    {
        this.contender = contender;
        this.link = link;
        this.seed = seed;
        noisePower = link.NoisePower;
        estimateErrorPower = link.EstimateErrorPower;
        Batch = new Batch(contender.Scheme.Chips, exactEstimate: link.EstimateErrorDb is null);
        Receiver = contender.MakeReceiver(link);
        sampler = plan is null ? null : new RareSampler(plan, contender, link);
    }

    public Batch Batch { get; }

    public Receiver Receiver { get; }

    /// <summary>If not null, receives a histogram of the blocks' confidence values.</summary>
    public long[]? Confidences { get; init; }

    /// <summary>If not null, receives each failing block's index in the run.</summary>
    public List<long>? Failures { get; init; }

    /// <summary>
    /// Runs the given number of blocks from the start of a chunk. The last batch stays in <see cref="Batch"/> and
    /// <see cref="Receiver"/>.
    /// </summary>
    public ChunkResult Run(long chunk, int blocks, CancellationToken cancel)
    {
        random.Restart(seed, link.Stream, chunk);
        var result = new ChunkResult { Blocks = blocks };
        for (int done = 0; done < blocks; done += Batch.Blocks)
        {
            cancel.ThrowIfCancellationRequested();
            Transmit();
            Receiver.Decode(Batch, decisions);
            int counted = Math.Min(Batch.Blocks, blocks - done);
            Count(decisions.AsSpan(0, counted), first: (chunk * ChunkBlocks) + done, ref result);
        }

        return result;
    }

    private void Transmit()
    {
        random.Messages(Batch.Messages, contender.Scheme.Bits);
        sampler?.ChooseMessage(Batch, random);
        if (link.SnrDb is not null)
            contender.Scheme.Encode(Batch.Messages, Batch.X);
        if (link.Fades)
            random.Gaussian(Batch.H, power: 1);
        if (link.Turns)
        {
            random.Gaussian(phases, power: 1);
            Batch.Turn(phases);
        }

        random.Gaussian(Batch.Noise, noisePower);
        sampler?.Tilt(Batch, random);
        Batch.Propagate();
        if (link.EstimateErrorDb is not null)
        {
            random.Gaussian(Batch.Estimate, estimateErrorPower);
            Batch.AddChannelToEstimate();
        }
    }

    private void Count(ReadOnlySpan<Decision> decided, long first, ref ChunkResult result)
    {
        if (Confidences is not null)
        {
            foreach (Decision decision in decided)
                Confidences[decision.Confidence]++;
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
