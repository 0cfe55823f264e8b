using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Design under colex. The requested column count is exact, and the catalogue stores each column as one 64-bit word.
/// </summary>
internal sealed class ColexDesign : MappingDesign
{
    public override MatrixShape ShapeFor(int bits, int chips, int? columns)
    {
        Mapping colex = Mapping.Colex(bits);
        var shape = new MatrixShape(colex, chips, columns ?? colex.Columns);
        colex.Rule.CheckColumns(shape.Columns);
        if (chips < MinChips(colex))
        {
            throw new InputException(
                $"{chips} chips cannot carry {bits} bits under colex: its {colex.Columns} different columns "
                    + $"take at least {MinChips(colex)} chips. Use more chips, or --mapping grouped"
            );
        }

        return shape;
    }

    public override IEnumerable<Mapping> OfferedLayouts(int bits, int chips)
    {
        Mapping colex = Mapping.Colex(bits);
        return chips >= MinChips(colex) ? [colex] : [];
    }

    public override IEnumerable<ListedDesign> ListedDesigns(MatrixShape shape) =>
        [
            // On very few chips, a partial Hadamard matrix has repeated columns.
            new("colex, the paper's ophm", Method.Ophm, "--method ophm", MayNotFit: true),
            new("colex", Method.Best, "--mapping colex"),
        ];

    public override Column[] SearchColumns(MatrixShape shape, Channel channel, int effort, SearchContext context) =>
        channel switch
        {
            Channel.Awgn or Channel.Rayleigh => new ColexSearch(shape.Mapping, shape.Chips, channel, context).Run(
                effort
            ),
            Channel.UnknownPhase => ColexAnnealer.Run(shape, effort, context),
        };

    public override ulong[] SearchCatalogueWords(MatrixShape shape, int effort, SearchContext context) =>
        Array.ConvertAll(SearchColumns(shape, Channel.Awgn, effort, context), column => column.W0);

    public override Column[] ColumnsFromWords(Mapping mapping, int chips, ulong[] words) =>
        Array.ConvertAll(words, word => new Column(word, 0, 0, 0));

    private static int MinChips(Mapping colex) => int.Log2(colex.Columns - 1) + 1;
}
