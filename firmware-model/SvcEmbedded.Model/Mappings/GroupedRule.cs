namespace SvcEmbedded.Model;

/// <summary>
/// The grouped mapping. From its top bit down, a message is a group, the index of an I column in the group, and the
/// index of a Q column in the group.
/// </summary>
internal sealed record GroupedRule(int Bits, int IBits, int QBits) : MappingRule(Bits, IBits, QBits)
{
    public override int Columns => Groups * GroupColumns;

    public override bool CorrelatesBothRails => false;

    private int Groups => 1 << (Bits - IBits - QBits);

    private int IColumns => 1 << IBits;

    private int QColumns => 1 << QBits;

    private int GroupColumns => IColumns + QColumns;

    public override void CheckColumns(int columns)
    {
        if (columns != Columns)
        {
            throw new CodebookException(
                $"{Bits} bits in groups of {IColumns} I and {QColumns} Q columns "
                    + $"take exactly {Columns} columns, not {columns}"
            );
        }
    }

    public override Support ToSupport(int message)
    {
        int first = (message >> (IBits + QBits)) * GroupColumns;
        int i = (message >> QBits) & (IColumns - 1);
        int q = message & (QColumns - 1);
        return new Support(first + i, first + IColumns + q);
    }

    public override int ToMessage(Support support)
    {
        (int group, int i) = Math.DivRem(support.A, GroupColumns);
        return Message(group, i, q: support.B - (group * GroupColumns) - IColumns);
    }

    public override ColumnRange QPartners(int a)
    {
        int first = a - (a % GroupColumns);
        return a < first + IColumns ? new ColumnRange(first + IColumns, first + GroupColumns) : default;
    }

    public override ColumnRange IPartners(int b)
    {
        int first = b - (b % GroupColumns);
        return b >= first + IColumns ? new ColumnRange(first, first + IColumns) : default;
    }

    public override (int Message, int Metric) SearchMl(ReadOnlySpan<int> correlation)
    {
        (int Message, int Metric) best = (0, int.MinValue);
        for (int group = 0; group < Groups; group++)
        {
            ReadOnlySpan<int> columns = correlation.Slice(group * GroupColumns, GroupColumns);
            ReadOnlySpan<int> u = columns[..IColumns];
            ReadOnlySpan<int> v = columns[IColumns..];
            int i = IndexOfMax(u, stride: 1);
            int q = IndexOfMax(v, stride: 1);
            if (u[i] + v[q] > best.Metric)
                best = (Message(group, i, q), u[i] + v[q]);
        }

        return best;
    }

    private int Message(int group, int i, int q) => (((group << IBits) + i) << QBits) + q;
}
