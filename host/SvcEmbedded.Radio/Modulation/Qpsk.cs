using System.Numerics;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>QPSK: each chip's I and Q signs weight one root-raised-cosine pulse.</summary>
internal sealed class Qpsk(double rollOff) : IModulation
{
    public const double DefaultRollOff = 0.35;

    public Pulse MatchedPulse { get; } = RootRaisedCosine.Create(rollOff);

    public double HalfWidth => (1 + rollOff) / 2;

    public double MaxAmplitude =>
        Math.Sqrt(2)
        * Enumerable.Range(0, Pulse.StepsPerChip).Max(step => SumOfMagnitudes((double)step / Pulse.StepsPerChip));

    public void AddSample(ReadOnlySpan<short> codeword, double time, ref Complex sum)
    {
        int first = (int)Math.Max(0, Math.Ceiling(time - MatchedPulse.Reach));
        int last = (int)Math.Min((codeword.Length / 2) - 1, Math.Floor(time + MatchedPulse.Reach));
        for (int chip = first; chip <= last; chip++)
            sum += MatchedPulse.At(time - chip) * Symbol(codeword, chip);
    }

    private static Complex Symbol(ReadOnlySpan<short> codeword, int chip) =>
        new(Math.Sign(codeword[2 * chip]), Math.Sign(codeword[(2 * chip) + 1]));

    /// <summary>The worst case of one rail at a time between two chips: every pulse adds with the same sign.</summary>
    private double SumOfMagnitudes(double time) =>
        Enumerable
            .Range(-MatchedPulse.Reach, 2 * MatchedPulse.Reach)
            .Sum(chip => Math.Abs(MatchedPulse.At(chip + time)));
}
