using SvcEmbedded.Codegen.Analysis;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// Importance sampling for one thread. Each block is pushed toward a rival signal x′: h and y are drawn with a
/// density proportional to p(h)·√(p(y|x)·p(y|x′)), which fades the chips where the two differ and centres y half
/// way between them. A failing block then counts as its true density over that of the whole mixture of rivals,
/// so the estimate is unbiased whatever the decoder does.
/// </summary>
internal sealed class RareSampler
{
    /// <summary>The least share of blocks that are left alone, which bounds every weight.</summary>
    private const double PlainShare = 0.05;

    /// <summary>No block weighs more: its message is sent at least half as often as in real traffic.</summary>
    public const double MaxWeight = 2 / PlainShare;

    private readonly RarePlan plan;
    private readonly Scheme scheme;
    private readonly Decoys? decoys;
    private readonly double wantedCodewordShare;
    private readonly double[] cumulative;
    private readonly double[] metrics;
    private readonly MatchedBlock z;
    private readonly Samples rival;
    private int sent;
    private double codewordShare;

    public RareSampler(RarePlan plan, Contender contender)
    {
        (this.plan, scheme) = (plan, contender.Scheme);
        (cumulative, metrics, z, rival) = (new double[scheme.Messages], new double[scheme.Messages], new(scheme.Chips), new(scheme.Chips));
        (double swaps, double shrinks) = contender.Decoder switch
        {
            SimulatedDecoder.Mmp => (0.15, 0.45),
            SimulatedDecoder.MmpLs => (0.45, 0.45),
            _ => (0, contender.ErasureThreshold > 0 ? 0.45 : 0.1),
        };
        decoys = scheme is SvcScheme svc ? new Decoys(svc, plan.Affinity, swaps, shrinks, contender.Decoder == SimulatedDecoder.MmpLs) : null;
        wantedCodewordShare = 1 - PlainShare - (decoys is null ? 0 : swaps + shrinks);
    }

    private double DecoyShare => decoys?.Share ?? 0;

    /// <summary>A whole batch sends one message, since listing its rivals costs more than a block.</summary>
    public void ChooseMessage(Batch batch, RandomStream random)
    {
        sent = plan.PickMessage(random.NextDouble());
        Array.Fill(batch.Messages, (ushort)sent);
        scheme.Affinities(sent, plan.Affinity, cumulative);
        cumulative[sent] = 0;
        double sum = 0;
        foreach (ref double entry in cumulative.AsSpan())
            entry = sum += entry;
        codewordShare = sum > RarePlan.Negligible ? wantedCodewordShare : 0;
        decoys?.Prepare(sent);
    }

    /// <summary>Turns the batch's ordinary fading and noise into draws from the mixture.</summary>
    public void Tilt(Batch batch, RandomStream random)
    {
        for (int block = 0; block < Batch.Blocks; block++)
        {
            (double family, double member) = (random.NextDouble(), random.NextDouble());
            if (family < codewordShare)
                scheme.Encode([(ushort)RarePlan.Pick(cumulative, member)], rival);
            else if (family < codewordShare + DecoyShare)
                decoys!.Pick(member, rival);
            else
                continue;
            PushTowardRival(batch, block * batch.Chips);
        }
    }

    /// <summary>The block's true density over the one that it was drawn from.</summary>
    public double Weight(Batch batch, int block)
    {
        z.Load(batch.Y, batch.H, block);
        double ratio = 1 - codewordShare - DecoyShare + (decoys?.DensityRatio(z) ?? 0);
        if (codewordShare > 0)
        {
            scheme.Metrics(z, metrics);
            (double own, double scale, double sum) = (metrics[sent], 1 / plan.Affinity.NoisePower, 0);
            metrics[sent] = double.NegativeInfinity;

            // Terms that add less than a millionth in all are not worth their exponentials.
            double floor = Math.Log(1e-6 / metrics.Length * ratio * cumulative[^1] / codewordShare);
            foreach (double metric in metrics)
            {
                double exponent = (metric - own) * scale;
                if (exponent > floor)
                    sum += Math.Exp(exponent);
            }

            ratio += codewordShare * sum / cumulative[^1];
        }

        return 1 / (ratio * plan.Boost[sent]);
    }

    private void PushTowardRival(Batch batch, int first)
    {
        Span<float> hi = batch.H.I[first..], hq = batch.H.Q[first..], ni = batch.Noise.I[first..], nq = batch.Noise.Q[first..];
        ReadOnlySpan<float> xi = batch.X.I[first..], xq = batch.X.Q[first..], ri = rival.I, rq = rival.Q;
        for (int chip = 0; chip < batch.Chips; chip++)
        {
            (float di, float dq) = (ri[chip] - xi[chip], rq[chip] - xq[chip]);
            if (plan.Affinity.Channel == Channel.Rayleigh)
            {
                float fade = (float)Math.Sqrt(plan.Affinity.FadedPower((di * di) + (dq * dq)));
                (hi[chip], hq[chip]) = (hi[chip] * fade, hq[chip] * fade);
            }

            ni[chip] += ((hi[chip] * di) - (hq[chip] * dq)) / 2;
            nq[chip] += ((hi[chip] * dq) + (hq[chip] * di)) / 2;
        }
    }
}
