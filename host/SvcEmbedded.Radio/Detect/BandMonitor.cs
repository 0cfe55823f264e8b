using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Detect;

/// <summary>Keeps the matched filters' outputs and each band's noise floor up to date with the residual.</summary>
internal sealed class BandMonitor
{
    private const int BlockChips = NoiseFloor.BlockChips;
    private const int PartChips = BlockChips / 2;

    private readonly double partDimensions;
    private readonly NoiseFloor[] floors;
    private readonly int historyChips;
    private readonly int pulseReach;
    private long filteredBlocks;

    // The blocks that lie wholly within the capture, as far as its end is known.
    private long captureBlocks = long.MaxValue;

    /// <param name="residual">The baseband, less the bursts that have been subtracted.</param>
    /// <param name="modulation">The bursts' modulation.</param>
    /// <param name="chips">The number of chips in a burst.</param>
    /// <param name="maxOffset">The bands cover this frequency on either side of 0, in cycles per chip.</param>
    /// <param name="historyChips">How far behind the search the outputs are still read.</param>
    public BandMonitor(Baseband residual, IModulation modulation, int chips, double maxOffset, int historyChips)
    {
        this.historyChips = historyChips;
        partDimensions = modulation.Dimensions(PartChips);
        pulseReach = modulation.MatchedPulse.Reach;
        OutputsPerChip = RailCorrelator.OutputsPerSymbol * modulation.SymbolsPerChip;
        Bank = new FilterBank(
            residual.Samples,
            residual.SamplesPerChip,
            OutputsPerChip,
            modulation.MatchedPulse,
            maxOffset,
            firstOutput: 0
        );
        floors = [.. Bank.Centres.Select(_ => new NoiseFloor(chips, historyChips))];
        LookAheadChips = BlockChips * (int)Math.Ceiling((double)(chips + NoiseFloor.LookAheadChips) / BlockChips);
    }

    public FilterBank Bank { get; }

    public int OutputsPerChip { get; }

    /// <summary>How far past the search the outputs are computed.</summary>
    public int LookAheadChips { get; }

    /// <summary>Takes the power in the strongest band of each block, before any subtraction.</summary>
    public Action<double>? OnBlockPower { get; init; }

    /// <summary>The noise power per chip, for a burst at this time in chips.</summary>
    public float FloorAt(double time, int band) => floors[band].At(time);

    public NoiseFloor.Level LevelAt(double time, int band) => floors[band].LevelAt(time);

    /// <summary>
    /// A band's mean power over some chips from a time on, or from the capture's start if that is later.
    /// </summary>
    public double MeanPower(double from, int chips, int band)
    {
        long first = Math.Max(0, (long)Math.Round(from * OutputsPerChip));
        double energy = 0;
        for (long output = first; output < first + (chips * OutputsPerChip); output++)
            energy += Bank.Outputs[band][output].Power();
        return energy / (chips * OutputsPerChip);
    }

    /// <summary>
    /// In nats, how unlikely a band's residual is between two times in chips. The model is noise whose power may differ
    /// from one half block to the next, but is never below the floor at the reference time.
    /// </summary>
    public double NegativeLogLikelihood(double referenceTime, double from, double to, int band)
    {
        double floor = Math.Max(LevelAt(referenceTime, band).Cautious, float.Epsilon);
        double sum = 0;
        for (
            long part = Math.Max(0, (long)(from / PartChips));
            part < Math.Min(to / PartChips, 2 * filteredBlocks);
            part++
        )
        {
            double ratio =
                MeanPower(Bank.Outputs[band], part * PartChips * OutputsPerChip, PartChips * OutputsPerChip) / floor;
            sum += partDimensions * (ratio > 1 ? 1 + Math.Log(ratio) : ratio);
        }

        return sum;
    }

    /// <summary>Filters all that the search needs. The times are in chips.</summary>
    /// <param name="searchEnd">The search covers the starts before this time.</param>
    /// <param name="finishedBefore">The receiver subtracts nothing more before this time.</param>
    /// <param name="captureEnd">The capture's length, or infinity while that is unknown.</param>
    public void Advance(long searchEnd, long finishedBefore, double captureEnd)
    {
        if (double.IsFinite(captureEnd))
            captureBlocks = (long)(captureEnd / BlockChips);
        long first = filteredBlocks;
        filteredBlocks = (searchEnd + LookAheadChips) / BlockChips;
        Filter(first, filteredBlocks, 0..floors.Length);
        for (long block = first; OnBlockPower is not null && block < Math.Min(filteredBlocks, captureBlocks); block++)
            OnBlockPower(floors.Max(floor => floor.PowerOf(block)));
        for (int band = 0; band < floors.Length; band++)
        {
            floors[band].Advance(searchEnd, finishedBefore);
            Bank.Outputs[band].DiscardBefore(OutputsPerChip * (searchEnd - historyChips));
        }
    }

    /// <summary>Filters again where the residual has changed. The times are in chips.</summary>
    public void Refresh(double from, double to, Range bands) =>
        Filter(
            Math.Max(0, (long)((from - pulseReach) / BlockChips)),
            Math.Min(filteredBlocks, (long)((to + pulseReach) / BlockChips) + 1),
            bands
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float MeanPower(SampleBuffer output, long first, int count)
    {
        ReadOnlySpan<float> real = output.Real(first, count);
        ReadOnlySpan<float> imaginary = output.Imaginary(first, count);
        Vector256<float> sum = Vector256<float>.Zero;
        for (int k = 0; k < count; k += Lanes.Count)
            sum += Lanes.Power(Vector256.Create(real[k..]), Vector256.Create(imaginary[k..]));
        return Lanes.Sum(sum) / count;
    }

    private void Filter(long firstBlock, long endBlock, Range bands)
    {
        if (endBlock <= firstBlock)
            return;
        int blockOutputs = BlockChips * OutputsPerChip;
        Bank.Filter(firstBlock * blockOutputs, (int)(endBlock - firstBlock) * blockOutputs, bands);
        for (int band = bands.Start.Value; band < bands.End.Value; band++)
        {
            for (long block = firstBlock; block < Math.Min(endBlock, captureBlocks); block++)
                floors[band].Set(block, MeanPower(Bank.Outputs[band], block * blockOutputs, blockOutputs));
        }
    }
}
