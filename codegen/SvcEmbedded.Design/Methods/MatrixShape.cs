using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>The size of the matrix to design, and the mapping that it must carry.</summary>
internal sealed record MatrixShape(Mapping Mapping, int Chips, int Columns)
{
    /// <summary>Resolves the defaults, and refuses a shape that cannot carry the bits.</summary>
    public static MatrixShape Of(DesignRequest request)
    {
        int fewestColumns = Mapping.Colex(request.Bits).Columns;
        SpreadingMatrix.CheckShape(request.Chips, request.Columns ?? fewestColumns);
        CheckRate(request.Bits, request.Chips);
        return MappingDesign.For(request.Mapping).ShapeFor(request.Bits, request.Chips, request.Columns);
    }

    /// <summary>The shapes worth comparing, under each mapping in turn.</summary>
    public static IEnumerable<MatrixShape> Offered(int bits, int chips)
    {
        CheckRate(bits, chips);
        return Enum.GetValues<MappingKind>()
            .SelectMany(kind => MappingDesign.For(kind).OfferedLayouts(bits, chips))
            .Select(mapping => new MatrixShape(mapping, chips, mapping.Columns));
    }

    /// <summary>Whether these columns give every message a distinct codeword.</summary>
    public bool HasDistinctCodewords(Column[] columns) =>
        columns.Distinct().Count() == columns.Length
        || Codebook.FindSharedCodeword(Column.ToMatrix(Chips, columns), Mapping) is null;

    private static void CheckRate(int bits, int chips)
    {
        if (bits > 2 * chips)
        {
            throw new InputException(
                $"{chips} chips cannot carry {bits} bits: a QPSK chip holds 2 bits, "
                    + $"so use at least {(bits + 1) / 2} chips"
            );
        }
    }
}
