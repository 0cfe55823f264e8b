using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Design under colex. The requested column count is exact, and the catalogue stores each column as one 64-bit word.
/// </summary>
internal sealed class ColexDesign : MappingDesign
{
    public override Shape ShapeFor(int bits, int chips, int? columns)
    {
        Mapping colex = Mapping.Colex(bits);
        var shape = new Shape(colex, chips, columns ?? colex.Columns);
        colex.Rule.CheckColumns(shape.Columns);
        if (chips < LeastChips(colex))
        {
            throw new InputException(
                $"{chips} chips cannot carry {bits} bits under colex: its {colex.Columns} different columns "
                    + $"take at least {LeastChips(colex)} chips. Use more chips, or --mapping grouped"
            );
        }

        return shape;
    }

    public override IEnumerable<Mapping> OfferedLayouts(int bits, int chips)
    {
        Mapping colex = Mapping.Colex(bits);
        return chips >= LeastChips(colex) ? [colex] : [];
    }

    public override IEnumerable<Offer> Offers(Shape shape) =>
        [
            // On very few chips, a partial Hadamard matrix has repeated columns.
            new("colex, the paper's ophm", Method.Ophm, "--method ophm", MayNotFit: true),
            new("colex", Method.Best, "--mapping colex"),
        ];

    public override Column[] SearchColumns(Shape shape, Channel channel, int effort, Search search) =>
        channel switch
        {
            Channel.Awgn or Channel.Rayleigh => new ColexSearch(shape.Mapping, shape.Chips, channel, search).Run(
                effort
            ),
            Channel.UnknownPhase => ColexAnnealer.Run(shape, effort, search),
        };

    public override ulong[] SearchWords(Shape shape, int effort, Search search) =>
        Array.ConvertAll(SearchColumns(shape, Channel.Awgn, effort, search), column => column.W0);

    public override Column[] ColumnsOfWords(Mapping mapping, int chips, ulong[] words) =>
        Array.ConvertAll(words, word => new Column(word, 0, 0, 0));

    private static int LeastChips(Mapping colex) => int.Log2(colex.Columns - 1) + 1;
}
