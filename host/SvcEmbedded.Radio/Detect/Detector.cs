using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// Finds the candidates in the residual. A sure candidate explains more of its chips than noise is likely to; the
/// others are doubtful. Each cell of the grid has an upper bound on what a codeword can explain in it, and a cell is
/// searched only when its bound is the highest. So the flanks of a strong burst are seldom searched: by their turn, the
/// burst has been subtracted.
/// </summary>
internal sealed class Detector
{
    // Cells whose bound is within this fraction of the highest are searched together, up to this many.
    private const float BatchFraction = 0.9f;
    private const int MaxBatch = 16;

    // A change to a burst reaches this far in frequency, in cycles per chip.
    private const double ChangeWidth = 2.5;

    // In burst lengths: how long a cell waits for a newer cell that overlaps it and has a higher bound or a stronger
    // candidate.
    private const int MaxWaitForBound = 2;
    private const int MaxWaitForCandidate = 4;

    // A candidate that explains this fraction of its chips waits for no other, as in a gapless train of equal bursts.
    private const double ObviousFraction = 0.75;

    private readonly BandMonitor monitor;
    private readonly SearchGrid grid;
    private readonly SearchPool pool;
    private readonly float sureFraction;
    private readonly int bands;
    private readonly int burstCells;

    // Rings over time: the cells of every band, and the highest bound at each time.
    private readonly CellState[][] cells;
    private readonly float[] highestBounds;
    private readonly long mask;
    private readonly List<Cell> batch = [];

    // The cells that are open to the search.
    private long firstCell;
    private long endCell;

    // The cells just after the latest burst.
    private (long First, long End) afterBurst;

    // The part of the residual that has changed since it was last filtered.
    private (double From, double To, int FirstBand, int EndBand)? change;

