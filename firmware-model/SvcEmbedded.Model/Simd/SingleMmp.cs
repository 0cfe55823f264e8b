using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// The SIMD version of <see cref="MmpSearch"/> for one block. Each correlation gets a sort key: its magnitude in the
/// high bits, and the complement of its index in the low bits. Descending keys give the order of a shortlist, so the
/// next entry is the largest key below the previous key.
/// </summary>
internal sealed unsafe class SingleMmp<T, TWide> : SingleSearch
    where T : unmanaged
    where TWide : struct, ISimd<T>
{
    private const int NoKey = 0;

    private readonly int breadth;
    private readonly int length;
    private readonly int indexBits;
    private readonly int indexMask;

    // Masks over the correlation stage: all ones at the u of a column that drives I, or the v of a column that drives
    // Q.
    private readonly VectorArray<int> isU;
    private readonly VectorArray<int> isV;
    private readonly VectorArray<int> indices;
    private readonly VectorArray<int> uKeys;
    private readonly VectorArray<int> vKeys;

    // By index in the correlation stage: the index range of a u's partners, and each u's or v's term of the message.
    private readonly (int First, int End)[] partners;
    private readonly int[] messageParts;

    public SingleMmp(Codebook book)
    {
        Mapping mapping = book.Mapping;
        breadth = book.Profile.MmpBreadth;
        length = Length(mapping);
        indexBits = KeyIndexBits(mapping);
        indexMask = (1 << indexBits) - 1;
        int padded = length + TWide.Count;
        isU = new(padded);
        isV = new(padded);
        indices = new(padded);
        uKeys = new(padded);
        vKeys = new(padded);
        partners = new (int, int)[length];
        messageParts = new int[length];
        for (int index = 0; index < padded; index++)
            indices.First[index] = index;

        // The next I column gives a message 2^QBits higher, whichever Q column it pairs with.
        foreach ((int rank, int a) in Enumerable.Range(0, mapping.Columns).Where(mapping.DrivesI).Index())
        {
            int index = mapping.CorrelationIndex(a, rail: 0);
            ColumnRange run = mapping.QPartners(a);
            isU.First[index] = -1;
            partners[index] = (IndexOfV(run.First), IndexOfV(run.End - 1) + 1);
            messageParts[index] = rank << mapping.QBits;
        }

        foreach (int b in Enumerable.Range(0, mapping.Columns).Where(mapping.DrivesQ))
        {
            int a = mapping.IPartners(b).First;
            int message = mapping.Rule.ToMessage(new Support(a, b));
            isV.First[IndexOfV(b)] = -1;
            messageParts[IndexOfV(b)] = message - messageParts[mapping.CorrelationIndex(a, rail: 0)];
        }

        int IndexOfV(int b) => mapping.CorrelationIndex(b, rail: 1);
    }

    /// <summary>Whether every sort key of this codebook is below int.MaxValue.</summary>
    public static bool KeysFit(Codebook book) => book.MaxCorrelation < int.MaxValue >> KeyIndexBits(book.Mapping);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override (int Message, int Metric) Run(int* correlation)
    {
        MakeKeys(correlation);
        (int Message, int Metric) best = (0, int.MinValue);
        int parent = int.MaxValue;
        for (int n = 0; n < breadth && (parent = NextKey(uKeys.First, 0, length, parent)) != NoKey; n++)
        {
            int a = ~parent & indexMask;
            (int first, int end) = partners[a];
            int child = int.MaxValue;
            for (int k = 0; k < breadth && (child = NextKey(vKeys.First, first, end, child)) != NoKey; k++)
            {
                int b = ~child & indexMask;
                int metric = correlation[a] + correlation[b];
                int message = messageParts[a] + messageParts[b];
                bool winsTie = metric == best.Metric && message < best.Message;
                if (metric > best.Metric || winsTie)
                    best = (message, metric);

                // A later child has no larger magnitude, and a later child of equal magnitude has a higher message.
                bool isBestChild = correlation[b] >= 0;
                bool restFallShort = correlation[a] + (child >> indexBits) < best.Metric;
                if (isBestChild || restFallShort)
                    break;
            }
        }

        return best;
    }

    /// <summary>The number of values of the correlation stage that the messages use.</summary>
    private static int Length(Mapping mapping) => mapping.CorrelationIndex(mapping.Columns - 1, rail: 1) + 1;

    /// <summary>
    /// The width of a key's index field: enough bits that the complement of the last index is above zero.
    /// </summary>
    private static int KeyIndexBits(Mapping mapping) => int.Log2(Length(mapping)) + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MakeKeys(int* correlation)
    {
        T mask = TWide.Broadcast(indexMask);
        for (nint k = 0; k < length; k += TWide.Count)
        {
            T magnitude = TWide.Abs(*(T*)(correlation + k));
            T key = TWide.Add(TWide.ShiftLeft32(magnitude, indexBits), TWide.Subtract(mask, *(T*)(indices.First + k)));
            *(T*)(uKeys.First + k) = TWide.And(key, *(T*)(isU.First + k));
            *(T*)(vKeys.First + k) = TWide.And(key, *(T*)(isV.First + k));
        }
    }

    /// <summary>
    /// The largest key below <c>ceiling</c>, at the indices from first up to, but not including, end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int NextKey(int* keys, nint first, nint end, int ceiling)
    {
        T limit = TWide.Broadcast(ceiling);
        T largest = TWide.Broadcast(NoKey);
        T none = largest;
        for (; first + TWide.Count < end; first += TWide.Count)
        {
            T key = *(T*)(keys + first);
            largest = TWide.Max(largest, TWide.SelectIfGreater(limit, key, key, none));
        }

        T tail = TWide.SelectIfGreater(
            TWide.Broadcast((int)end),
            *(T*)(indices.First + first),
            *(T*)(keys + first),
            none
        );
        return TWide.HorizontalMax32(TWide.Max(largest, TWide.SelectIfGreater(limit, tail, tail, none)));
    }
}
