using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// Importance sampling for one thread. Each block is biased toward one of many competing signals, and a failing block
/// is weighted by its true density divided by the density of the whole mixture. The estimate is therefore unbiased for
/// any decoder, but is precise only if the mixture covers every likely way to fail.
/// <para>
/// For each batch, <see cref="ChooseMessage"/> draws a message from the <see cref="ImportancePlan"/>, and each mixture
/// component lists its competing signals. <see cref="BiasBatch"/> assigns each block to one component, or leaves the
/// block unbiased. After decoding, <see cref="Weight"/> sums the densities of all components at a failing block,
/// whichever component drew the block.
/// </para>
/// </summary>
internal sealed class ImportanceSampler
{
    /// <summary>The minimum fraction of blocks that are left unbiased. It bounds every weight.</summary>
    public const double MinUnbiasedFraction = 0.05;

    /// <summary>The maximum weight of a block. Every message is sent with at least half its true probability.</summary>
    public const double MaxWeight = 2 / MinUnbiasedFraction;

    // Each kind of component takes its fraction of the blocks not yet assigned. Competing codewords get the rest.
    private const double ErasureFraction = 0.4;
    private const double DeepFadeFraction = 0.4;

    // Rounding gets its own component when the noise power is less than this multiple of the rounding power.
    private const double MaxNoiseToRoundingRatio = 10;

    private readonly ImportancePlan plan;
    private readonly List<MixtureComponent> components = [];
    private readonly MatchedBlock z;
    private int sent;

    public ImportanceSampler(ImportancePlan plan, SimulatedCodec codec, ChannelConditions conditions)
    {
        this.plan = plan;
        z = new MatchedBlock(codec.Scheme.Chips);
        double unassigned = 1 - MinUnbiasedFraction;
        double Take(double part)
        {
            double probability = part * unassigned;
            unassigned -= probability;
            return probability;
        }

        if (plan.Noncoherent is NoncoherentBhattacharyya noncoherent)
        {
            if (codec.ErasureThreshold > 0)
                components.Add(
                    new BlindErasureComponent(
                        codec.ErasureThreshold,
                        noncoherent.Scheme.Chips,
                        conditions.NoisePower,
                        Take(ErasureFraction)
                    )
                );
            components.Add(new NoncoherentComponent(noncoherent, plan.Bhattacharyya, unassigned));
            return;
        }

        if (codec.Scheme is SvcScheme svc)
        {
            if (codec.ErasureThreshold > 0)
                components.AddRange(
                    SignFlipComponent.ForThreshold(
                        codec.ErasureThreshold,
                        svc.Chips,
                        plan.Bhattacharyya,
                        Take(ErasureFraction)
                    )
                );

            double rounding = RoundingPower(svc.Book.Profile, conditions);
            bool isRoundingSignificant = rounding > conditions.NoisePower / MaxNoiseToRoundingRatio;
            if (conditions.IsFading && codec.IsFixedPoint && isRoundingSignificant)
            {
                var underRounding = new Bhattacharyya(conditions.Channel, rounding, svc.Chips);
                components.Add(new CodewordComponent(svc, underRounding, Take(DeepFadeFraction), fadeOnly: true));
            }

            (double swaps, double shrinks, bool leastSquares) = SwapShrinkFractions(codec);
            components.Add(new SwapShrinkComponent(svc, plan.Bhattacharyya, Take(swaps), Take(shrinks), leastSquares));
        }

        components.Add(new CodewordComponent(codec.Scheme, plan.Bhattacharyya, unassigned, fadeOnly: false));
    }

    /// <summary>
    /// Draws one message for the whole batch, since listing the competing signals costs more than simulating a block.
    /// </summary>
    public void ChooseMessage(BlockBatch batch, RandomStream random)
    {
        sent = plan.PickMessage(random.NextDouble());
        Array.Fill(batch.Messages, (ushort)sent);
        foreach (MixtureComponent part in components)
            part.Prepare(sent);
    }

    /// <summary>Turns the batch's ordinary fading and noise into draws from the mixture.</summary>
    public void BiasBatch(BlockBatch batch, RandomStream random)
    {
        for (int block = 0; block < BlockBatch.Blocks; block++)
        {
            double draw = random.NextDouble();
            foreach (MixtureComponent part in components)
            {
                draw -= part.Probability;
                if (draw >= 0)
                    continue;
                part.Bias(batch, block, random);
                break;
            }
        }
    }

    /// <summary>
    /// The importance weight of a block: its true density divided by the density that it was drawn from.
    /// </summary>
    public double Weight(BlockBatch batch, int block)
    {
        z.Load(batch.Y, batch.H, block);

        // The unbiased blocks have a density ratio of 1, and all the probability that the components do not take.
        double ratio = 1;
        foreach (MixtureComponent part in components)
            ratio += part.Probability > 0 ? part.DensityRatio(batch, block, z) - part.Probability : 0;
        return 1 / (ratio * plan.MessageBias[sent]);
    }

    /// <summary>
    /// The fractions of the unassigned blocks that go to swaps and to shrinks. A swap never misleads maximum
    /// likelihood.
    /// </summary>
    private static (double Swaps, double Shrinks, bool LeastSquares) SwapShrinkFractions(SimulatedCodec codec) =>
        codec.Decoder switch
        {
            SimulatedDecoder.Ml or SimulatedDecoder.MlFloat => (0, codec.ErasureThreshold > 0 ? 0.4 : 0.1, false),
            SimulatedDecoder.Mmp => (0.15, 0.5, false),
            SimulatedDecoder.MmpLs => (0.47, 0.9, true),
            SimulatedDecoder.Blind or SimulatedDecoder.BlindFloat => (0, 0, false),
        };

    /// <summary>
    /// The noise power that stands for rounding: about half the |h|² below which a chip rounds to zero. One term is for
    /// the soft values, whose step the strongest chip sets, and one term is for the samples.
    /// </summary>
    private static double RoundingPower(Profile profile, ChannelConditions conditions)
    {
        double steps = profile.Rounding switch
        {
            Rounding.Nearest => 3,
            Rounding.Truncate => 6,
        };
        double lostInSoftValues = Math.ScaleB(steps, -profile.SoftBits);
        double lostInSamples = 0.3 / Math.Pow(profile.SampleLimit * conditions.GainFor(1), 2);
        return lostInSoftValues + lostInSamples;
    }
}
