using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// The SIMD version of <see cref="MmpSearch"/>, with one block per lane. Each lane has its own parent, identified by
/// its rank: its index among the I columns. Under both mappings a message is rank·2^QBits plus a term that depends only
/// on the Q column.
/// </summary>
internal sealed unsafe class LaneMmp<T, TOps>
    where T : unmanaged
    where TOps : struct, ISimd<T>
{
    private const int NoEntry = -1;

    private readonly Mapping mapping;
    private readonly int breadth;
    private readonly FindChildren findChildren;
    private readonly VectorArray<ShortlistEntry> parents;
    private readonly VectorArray<ShortlistEntry> children;
    private readonly VectorArray<T> partners;

    // The index of each I column's u in the correlation stage, by rank.
    private readonly int[] iColumns;

    // The number of I columns that the last Q column pairs with.
    private readonly int lastPartners;

    public LaneMmp(Codebook book)
    {
        mapping = book.Mapping;
        breadth = book.Profile.MmpBreadth;
        parents = new(breadth);
        children = new(breadth);
        partners = new(1 << mapping.QBits);
        IEnumerable<int> ranked = Enumerable.Range(0, mapping.Columns).Where(mapping.DrivesI);
        iColumns = [.. ranked.Select(a => mapping.CorrelationIndex(a, rail: 0))];
        lastPartners = mapping.IPartners(mapping.Columns - 1).Count;
        findChildren = mapping.Kind switch
        {
            MappingKind.Colex => FindColexChildren,
            MappingKind.Grouped => FindGroupedChildren,
        };
    }

    /// <summary>
    /// Fills the shortlist of children from a parent's partners. A child's id is its Q column's term of the message.
    /// </summary>
    private delegate void FindChildren(T* correlation, ShortlistEntry* parent);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Run(T* correlation, T* message, T* metric)
    {
        FindParents(correlation);
        *metric = TOps.Broadcast(TOps.MinValue);
        ShortlistEntry* parent = parents.First;
        for (int n = Math.Min(breadth, iColumns.Length); n > 0; n--, parent++)
        {
            Clear(children.First);
            findChildren(correlation, parent);
            KeepBest(parent, message, metric);
        }

        *message = TOps.Add(*message, TOps.Broadcast(TOps.MinValue));
    }

    /// <summary>
    /// Inserts an entry into a list sorted by descending magnitude. A magnitude of −1 marks an empty slot.
    /// </summary>
    /// <remarks>
    /// From the bottom up, a slot takes the entry above it if the new entry beats the entry above. Otherwise the slot
    /// takes the new entry if the new entry beats the slot's own.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Insert(ShortlistEntry* list, int length, T magnitude, T value, T id)
    {
        for (ShortlistEntry* at = list + length - 1; at > list; at--)
        {
            T above = at[-1].Magnitude;
            T here = at->Magnitude;
            at->Value = TOps.SelectIfGreater(
                magnitude,
                above,
                at[-1].Value,
                TOps.SelectIfGreater(magnitude, here, value, at->Value)
            );
            at->Id = TOps.SelectIfGreater(
                magnitude,
                above,
                at[-1].Id,
                TOps.SelectIfGreater(magnitude, here, id, at->Id)
            );
            at->Magnitude = TOps.Min(above, TOps.Max(magnitude, here));
        }

        list->Value = TOps.SelectIfGreater(magnitude, list->Magnitude, value, list->Value);
        list->Id = TOps.SelectIfGreater(magnitude, list->Magnitude, id, list->Id);
        list->Magnitude = TOps.Max(magnitude, list->Magnitude);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Clear(ShortlistEntry* list)
    {
        for (int k = 0; k < breadth; k++)
            list[k].Magnitude = TOps.Broadcast(NoEntry);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FindParents(T* correlation)
    {
        ShortlistEntry* list = parents.First;
        Clear(list);

        // From this rank on, most columns enter no lane's list, so the branch that skips them is well predicted.
        int firstSkippableRank = 2 * TOps.Count * breadth;
        for (int rank = 0; rank < iColumns.Length; rank++)
        {
            T u = correlation[iColumns[rank]];
            T magnitude = TOps.Abs(u);
            if (rank < firstSkippableRank || TOps.AnyGreater(magnitude, list[breadth - 1].Magnitude))
                Insert(list, breadth, magnitude, u, TOps.Broadcast(rank));
        }
    }

    /// <summary>
    /// Offers every column to every lane, with magnitude −1 in the lanes whose parent does not pair with the column.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FindColexChildren(T* correlation, ShortlistEntry* parent)
    {
        int last = mapping.Columns - 1;
        int length = breadth;
        ShortlistEntry* list = children.First;
        T a = parent->Id;
        T none = TOps.Broadcast(NoEntry);
        int pairs = 0;
        for (int b = 1; b <= last; pairs += b++)
        {
            T v = correlation[(2 * b) + 1];
            T magnitude = TOps.SelectIfGreater(TOps.Broadcast(b < last ? b : lastPartners), a, TOps.Abs(v), none);
            Insert(list, length, magnitude, v, TOps.Broadcast(pairs));
        }
    }

    /// <summary>
    /// Offers the Q columns of the parent's group. Each lane first gathers that group's v values: the group is the last
    /// one whose first rank is at most the parent's rank.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FindGroupedChildren(T* correlation, ShortlistEntry* parent)
    {
        int iCount = 1 << mapping.IBits;
        int qCount = 1 << mapping.QBits;
        T* taken = partners.First;
        T* v = correlation + iCount;
        T rank = parent->Id;
        for (int firstRank = 0; firstRank < iColumns.Length; firstRank += iCount, v += iCount + qCount)
        {
            T start = TOps.Broadcast(firstRank);
            for (nint q = 0; q < qCount; q++)
                taken[q] = TOps.SelectIfGreater(start, rank, taken[q], v[q]);
        }

        for (int q = 0; q < qCount; q++)
            Insert(children.First, breadth, TOps.Abs(taken[q]), taken[q], TOps.Broadcast(q));
    }

    /// <summary>
    /// Updates the best message and metric from a parent's children. Messages are offset here by half a lane's range,
    /// so that signed comparison orders them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void KeepBest(ShortlistEntry* parent, T* message, T* metric)
    {
        T none = TOps.Broadcast(NoEntry);
        T lowest = TOps.Broadcast(TOps.MinValue);
        T rankPart = TOps.Add(TOps.Multiply(parent->Id, TOps.Broadcast(1 << mapping.QBits)), lowest);
        T best = *metric;
        T bestMessage = *message;
        ShortlistEntry* child = children.First;
        for (int n = breadth; n > 0; n--, child++)
        {
            T sum = TOps.SelectIfGreater(child->Magnitude, none, TOps.Add(parent->Value, child->Value), lowest);
            T candidate = TOps.Add(rankPart, child->Id);
            T unlessBetter = TOps.SelectIfGreater(best, sum, bestMessage, TOps.Min(bestMessage, candidate));
            bestMessage = TOps.SelectIfGreater(sum, best, candidate, unlessBetter);
            best = TOps.Max(best, sum);
        }

        *message = bestMessage;
        *metric = best;
    }

    private struct ShortlistEntry
    {
        public T Magnitude;
        public T Value;
        public T Id;
    }
}
