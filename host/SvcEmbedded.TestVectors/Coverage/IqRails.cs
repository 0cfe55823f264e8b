using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>Helpers that treat the I and Q rails alike, as rails 0 and 1.</summary>
internal static class IqRails
{
    public const int I = 0;
    public const int Q = 1;

    public static IReadOnlyList<int> Both { get; } = [I, Q];

    public static int Other(int rail) => 1 - rail;

    public static int ColumnOn(this Support support, int rail) => rail == I ? support.A : support.B;

    /// <summary>The support with a column on this rail, and its partner on the other.</summary>
    public static Support MakeSupport(int rail, int column, int partner) =>
        rail == I ? new(column, partner) : new(partner, column);

    /// <summary>The columns on the other rail that form a message with this column on this rail.</summary>
    public static ColumnRange Partners(this Mapping mapping, int column, int rail) =>
        rail == I ? mapping.QPartners(column) : mapping.IPartners(column);

    /// <summary>The supports that use this column on either rail.</summary>
    public static IEnumerable<Support> SupportsWith(this Mapping mapping, int column) =>
        Both.SelectMany(rail =>
            mapping.Partners(column, rail).Enumerate().Select(partner => MakeSupport(rail, column, partner))
        );

    public static bool Drives(this Mapping mapping, int column, int rail) => mapping.Partners(column, rail).Count > 0;

    public static IEnumerable<int> ColumnsOn(this Mapping mapping, int rail) =>
        Enumerable.Range(0, mapping.Columns).Where(column => mapping.Drives(column, rail));

    public static IEnumerable<int> Enumerate(this ColumnRange run) => Enumerable.Range(run.First, run.Count);
}
