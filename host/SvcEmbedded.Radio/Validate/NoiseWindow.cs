using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;

namespace SvcEmbedded.Radio.Validate;

/// <summary>
/// The noise before or after a fit, in blocks that lead away from it. A neighbouring burst counts with what its
/// codeword leaves. The side ends with the capture, or before a block that is far louder than those nearer.
/// </summary>
/// <param name="direction">−1 for the time before the fit, 1 for the time after.</param>
/// <param name="chips">Those of a burst.</param>
internal sealed class NoiseWindow(int direction, int chips)
{
    /// <summary>How far past a burst's chips it looks.</summary>
    public const int ReachChips = GuardChips + (MaxBlocks * BlockChips) + 1;

    public const int MaxBlocks = 16;

    private const int BlockChips = 16;

    // A burst's pulses reach this far past its chips, to about −30 dB.
    private const int GuardChips = 2;

    // Those of a very strong one may still be loud this far out.
    private const int TailChips = 8;

    private const double Loud = 3;

    // A sample a chip, with 0 where a neighbour is.
    private readonly Complex[] samples = new Complex[MaxBlocks * BlockChips];
    private readonly double[] powers = new double[MaxBlocks * BlockChips];
    private readonly bool[] isByNeighbour = new bool[MaxBlocks * BlockChips];
    private readonly List<NoiseEnergy> blocks = [];
    private int length;

    /// <summary>Whether it ends at something loud that is no burst of ours.</summary>
    public bool MeetsInterference { get; private set; }

    /// <summary>The noise in the nearest so many blocks.</summary>
    public NoiseEnergy Within(int count)
    {
        NoiseEnergy total = default;
        for (int block = 0; block < Math.Min(count, blocks.Count); block++)
            total += blocks[block];
        return total;
    }

    /// <summary>In nats beyond chance, the evidence that its blocks differ in power.</summary>
    public double Unevenness()
    {
        double power = Within(MaxBlocks).Power;
        return power > 0 ? blocks.Sum(block => block.Mismatch(power)) - (0.5 * (blocks.Count - 1)) : 0;
    }

    /// <param name="fit">The burst in question.</param>
    /// <param name="neighbours">The bursts within reach.</param>
    /// <param name="end">The capture's length in chips, as far as it is known.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(BurstEstimate fit, IEnumerable<BurstEstimate> neighbours, double end)
    {
        double start = direction < 0 ? fit.Time - 1 - GuardChips : fit.Time + chips + GuardChips;
        length = (int)Math.Clamp(direction < 0 ? start : end - 1 - start, 0, samples.Length);
        long first = (long)Math.Round(MatchedFilter.OutputsPerChip * start);
        for (int k = 0; k < length; k++)
        {
            samples[k] = fit.Band.Output[first + (direction * MatchedFilter.OutputsPerChip * k)];
            powers[k] = samples[k].Power();
        }

        Array.Clear(isByNeighbour);
        foreach (BurstEstimate other in neighbours)
        {
            double distance = Math.Round(direction < 0 ? start - (other.Time + chips - 1) : other.Time - start);
            Range guarded = ChipsOf(distance, GuardChips);
            samples.AsSpan(guarded).Clear();
            powers.AsSpan(guarded).Fill(other.Residual.Power);
            isByNeighbour.AsSpan(ChipsOf(distance, TailChips)).Fill(true);
        }

        CutIntoBlocks(fit.Residual);
    }

    /// <summary>Σ of each sample times the conjugate of the one so many chips earlier in time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Correlation(int lag)
    {
        Complex sum = 0;
        for (int k = lag; k < length; k++)
            sum += samples[k] * Complex.Conjugate(samples[k - lag]);
        return direction < 0 ? Complex.Conjugate(sum) : sum;
    }

    /// <summary>The samples of a burst whose nearest chip is so far away, with a margin on each side.</summary>
    private Range ChipsOf(double distance, int margin) =>
        (int)Math.Clamp(distance - margin, 0, length)..(int)Math.Clamp(distance + chips + margin, 0, length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CutIntoBlocks(NoiseEnergy own)
    {
        blocks.Clear();
        MeetsInterference = false;
        NoiseEnergy nearer = own;
        for (int first = 0; first < length; first += BlockChips)
        {
            NoiseEnergy block = default;
            for (int k = first; k < Math.Min(length, first + BlockChips); k++)
                block += new NoiseEnergy(powers[k], 1);
            if (first > 0 && block.Power > Loud * nearer.Power)
            {
                MeetsInterference = !isByNeighbour.AsSpan(first, block.Chips).Contains(true);
                length = first;
                return;
            }

            blocks.Add(block);
            nearer += block;
        }
    }
}
