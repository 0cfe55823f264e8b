using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// A cell of the search grid: <see cref="Lanes.Count"/> consecutive starts, at a few frequencies of one band.
/// </summary>
/// <param name="Number">Its place in time, counted in cells.</param>
/// <param name="Band">Its band.</param>
internal readonly record struct Cell(long Number, int Band);

/// <summary>Searches one cell at a time. One instance serves one thread at a time.</summary>
internal sealed class CellSearch(Codebook book, SearchGrid grid, BandMonitor monitor, Thresholds thresholds)
{
    // The levelled search averages the power over this many chips on each side.
    private const int LevellingChips = 4;

    private readonly HalfSampleInterpolator between = new();
    private readonly CodewordSearch search = new(book, grid.SymbolsPerChip);
    private readonly PowerLeveller leveller = new(LevellingChips * monitor.OutputsPerChip);

    /// <summary>Finds a cell's best candidate, or null.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="toBeat">Candidates that explain less energy are not wanted now.</param>
    /// <returns>Also whether a lower <paramref name="toBeat"/> could find a candidate.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Candidate? Best, bool MayHoldWeaker) Best(Cell cell, float toBeat)
    {
        SampleBuffer filtered = monitor.Bank.Outputs[cell.Band];
        Vector256<float> energy = grid.Energy(filtered, cell.Number * Lanes.Count);
        var overFloor = Vector256.Create(grid.FloorAt(cell) * thresholds.CandidateEnergy);
        var minimum = Vector256.Clamp(overFloor, energy * thresholds.MinFraction, energy * thresholds.SureFraction);
        var threshold = Vector256.Max(minimum, Vector256.Create(Math.Max(toBeat, SearchGrid.MinEnergy)));
        Candidate? best = null;
        foreach ((double frequency, Complex[] derotation) in grid.PointsOf(cell.Band))
        {
            if (search.Best(filtered, cell.Number * Lanes.Count, derotation, threshold) is not CodewordMatch match)
                continue;
            best = new Candidate(
                grid.TimeOf(cell, match.Lane),
                frequency,
                match.Message,
                match.Explained,
                match.Explained / energy[match.Lane]
            );
            threshold = Vector256.Max(threshold, Vector256.Create(match.Explained));
        }

        return (best, Vector256.LessThanAny(minimum, Vector256.Create(toBeat)));
    }

    /// <summary>
    /// The best candidate at each frequency of a cell, with each chip weighted by the inverse of the power around it.
    /// In a collision, that favours a burst whose first or last chips are clear of the others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Candidate> Levelled(Cell cell)
    {
        List<Candidate> found = [];
        SampleBuffer filtered = monitor.Bank.Outputs[cell.Band];
        AddLevelled(cell, filtered, cell.Number * Lanes.Count, delayChips: 0, found);

        // In a collision a burst has little to spare, so the grid gets a start every quarter of a chip.
        if (grid.SymbolsPerChip == 1 && cell.Number > 0)
        {
            double centre = monitor.Bank.Centres[cell.Band] / monitor.OutputsPerChip;
            between.Run(filtered, cell.Number * Lanes.Count, grid.CellOutputs, centre);
            AddLevelled(cell, between.Output, first: 0, delayChips: 0.5 / monitor.OutputsPerChip, found);
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLevelled(Cell cell, SampleBuffer filtered, long first, double delayChips, List<Candidate> found)
    {
        Vector256<float> plainEnergy = grid.Energy(filtered, first);
        leveller.Run(filtered, first, grid.CellOutputs);
        Vector256<float> energy = grid.Energy(leveller.Output, first: 0);
        var threshold = Vector256.Max(energy * thresholds.MinFraction, Vector256.Create(SearchGrid.MinEnergy));
        foreach ((double frequency, Complex[] derotation) in grid.PointsOf(cell.Band))
        {
            if (search.Best(leveller.Output, first: 0, derotation, threshold) is not CodewordMatch match)
                continue;
            double fraction = match.Explained / energy[match.Lane];
            double time = grid.TimeOf(cell, match.Lane) + delayChips;
            found.Add(new Candidate(time, frequency, match.Message, fraction * plainEnergy[match.Lane], fraction));
        }
    }
}
