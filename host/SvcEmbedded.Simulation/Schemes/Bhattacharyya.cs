using System.Runtime.CompilerServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>
/// Computes the Bhattacharyya coefficient of two signals on a channel: the mean of √(p(y|x′)/p(y|x)) when x is sent.
/// The coefficient is 1 for equal signals, is a product over the chips, and bounds the pairwise error probability.
/// </summary>
internal sealed class Bhattacharyya
{
    // The squared distance between two QPSK chips of unit power that differ in one rail, and in both.
    private const double OneRailApart = 2;
    private const double BothRailsApart = 4;

    private readonly double[] oneRail;
    private readonly double[] bothRails;

    public Bhattacharyya(Channel channel, double noisePower, int chips)
    {
        Channel = channel;
        NoisePower = noisePower;
        IsFading = channel switch
        {
            Channel.Awgn or Channel.UnknownPhase => false,
            Channel.Rayleigh => true,
        };
        oneRail = Powers(OneRailApart, chips);
        bothRails = Powers(BothRailsApart, chips);
    }

    public Channel Channel { get; }

    public bool IsFading { get; }

    public double NoisePower { get; }

    public double LogPerChip(double squaredDistance) =>
        Channel switch
        {
            Channel.Awgn or Channel.UnknownPhase => -squaredDistance / (4 * NoisePower),
            Channel.Rayleigh => Math.Log(FadedPower(squaredDistance)),
        };

    /// <summary>
    /// The coefficient of two QPSK codewords, from the numbers of chips that differ in one rail and in both.
    /// </summary>
    public double OfQpsk(int one, int both) => oneRail[one] * bothRails[both];

    /// <summary>
    /// The coefficient of any two signals on fading, from each chip's squared distance on I and on Q.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double OfFadedChips(ReadOnlySpan<double> onI, ReadOnlySpan<double> onQ)
    {
        double scale = 1 / (4 * NoisePower);
        double inverse = 1;
        for (int chip = 0; chip < onI.Length; chip++)
            inverse *= 1 + ((onI[chip] + onQ[chip]) * scale);
        return 1 / inverse;
    }

    /// <summary>
    /// Turns a block's ordinary h and noise into a draw with density proportional to p(h)·√(p(y|x)·p(y|x′)), whose
    /// normalising constant is the Bhattacharyya coefficient. The bias fades the chips where x and x′ differ, and
    /// centres y half way between the two signals.
    /// </summary>
    public void Bias(BlockBatch batch, int block, ComplexSamples competitor, bool fadeOnly)
    {
        for (int chip = 0; chip < batch.Chips; chip++)
        {
            int k = (block * batch.Chips) + chip;
            Bias(batch, k, competitor.I[chip] - batch.X.I[k], competitor.Q[chip] - batch.X.Q[k], fadeOnly);
        }
    }

    /// <summary>Biases the k-th chip of a batch toward x′, given the I and Q parts of x′ − x.</summary>
    public void Bias(BlockBatch batch, int k, float di, float dq, bool fadeOnly)
    {
        ref float hi = ref batch.H.I[k];
        ref float hq = ref batch.H.Q[k];
        if (IsFading)
        {
            float fade = (float)Math.Sqrt(FadedPower((di * di) + (dq * dq)));
            hi *= fade;
            hq *= fade;
        }

        if (fadeOnly)
            return;
        batch.Noise.I[k] += ((hi * di) - (hq * dq)) / 2;
        batch.Noise.Q[k] += ((hi * dq) + (hq * di)) / 2;
    }

    /// <summary>
    /// The coefficients of signals that differ by the given squared distance on 0, 1, …, all of their chips.
    /// </summary>
    private double[] Powers(double squaredDistance, int chips) =>
        [.. Enumerable.Range(0, chips + 1).Select(count => Math.Exp(count * LogPerChip(squaredDistance)))];

    private double FadedPower(double squaredDistance) => 1 / (1 + (squaredDistance / (4 * NoisePower)));
}
