using SvcEmbedded.Codegen.Analysis;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The Bhattacharyya coefficient of two signals: the mean of √(p(y|x′)/p(y|x)) when x is sent. It is 1 for equal
/// signals, is a product over the chips, and bounds the chance of taking one for the other.
/// </summary>
internal sealed class Affinity
{
    private readonly double[] oneRail;
    private readonly double[] bothRails;

    public Affinity(Channel channel, double noisePower, int chips)
    {
        (Channel, NoisePower) = (channel, noisePower);
        oneRail = [.. Enumerable.Range(0, chips + 1).Select(count => Math.Exp(count * LogOfChip(2)))];
        bothRails = [.. Enumerable.Range(0, chips + 1).Select(count => Math.Exp(count * LogOfChip(4)))];
    }

    public Channel Channel { get; }

    public double NoisePower { get; }

    public double LogOfChip(double squaredDistance) =>
        Channel == Channel.Awgn ? -squaredDistance / (4 * NoisePower) : Math.Log(FadedPower(squaredDistance));

    /// <summary>The mean |h|² of a chip, over the blocks in which the two signals are confused on a fading channel.</summary>
    public double FadedPower(double squaredDistance) => 1 / (1 + (squaredDistance / (4 * NoisePower)));

    /// <summary>Of two QPSK codewords, from the number of chips that differ in one rail and in both.</summary>
    public double OfQpsk(int one, int both) => oneRail[one] * bothRails[both];
}
