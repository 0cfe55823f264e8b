using SvcEmbedded.Model;

namespace SvcEmbedded.Radio.Detect;

/// <summary>A mapping's columns in groups, so that the two columns of any codeword lie in one group.</summary>
internal sealed class ColumnGroups
{
    public ColumnGroups(Mapping mapping)
    {
        PartnersOfQ = [.. Enumerable.Range(0, mapping.Columns).Select(mapping.IPartners)];
        Groups =
        [
            .. from b in Enumerable.Range(0, mapping.Columns)
            where PartnersOfQ[b].Count > 0
            group b by PartnersOfQ[b].First into columns
            let endOfI = columns.Max(b => PartnersOfQ[b].End)
            select (new ColumnRange(columns.Key, endOfI), new ColumnRange(columns.Min(), columns.Max() + 1)),
        ];
    }

    /// <summary>For each column, the I columns that it pairs with when it is on Q.</summary>
    public ColumnRange[] PartnersOfQ { get; }

    public (ColumnRange I, ColumnRange Q)[] Groups { get; }
}
