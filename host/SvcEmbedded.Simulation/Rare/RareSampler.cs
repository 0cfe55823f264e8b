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
/// For each batch, <see cref="ChooseMessage"/> draws a message from the <see cref="RarePlan"/>, and each mixture
/// component lists its competing signals. <see cref="Tilt"/> assigns each block to one component, or leaves the block
/// unbiased. After decoding, <see cref="Weight"/> sums the densities of all components at a failing block, whichever
/// component drew the block.
/// </para>
/// </summary>
internal sealed class RareSampler
{
    /// <summary>The minimum fraction of blocks that are left unbiased. It bounds every weight.</summary>
    public const double PlainShare = 0.05;

    /// <summary>The maximum weight of a block. Every message is sent with at least half its true probability.</summary>
    public const double MaxWeight = 2 / PlainShare;

    // Each kind of component takes its fraction of the blocks not yet assigned. Competing codewords get the rest.
    private const double ErasuresPart = 0.4;
    private const double DeepFadesPart = 0.4;

    // Rounding gets its own component when the noise power is less than this multiple of the rounding power.
    private const double NoiseThatHidesRounding = 10;

    private readonly RarePlan plan;
    private readonly List<Rivals> parts = [];
    private readonly MatchedBlock z;
    private int sent;

    public RareSampler(RarePlan plan, Contender contender, ChannelConditions link)
    {
        this.plan = plan;
        z = new MatchedBlock(contender.Scheme.Chips);
        double left = 1 - PlainShare;
        double Take(double part)
        {
            double share = part * left;
            left -= share;
            return share;
        }

        if (plan.Turned is TurnedAffinity turned)
        {
            if (contender.ErasureThreshold > 0)
                parts.Add(
                    new Scatter(contender.ErasureThreshold, turned.Scheme.Chips, link.NoisePower, Take(ErasuresPart))
                );
            parts.Add(new TurnedRivals(turned, plan.Affinity, left));
            return;
        }

        if (contender.Scheme is SvcScheme svc)
        {
            if (contender.ErasureThreshold > 0)
                parts.AddRange(Flips.For(contender.ErasureThreshold, svc.Chips, plan.Affinity, Take(ErasuresPart)));

            double rounding = RoundingPower(svc.Book.Profile, link);
            bool roundingShows = rounding > link.NoisePower / NoiseThatHidesRounding;
            if (link.Fades && contender.IsFixedPoint && roundingShows)
            {
                var underRounding = new Affinity(link.Channel, rounding, svc.Chips);
                parts.Add(new CodewordRivals(svc, underRounding, Take(DeepFadesPart), fadeOnly: true));
            }

            (double swaps, double shrinks, bool leastSquares) = DecoyParts(contender);
            parts.Add(new Decoys(svc, plan.Affinity, Take(swaps), Take(shrinks), leastSquares));
        }

        parts.Add(new CodewordRivals(contender.Scheme, plan.Affinity, left, fadeOnly: false));
    }

    /// <summary>
    /// Draws one message for the whole batch, since listing the competing signals costs more than simulating a block.
    /// </summary>
    public void ChooseMessage(Batch batch, RandomStream random)
    {
        sent = plan.PickMessage(random.NextDouble());
        Array.Fill(batch.Messages, (ushort)sent);
        foreach (Rivals part in parts)
            part.Prepare(sent);
    }

    /// <summary>Turns the batch's ordinary fading and noise into draws from the mixture.</summary>
    public void Tilt(Batch batch, RandomStream random)
    {
        for (int block = 0; block < Batch.Blocks; block++)
        {
            double draw = random.NextDouble();
            foreach (Rivals part in parts)
            {
                draw -= part.Share;
                if (draw >= 0)
                    continue;
                part.Push(batch, block, random);
                break;
            }
        }
    }

    /// <summary>
    /// The importance weight of a block: its true density divided by the density that it was drawn from.
    /// </summary>
    public double Weight(Batch batch, int block)
    {
        z.Load(batch.Y, batch.H, block);

        // The unbiased blocks have a density ratio of 1, and all the probability that the components do not take.
        double ratio = 1;
        foreach (Rivals part in parts)
            ratio += part.Share > 0 ? part.DensityRatio(batch, block, z) - part.Share : 0;
        return 1 / (ratio * plan.Boost[sent]);
    }

    /// <summary>
    /// The fractions of the unassigned blocks that go to swaps and to shrinks. A swap never misleads maximum
    /// likelihood.
    /// </summary>
    private static (double Swaps, double Shrinks, bool LeastSquares) DecoyParts(Contender contender) =>
        contender.Decoder switch
        {
            SimulatedDecoder.Ml or SimulatedDecoder.MlFloat => (0, contender.ErasureThreshold > 0 ? 0.4 : 0.1, false),
            SimulatedDecoder.Mmp => (0.15, 0.5, false),
            SimulatedDecoder.MmpLs => (0.47, 0.9, true),
            SimulatedDecoder.Blind or SimulatedDecoder.BlindFloat => (0, 0, false),
        };

    /// <summary>
    /// The noise power that stands for rounding: about half the |h|² below which a chip rounds to zero. One term is for
    /// the soft values, whose step the strongest chip sets, and one term is for the samples.
    /// </summary>
    private static double RoundingPower(Profile profile, ChannelConditions link)
    {
        double steps = profile.Rounding switch
        {
            Rounding.Nearest => 3,
            Rounding.Truncate => 6,
        };
        double lostInSoftValues = Math.ScaleB(steps, -profile.SoftBits);
        double lostInSamples = 0.3 / Math.Pow(profile.SampleLimit * link.GainFor(1), 2);
        return lostInSoftValues + lostInSamples;
    }
}
