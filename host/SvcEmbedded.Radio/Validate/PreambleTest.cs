using System.Numerics;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Validate;

/// <summary>
/// Some codewords resemble a preamble's alternating bits. Such a codeword may be fitted to a preamble before the burst
/// that owns the preamble is found.
/// </summary>
internal sealed class PreambleTest(SubtractedBursts bursts, IModulation modulation, int chips, int samplesPerChip)
{
    // The fraction of an estimate's energy that a preamble must explain. Chance gives about 1 / chips.
    private const double MinResemblance = 0.17;

    private readonly BurstTiming timing = modulation.Timing(chips);
    private readonly short[] anyCodeword = new short[2 * chips];

    /// <summary>Whether an estimate is the preamble of a stronger burst.</summary>
    public bool IsPreamble(BurstEstimate estimate) =>
        timing.MaxPreambleChips > 0
        && bursts.All.Any(owner =>
            owner.Power > estimate.Power
            && owner.Time > estimate.Time
            && owner.Time < estimate.Time + timing.Length + timing.MaxPreambleChips
            && Math.Max(Resemblance(estimate, owner, endsHigh: false), Resemblance(estimate, owner, endsHigh: true))
                > MinResemblance
        );

    private double Resemblance(BurstEstimate estimate, BurstEstimate owner, bool endsHigh)
    {
        var preamble = new Complex[timing.MaxPreambleChips * samplesPerChip];
        long first = (long)((owner.Time + timing.Start) * samplesPerChip) - preamble.Length;
        var grid = new SampleGrid(((double)first / samplesPerChip) - owner.Time, samplesPerChip);
        var radio = new RadioTraits(IndexError: 0, Msk.BitsPerChip * timing.MaxPreambleChips, endsHigh);
        modulation.Render(anyCodeword, radio, grid, preamble, new double[preamble.Length]);
        Trig.Rotate(preamble, owner.Frequency / samplesPerChip, gain: 1);
        Complex correlation = 0;
        for (int k = 0; k < preamble.Length; k++)
            correlation += estimate.Waveform[first + k] * Complex.Conjugate(preamble[k]);
        return correlation.Power() / (Trig.Energy(preamble) * Trig.Energy(estimate.Waveform.Samples));
    }
}
