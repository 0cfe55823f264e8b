using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Validate;

/// <summary>
/// The residual before or after a burst, in blocks that lead away from the burst. The window ends with the capture, or
/// before a block that is far louder than the nearer blocks.
/// </summary>
/// <param name="direction">−1 for the time before the burst, 1 for the time after.</param>
/// <param name="monitor">The matched filters.</param>
/// <param name="timing">The parts of a burst.</param>
internal sealed class NoiseWindow(int direction, BandMonitor monitor, BurstTiming timing)
{
    /// <summary>How far past a burst's ends the window reaches.</summary>
    public const int ReachChips = GuardChips + (MaxBlocks * BlockChips) + 1;

    public const int MaxBlocks = 16;

    private const int BlockChips = 16;

    // A burst's pulses reach this far past its chips, to about −30 dB.
    private const int GuardChips = 2;

    // What is left of a very strong burst may still be loud this far from it.
    private const int TailChips = 8;

    // A block with this multiple of the nearer blocks' power ends the window.
    private const double LoudFactor = 3;

    // One sample per chip.
    private readonly Complex[] samples = new Complex[MaxBlocks * BlockChips];
    private readonly List<NoiseEnergy> blocks = [];
    private int length;

    /// <summary>Whether the window ends at something loud that is not what a burst of ours has left.</summary>
    public bool MeetsInterference { get; private set; }

    /// <summary>The noise in a number of the nearest blocks.</summary>
    public NoiseEnergy Within(int count)
    {
        NoiseEnergy total = default;
        for (int block = 0; block < Math.Min(count, blocks.Count); block++)
            total += blocks[block];
        return total;
    }

    /// <summary>In nats beyond chance, the evidence that the blocks differ in power.</summary>
    public double Unevenness()
    {
        double power = Within(MaxBlocks).Power;
        return power > 0 ? blocks.Sum(block => block.Mismatch(power)) - (0.5 * (blocks.Count - 1)) : 0;
    }

    /// <param name="burst">The burst in question.</param>
    /// <param name="own">The noise in the burst's own chips.</param>
    /// <param name="neighbours">The subtracted bursts.</param>
    /// <param name="end">The capture's length in chips, or infinity while that is unknown.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(BurstEstimate burst, NoiseEnergy own, IReadOnlyList<BurstEstimate> neighbours, double end)
    {
        double start = burst.Time + timing.Start + (direction < 0 ? -1 - GuardChips : timing.Length + GuardChips);
        length = (int)Math.Clamp(direction < 0 ? start : end - 1 - start, 0, samples.Length);
        SampleBuffer output = monitor.Bank.Outputs[monitor.Bank.BandOf(burst.Frequency)];
        long first = (long)Math.Round(monitor.OutputsPerChip * start);
        for (int k = 0; k < length; k++)
            samples[k] = output[first + (direction * monitor.OutputsPerChip * k)];

        blocks.Clear();
        MeetsInterference = false;
        NoiseEnergy nearer = own;
        for (int k = 0; k < length; k += BlockChips)
        {
            int count = Math.Min(BlockChips, length - k);
            var block = new NoiseEnergy(Trig.Energy(samples.AsSpan(k, count)), count);
            if (k > 0 && block.Power > LoudFactor * nearer.Power)
            {
                MeetsInterference = !IsNear(neighbours, start + (direction * (k + (count / 2.0))));
                length = k;
                return;
            }

            blocks.Add(block);
            nearer += block;
        }
    }

    /// <summary>Σ of each sample times the conjugate of the sample that is lag chips earlier in time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Correlation(int lag)
    {
        Complex sum = 0;
        for (int k = lag; k < length; k++)
            sum += samples[k] * Complex.Conjugate(samples[k - lag]);
        return direction < 0 ? Complex.Conjugate(sum) : sum;
    }

    private bool IsNear(IReadOnlyList<BurstEstimate> neighbours, double blockCentre)
    {
        double reach = ((timing.Length + BlockChips) / 2.0) + TailChips;
        return neighbours.Any(other =>
            Math.Abs(other.Time + timing.Start + (timing.Length / 2.0) - blockCentre) < reach
        );
    }
}
