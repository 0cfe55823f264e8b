namespace SvcEmbedded.Model;

/// <summary>A range of consecutive columns, from First up to, but not including, End.</summary>
internal readonly record struct ColumnRange(int First, int End)
{
    public int Count => End - First;

    public bool Contains(int column) => column >= First && column < End;
}

/// <summary>
/// The logic that differs between mappings, behind the public <see cref="Mapping"/>. Every rule keeps three invariants:
/// a &lt; b; a column's partners are consecutive; and for a fixed Q column, the next I column gives a message that is
/// 2^QBits higher.
/// </summary>
internal abstract record MappingRule(int Bits, int IBits, int QBits)
{
    public int Messages => 1 << Bits;

    /// <summary>The number of columns that the messages use.</summary>
    public abstract int Columns { get; }

    /// <summary>
    /// Whether the correlation stage holds both u and v for each column. If not, it holds only the value of the rail
    /// that the column drives.
    /// </summary>
    public abstract bool CorrelatesBothRails { get; }

    /// <summary>
    /// Throws <see cref="CodebookException"/> if a matrix with this column count does not suit the mapping.
    /// </summary>
    public abstract void CheckColumns(int columns);

    public abstract Support ToSupport(int message);

    /// <summary>The message of a support. The caller must pass a support that some message selects.</summary>
    public abstract int ToMessage(Support support);

    /// <summary>The Q columns that pair with a, which must be a used column. Empty if a never drives I.</summary>
    public abstract ColumnRange QPartners(int a);

    /// <summary>The I columns that pair with b, which must be a used column. Empty if b never drives Q.</summary>
    public abstract ColumnRange IPartners(int b);

    /// <summary>
    /// Finds the message with the largest u[a] + v[b], in one pass over the columns. Messages are visited in ascending
    /// order and only a strictly larger metric replaces the best, so the lowest message wins a tie.
    /// </summary>
    public abstract (int Message, int Metric) SearchMl(ReadOnlySpan<int> correlation);

    /// <summary>The lowest k that maximises values[k · stride].</summary>
    protected static int IndexOfMax(ReadOnlySpan<int> values, int stride)
    {
        int best = 0;
        for (int i = stride; i < values.Length; i += stride)
        {
            if (values[i] > values[best])
                best = i;
        }

        return best / stride;
    }
}
