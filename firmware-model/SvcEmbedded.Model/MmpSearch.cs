namespace SvcEmbedded.Model;

/// <summary>
/// Multipath matching pursuit (MMP) for the known symbol values 1 and j. Subtracting column a from the I rail leaves v
/// unchanged, and the minimum residual has the maximum u[a] + v[b], so the search needs only the correlations. It keeps
/// the <c>breadth</c> I columns with the largest |u| (the parents). For each parent it keeps the <c>breadth</c> partner
/// Q columns with the largest |v| (the children). The pair with the largest u + v wins, and the lowest message wins a
/// tie.
/// </summary>
internal static class MmpSearch
{
    public static (int Message, int Metric) Run(Mapping mapping, ReadOnlySpan<int> correlation, int breadth)
    {
        var parents = new Shortlist(stackalloc (int, int)[breadth]);
        for (int a = 0; a < mapping.Columns; a++)
        {
            int u = correlation[mapping.CorrelationIndex(a, rail: 0)];
            if (parents.Admits(u) && mapping.DrivesI(a))
                parents.Add(a, u);
        }

        (int Message, int Metric) best = (0, int.MinValue);
        Span<(int, int)> room = stackalloc (int, int)[breadth];
        foreach ((int a, int u) in parents.Entries)
        {
            var children = new Shortlist(room);
            ColumnRun partners = mapping.QPartners(a);
            for (int b = partners.First; b < partners.End; b++)
            {
                int v = correlation[mapping.CorrelationIndex(b, rail: 1)];
                if (children.Admits(v))
                    children.Add(mapping.Rule.ToMessage(new Support(a, b)), v);
            }

            foreach ((int message, int v) in children.Entries)
            {
                bool winsTie = u + v == best.Metric && message < best.Message;
                if (u + v > best.Metric || winsTie)
                    best = (message, u + v);
            }
        }

        return best;
    }

    /// <summary>
    /// A bounded list of the entries with the largest magnitudes, in descending order. The entry that was added first
    /// wins a tie.
    /// </summary>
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
