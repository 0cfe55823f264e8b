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
        Span<(int, int)> slots = stackalloc (int, int)[breadth];
        foreach ((int a, int u) in parents.Entries)
        {
            var children = new Shortlist(slots);
            ColumnRange partners = mapping.QPartners(a);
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
    private ref struct Shortlist(Span<(int Id, int Value)> slots)
    {
        private readonly Span<(int Id, int Value)> slots = slots;
        private int count;

        public readonly ReadOnlySpan<(int Id, int Value)> Entries => slots[..count];

        public readonly bool Admits(int value) => count < slots.Length || Math.Abs(value) > Math.Abs(slots[^1].Value);

        public void Add(int id, int value)
        {
            count = Math.Min(count + 1, slots.Length);
            int slot = count - 1;
            for (; slot > 0 && Math.Abs(value) > Math.Abs(slots[slot - 1].Value); slot--)
                slots[slot] = slots[slot - 1];
            slots[slot] = (id, value);
        }
    }
}
