using SvcEmbedded.Analysis;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>A method's matrix, with the notes that become the codebook's origin.</summary>
internal sealed record DraftCodebook(Column[] Columns)
{
    public IReadOnlyList<(string Name, string Value)> Origin { get; private init; } = [];

    public static DraftCodebook FromSearch(SearchContext context, Column[] columns) =>
        new DraftCodebook(columns).WithOrigin("method", context.Name).WithOrigin("seed", context.Seed);

    public DraftCodebook WithOrigin(string name, object value) => WithOrigin([(name, $"{value}")]);

    public DraftCodebook WithOrigin(IEnumerable<(string Name, string Value)> notes) =>
        this with
        {
            Origin = [.. Origin, .. notes],
        };

    public Codebook ToCodebook(MatrixShape shape, Profile profile) =>
        new(Column.ToMatrix(shape.Chips, Columns), shape.Mapping, profile) { Origin = Origin };
}