    /// <param name="monitor">The matched filters.</param>
    /// <param name="grid">The cells.</param>
    /// <param name="pool">Searches the cells.</param>
    /// <param name="thresholds">The receiver's thresholds.</param>
    /// <param name="openChips">The longest span of starts that is open to the search at once.</param>
    public Detector(BandMonitor monitor, SearchGrid grid, SearchPool pool, Thresholds thresholds, int openChips)
    {
        this.monitor = monitor;
        this.grid = grid;
        this.pool = pool;
        sureFraction = thresholds.SureFraction;
        bands = monitor.Bank.Centres.Length;
        burstCells = (int)Math.Ceiling(thresholds.Chips / grid.CellChips);
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(openChips / grid.CellChips) + 1);
        cells = [.. Enumerable.Range(0, size).Select(_ => new CellState[bands])];
        highestBounds = new float[size];
        mask = size - 1;
    }

    /// <summary>The work so far, in searches of one cell at one frequency.</summary>
    public long Searches => pool.Searches;

    /// <summary>The searches that it takes to cover one chip of time completely.</summary>
    public double SearchesPerChip => bands * grid.Frequencies / grid.CellChips;

    /// <summary>Moves the span of starts that is open to the search. The times are in chips.</summary>
    public void Advance(long from, long to)
    {
        firstCell = (long)(Math.Max(0, from) / grid.CellChips);
        for (; endCell * grid.CellChips < to; endCell++)
            Reset(endCell, 0, bands, onlyIfGated: false);
    }

    /// <summary>Notes that the residual has changed between two times in chips, around a frequency.</summary>
    public void Invalidate(double from, double to, double frequency)
    {
        int firstBand = monitor.Bank.BandOf(frequency - ChangeWidth);
        int endBand = monitor.Bank.BandOf(frequency + ChangeWidth) + 1;
        change = change is var (oldFrom, oldTo, oldFirst, oldEnd)
            ? (Math.Min(from, oldFrom), Math.Max(to, oldTo), Math.Min(firstBand, oldFirst), Math.Max(endBand, oldEnd))
            : (from, to, firstBand, endBand);
    }

    /// <summary>Brings the filters and the cells up to date with the residual.</summary>
    public void Refresh()
    {
        if (change is not var (from, to, firstBand, endBand))
            return;
        change = null;
        monitor.Refresh(from, to, firstBand..endBand);
        long first = (long)Math.Floor(from / grid.CellChips) - burstCells;
        long end = (long)(to / grid.CellChips) + 1;

        // A subtraction can lower the noise floor, and so open the gate, for a little way beyond itself.
        long beyond = (long)(2 * NoiseFloor.BlockChips / grid.CellChips);
        if (end > afterBurst.First)
            afterBurst = (end, end + beyond);
        for (long time = Math.Max(firstCell, first); time < Math.Min(endCell, end + beyond); time++)
            Reset(time, firstBand, endBand, onlyIfGated: time >= end);
    }

    /// <summary>
    /// The strongest sure candidate, or null if there is none or <see cref="Searches"/> has reached a limit.
    /// </summary>
    /// <remarks>From then on the candidate counts as doubtful, until the residual changes there.</remarks>
    public Candidate? TakeSure(long maxSearches)
    {
        Refresh();
        while (Searches < maxSearches && StrongestTime() is long time)
        {
            foreach (ref CellState cell in cells[time & mask].AsSpan())
            {
                if (cell.Bound < highestBounds[time & mask] || cell.Best is null)
                    continue;
                cell = cell with { Bound = 0 };
                UpdateHighestBound(time);
                return cell.Best;
            }

            SearchStrongestNear(time);
        }

        return null;
    }

    /// <summary>The candidates of the cells that have been searched, before a time in chips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Candidate> FoundBefore(double before)
    {
        List<Candidate> found = [];
        for (long time = firstCell; time < Math.Min(endCell, (long)(before / grid.CellChips)); time++)
        {
            foreach (CellState cell in cells[time & mask])
            {
                if (cell.Best is not null)
                    found.Add(cell.Best);
            }
        }

        return found;
    }

    /// <summary>The candidates of a levelled search within so many chips and cycles per chip of a place.</summary>
    public List<Candidate> SearchCollision(Candidate place, double chips, double width)
    {
        Refresh();
        long first = Math.Max(firstCell, (long)((place.Time - chips) / grid.CellChips));
        long end = Math.Min(endCell, (long)((place.Time + chips) / grid.CellChips) + 1);
        batch.Clear();
        for (long time = first; time < end; time++)
        {
            for (
                int band = monitor.Bank.BandOf(place.Frequency - width);
                band <= monitor.Bank.BandOf(place.Frequency + width);
                band++
            )
            {
                if (!cells[time & mask][band].IsGated)
                    batch.Add(new Cell(time, band));
            }
        }

        return [.. pool.Run(batch, (search, cell) => search.Levelled(cell)).SelectMany(found => found)];
    }

    /// <summary>
    /// The time with the highest bound. The newest starts may hold the head of a burst that is still to come, so they
    /// wait, and so do the weaker cells that overlap them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long? StrongestTime()
    {
        long end = endCell;
        while (true)
        {
            long strongest = end;
            float highest = 0;
            for (long time = firstCell; time < end; time++)
            {
                if (highestBounds[time & mask] > highest)
                    (strongest, highest) = (time, highestBounds[time & mask]);
            }

            if (highest == 0)
                return null;
            long age = endCell - strongest;
            if (strongest < end - burstCells || age > MaxWaitForCandidate * burstCells)
                return strongest;
            if (age > burstCells && CandidateAt(strongest)?.Fraction >= ObviousFraction)
                return strongest;

            // The cell that it waits for may only have a high bound. A search settles that.
            if (age > MaxWaitForBound * burstCells && CandidateAt(end) is null)
                return end;
            end = strongest;
        }
    }

    /// <summary>Searches the cells near a time whose bounds come closest to the highest bound at that time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SearchStrongestNear(long centre)
    {
        float highest = highestBounds[centre & mask];
        float toBeat = 0;
        batch.Clear();
        for (
            long time = Math.Max(firstCell, centre - burstCells);
            time < Math.Min(endCell, centre + burstCells);
            time++
        )
        {
            for (int band = 0; band < bands; band++)
            {
                CellState cell = cells[time & mask][band];
                if (cell.Bound > highest)
                    continue;
                if (cell.Best is not null)
                    toBeat = Math.Max(toBeat, cell.Bound);
                else if (cell.Bound >= BatchFraction * highest)
                    batch.Add(new Cell(time, band));
            }
        }

        batch.Sort(
            (one, other) =>
                (StateOf(other).Bound, one.Number, one.Band).CompareTo((StateOf(one).Bound, other.Number, other.Band))
        );
        if (batch.Count > MaxBatch)
            batch.RemoveRange(MaxBatch, batch.Count - MaxBatch);
        (Candidate? Best, bool MayHoldWeaker)[] results = pool.Run(batch, (search, cell) => search.Best(cell, toBeat));
        foreach ((Cell cell, (Candidate? best, bool mayHoldWeaker)) in batch.Zip(results))
        {
            float bound = 0;
            if (best?.Fraction >= sureFraction)
                bound = (float)best.Explained;
            else if (best is null && mayHoldWeaker)
                bound = Math.Min(StateOf(cell).Bound, MathF.BitDecrement(toBeat));
            StateOf(cell) = new CellState(bound, best, IsGated: false);
            UpdateHighestBound(cell.Number);
        }
    }

    /// <summary>The candidate of the cell with the highest bound at a time, or null before its search.</summary>
    private Candidate? CandidateAt(long time)
    {
        foreach (CellState cell in cells[time & mask])
        {
            if (cell.Bound == highestBounds[time & mask] && cell.Best is not null)
                return cell.Best;
        }

        return null;
    }

    private ref CellState StateOf(Cell cell) => ref cells[cell.Number & mask][cell.Band];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reset(long time, int firstBand, int endBand, bool onlyIfGated)
    {
        CellState[] row = cells[time & mask];
        for (int band = firstBand; band < endBand; band++)
        {
            if (onlyIfGated && !row[band].IsGated)
                continue;
            float bound = grid.Bound(
                new Cell(time, band),
                followsBurst: time >= afterBurst.First && time < afterBurst.End
            );
            row[band] = new CellState(bound, Best: null, IsGated: bound == 0);
        }

        UpdateHighestBound(time);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateHighestBound(long time)
    {
        float highest = 0;
        foreach (CellState cell in cells[time & mask])
            highest = float.MaxNative(highest, cell.Bound);
        highestBounds[time & mask] = highest;
    }

    /// <param name="Bound">The most energy that a sure candidate can explain here, or 0 if there is none.</param>
    /// <param name="Best">The cell's candidate, once a search has found it.</param>
    /// <param name="IsGated">Whether the cell has too little energy to be searched.</param>
    private readonly record struct CellState(float Bound, Candidate? Best, bool IsGated);
}
