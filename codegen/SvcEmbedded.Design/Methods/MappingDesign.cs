using SvcEmbedded.Analysis;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>A design that the choices command lists for a shape.</summary>
/// <param name="Name">The design's label in the list.</param>
/// <param name="Method">The design method.</param>
/// <param name="Options">The options of design and generate that make it, beyond the bits and chips.</param>
/// <param name="MayNotFit">
/// Whether the method may refuse the shape. If it does, the design is left off the list.
/// </param>
internal sealed record ListedDesign(string Name, Method Method, string Options, bool MayNotFit = false)
{
    /// <summary>The channel to design for, if not the default.</summary>
    public Channel? Channel { get; init; }
}

/// <summary>
/// The design operations that depend on the mapping. A new mapping needs a subclass and an arm in <see cref="For"/>.
/// </summary>
internal abstract class MappingDesign
{
    public static MappingDesign For(MappingKind kind) =>
        kind switch
        {
            MappingKind.Colex => new ColexDesign(),
            MappingKind.Grouped => new GroupedDesign(),
        };

    /// <summary>
    /// The shape for the requested column count, or for the default count. Refuses a shape that cannot carry the bits.
    /// </summary>
    public abstract MatrixShape ShapeFor(int bits, int chips, int? columns);

    /// <summary>The layouts that the choices command compares and the catalogue holds. There may be none.</summary>
    public abstract IEnumerable<Mapping> OfferedLayouts(int bits, int chips);

    /// <summary>The designs that the choices command lists for an offered layout.</summary>
    public abstract IEnumerable<ListedDesign> ListedDesigns(MatrixShape shape);

    /// <summary>Runs the error-rate method, and returns the columns that the messages use.</summary>
    public abstract Column[] SearchColumns(MatrixShape shape, Channel channel, int effort, SearchContext context);

    /// <summary>
    /// Runs the error-rate method on AWGN for at most 64 chips, and returns the catalogue's stored form.
    /// </summary>
    public abstract ulong[] SearchCatalogueWords(MatrixShape shape, int effort, SearchContext context);

    /// <summary>Expands a catalogue entry's stored words to columns.</summary>
    public abstract Column[] ColumnsFromWords(Mapping mapping, int chips, ulong[] words);
}
