using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>Structured starting matrices for local search, which does far worse from random matrices.</summary>
internal static class StartingMatrices
{
    private const int LinearSweeps = 300;

    /// <summary>
    /// Columns of [H, −H] for a Hadamard matrix H, with rows dropped or repeated to fit the chips. The order of H is
    /// near the number of chips, the number of columns, or half the number of columns.
    /// </summary>
    public static Column[] Biorthogonal(int chips, int columns, SeededRandom random)
    {
        int minOrder = random.Next(4) switch
        {
            0 => columns,
            1 => (columns + 1) / 2,
            _ => Math.Max(2, chips - 7 + random.Next(12)),
        };
        int order = Hadamard.SmallestOrder(minOrder);
        Column[] pool = RandomPartialHadamard(chips, order, random);
        Column allMinus = Column.FromSigns(chips, _ => -1);

        // A column and its negative cost nothing as a pair. But only without such pairs can all distances exceed half
        // the chips, so the number of pairs is random.
        int minOpposites = Math.Clamp(columns - order, 0, order);
        int maxOpposites = Math.Min(columns / 2, order);
        int opposites =
            random.Next(2) == 0 ? maxOpposites : minOpposites + random.Next(maxOpposites - minOpposites + 1);
        Column[] WithOpposite(Column column, int place) => place < opposites ? [column, column ^ allMinus] : [column];
        return FitToCount(pool.SelectMany(WithOpposite), chips, columns, random);
    }

    /// <summary>All columns of a Hadamard matrix in random order, on a random choice of its rows.</summary>
    public static Column[] RandomPartialHadamard(int chips, int order, SeededRandom random)
    {
        Func<int, int, int>[] matrices = [.. Hadamard.All(order)];
        Func<int, int, int> hadamard = matrices[random.Next(matrices.Length)];

        // The first row is all +1 and distinguishes no columns, so it comes last or is omitted.
        List<int> rows = [.. Baselines.SampleDistinct(order - 1, order - 1, random).Select(row => row + 1)];
        if (random.Next(2) == 0)
            rows.Add(0);
        Column Cut(int column) => Column.FromSigns(chips, chip => hadamard(rows[chip % rows.Count], column));
        return Array.ConvertAll(Baselines.SampleDistinct(order, order, random), Cut);
    }

    /// <summary>
    /// Columns taken from an annealed linear code that has about as many codewords as there are columns.
    /// </summary>
    public static Column[] Linear(int chips, int columns, double ratio, SeededRandom random, CancellationToken cancel)
    {
        int bits = Math.Min(chips, int.Log2(columns - 1) + (random.Next(4) == 0 ? 0 : 1));
        LinearCode start = LinearCode.Random(Mapping.Grouped(bits, bits, 0), chips, random);
        LinearCode code = GroupedSearch.Anneal(start, ratio, LinearSweeps, random, cancel);
        return FitToCount(code.RailColumns(0), chips, columns, random);
    }

    /// <summary>The given columns, truncated or padded with random columns to the requested count.</summary>
    public static Column[] FitToCount(IEnumerable<Column> given, int chips, int columns, SeededRandom random) =>
        [.. given.Concat(Enumerable.Range(0, columns).Select(_ => Column.Random(chips, random))).Take(columns)];
}
