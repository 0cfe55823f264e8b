namespace SvcEmbedded.Model;

/// <summary>
/// Multipath matching pursuit with the known values 1 and j. Taking column a off the I rail leaves v as it
/// was, and the least residual is the largest u[a] + v[b], so the correlations are all that it needs.
/// </summary>
internal static class MmpSearch
{
    public static (int Message, int Metric) Run(Mapping mapping, ReadOnlySpan<int> correlation, int breadth)
    {
        bool colex = mapping.Kind == MappingKind.Colex;
        (int stride, int vOffset) = colex ? (2, 1) : (1, 0);

        var parents = new Shortlist(stackalloc (int, int)[breadth]);
        for (int a = 0; a < mapping.Columns; a++)
        {
            if (parents.Admits(correlation[stride * a]) && mapping.DrivesI(a))
                parents.Add(a, correlation[stride * a]);
        }

        (int Message, int Metric) best = (0, int.MinValue);
        Span<(int, int)> room = stackalloc (int, int)[breadth];
        foreach ((int a, int u) in parents.Entries)
        {
            var children = new Shortlist(room);
            int end = colex ? mapping.Columns : ((a / mapping.GroupColumns) + 1) * mapping.GroupColumns;
            for (int b = a + 1; b < end; b++)
            {
                int v = correlation[(stride * b) + vOffset];
                if (children.Admits(v) && mapping.TryToMessage(new Support(a, b), out int message))
                    children.Add(message, v);
            }

            foreach ((int message, int v) in children.Entries)
            {
                if (u + v > best.Metric || (u + v == best.Metric && message < best.Message))
                    best = (message, u + v);
            }
        }

        return best;
    }

    /// <summary>The entries of largest magnitude, in falling order. The one added first wins a tie.</summary>
    private ref struct Shortlist(Span<(int Id, int Value)> room)
    {
        private readonly Span<(int Id, int Value)> room = room;
        private int count;

        public readonly ReadOnlySpan<(int Id, int Value)> Entries => room[..count];

        public readonly bool Admits(int value) => count < room.Length || Math.Abs(value) > Math.Abs(room[^1].Value);

        public void Add(int id, int value)
        {
            count = Math.Min(count + 1, room.Length);
            int place = count - 1;
            for (; place > 0 && Math.Abs(value) > Math.Abs(room[place - 1].Value); place--)
                room[place] = room[place - 1];
            room[place] = (id, value);
        }
    }
}
