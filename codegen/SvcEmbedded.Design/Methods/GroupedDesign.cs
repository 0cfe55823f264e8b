using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Design under the grouped mapping. The requested column count is a maximum, and the catalogue stores a linear code's
/// I checks followed by its Q checks.
/// </summary>
internal sealed class GroupedDesign : MappingDesign
{
    public override MatrixShape ShapeFor(int bits, int chips, int? columns)
    {
        int budget = columns ?? DefaultColumnBudget(bits);
        Mapping? layout = LayoutWithin(bits, chips, budget);
        if (layout is null)
        {
            int fewest = Layouts(bits, chips).Last().Columns;
            throw new InputException($"{budget} columns cannot carry {bits} bits: grouped needs at least {fewest}");
        }

        return new MatrixShape(layout, chips, layout.Columns);
    }

    /// <summary>The layouts at half, once and twice the default column budget.</summary>
    public override IEnumerable<Mapping> OfferedLayouts(int bits, int chips)
    {
        int usual = DefaultColumnBudget(bits);
        int[] budgets = [usual / 2, usual, usual * 2];
        return budgets.Select(budget => LayoutWithin(bits, chips, budget)).OfType<Mapping>().Distinct();
    }

    public override IEnumerable<ListedDesign> ListedDesigns(MatrixShape shape) =>
        [new("grouped", Method.Best, $"--mapping grouped --columns {shape.Columns}")];

    public override Column[] SearchColumns(MatrixShape shape, Channel channel, int effort, SearchContext context) =>
        channel switch
        {
            Channel.Awgn or Channel.Rayleigh => GroupedSearch
                .Run(shape.Mapping, shape.Chips, channel, effort, context)
                .ToColumns(),
            Channel.UnknownPhase => new UnknownPhaseSearch(shape.Mapping, shape.Chips, context).Run(effort),
        };

    public override ulong[] SearchCatalogueWords(MatrixShape shape, int effort, SearchContext context)
    {
        LinearCode code = GroupedSearch.Run(shape.Mapping, shape.Chips, Channel.Awgn, effort, context);
        return [.. code.Checks.SelectMany(rail => rail).Select(check => (ulong)check)];
    }

    public override Column[] ColumnsFromWords(Mapping mapping, int chips, ulong[] words)
    {
        int[][] checks = [.. words.Select(word => (int)word).Chunk(chips)];
        return new LinearCode(mapping, checks).ToColumns();
    }

    /// <summary>
    /// The default column budget: about the minimum that beats the NR code on common shapes, and small enough for a
    /// microcontroller.
    /// </summary>
    private static int DefaultColumnBudget(int bits) => Math.Clamp(1 << (bits - 1), 128, bits <= 11 ? 512 : 1024);

    /// <summary>
    /// The layouts whose I and Q index bits differ by at most 1, in order of decreasing column count.
    /// </summary>
    private static IEnumerable<Mapping> Layouts(int bits, int chips) =>
        Enumerable
            .Range(0, bits + 1)
            .Select(indexBits => Mapping.Grouped(bits, (indexBits + 1) / 2, indexBits / 2))
            .Where(layout => layout.IBits <= chips);

    /// <summary>
    /// The layout with the smallest groups within the budget, since codewords that share a column are close together.
    /// </summary>
    private static Mapping? LayoutWithin(int bits, int chips, int budget) =>
        Layouts(bits, chips).FirstOrDefault(layout => layout.Columns <= budget);
}
