using SvcEmbedded.Model;

namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// Searches a batch of cells, on several cores where that pays. Each cell's result depends on that cell alone, so the
/// number of cores changes nothing but the speed.
/// </summary>
internal sealed class SearchPool(Codebook book, SearchGrid grid, BandMonitor monitor, Thresholds thresholds)
{
    // A core is worth waking for about 100 µs of work. This is that work, in chips times columns times frequencies.
    private const long MinWorkPerCore = 1_000_000;

    private readonly CellSearch?[] searches = new CellSearch?[Environment.ProcessorCount];

    /// <summary>The work so far, in searches of one cell at one frequency.</summary>
    public long Searches { get; private set; }

    public T[] Run<T>(List<Cell> cells, Func<CellSearch, Cell, T> search)
    {
        Searches += cells.Count * grid.Frequencies;
        long work = (long)cells.Count * grid.Frequencies * book.Chips * book.Mapping.Columns;
        int workers = (int)Math.Clamp(work / MinWorkPerCore, 1, Math.Max(1, Math.Min(cells.Count, searches.Length)));
        var results = new T[cells.Count];
        int taken = -1;
        void Work(int worker)
        {
            CellSearch own = searches[worker] ??= new CellSearch(book, grid, monitor, thresholds);
            while (Interlocked.Increment(ref taken) is int index && index < cells.Count)
                results[index] = search(own, cells[index]);
        }

        if (workers == 1)
            Work(0);
        else
            Parallel.For(0, workers, Work);
        return results;
    }
}
