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
    private readonly int placeBits;
    private readonly int placeMask;

    // Masks over the correlation stage: all ones at the u of a column that drives I, or the v of a column that drives
    // Q.
    private readonly VectorArray<int> isU;
    private readonly VectorArray<int> isV;
    private readonly VectorArray<int> places;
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
        placeBits = PlaceBits(mapping);
        placeMask = (1 << placeBits) - 1;
        int padded = length + TWide.Count;
        isU = new(padded);
        isV = new(padded);
        places = new(padded);
        uKeys = new(padded);
        vKeys = new(padded);
        partners = new (int, int)[length];
        messageParts = new int[length];
        for (int place = 0; place < padded; place++)
            places.First[place] = place;

        // The next I column gives a message 2^QBits higher, whichever Q column it pairs with.
        foreach ((int rank, int a) in Enumerable.Range(0, mapping.Columns).Where(mapping.DrivesI).Index())
        {
            int place = mapping.CorrelationIndex(a, rail: 0);
            ColumnRun run = mapping.QPartners(a);
            isU.First[place] = -1;
            partners[place] = (PlaceOfV(run.First), PlaceOfV(run.End - 1) + 1);
            messageParts[place] = rank << mapping.QBits;
        }

        foreach (int b in Enumerable.Range(0, mapping.Columns).Where(mapping.DrivesQ))
        {
            int a = mapping.IPartners(b).First;
            int message = mapping.Rule.ToMessage(new Support(a, b));
            isV.First[PlaceOfV(b)] = -1;
            messageParts[PlaceOfV(b)] = message - messageParts[mapping.CorrelationIndex(a, rail: 0)];
        }

        int PlaceOfV(int b) => mapping.CorrelationIndex(b, rail: 1);
    }

    /// <summary>Whether every sort key of this codebook is below int.MaxValue.</summary>
    public static bool Suits(Codebook book) => book.LargestCorrelation < int.MaxValue >> PlaceBits(book.Mapping);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override (int Message, int Metric) Run(int* correlation)
    {
        MakeKeys(correlation);
        (int Message, int Metric) best = (0, int.MinValue);
        int parent = int.MaxValue;
        for (int n = 0; n < breadth && (parent = Next(uKeys.First, 0, length, parent)) != NoKey; n++)
        {
            int a = ~parent & placeMask;
            (int first, int end) = partners[a];
            int child = int.MaxValue;
            for (int k = 0; k < breadth && (child = Next(vKeys.First, first, end, child)) != NoKey; k++)
            {
                int b = ~child & placeMask;
                int metric = correlation[a] + correlation[b];
                int message = messageParts[a] + messageParts[b];
                bool winsTie = metric == best.Metric && message < best.Message;
                if (metric > best.Metric || winsTie)
                    best = (message, metric);

                // A later child has no larger magnitude, and a later child of equal magnitude has a higher message.
                bool isBestChild = correlation[b] >= 0;
                bool restFallShort = correlation[a] + (child >> placeBits) < best.Metric;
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
    private static int PlaceBits(Mapping mapping) => int.Log2(Length(mapping)) + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MakeKeys(int* correlation)
    {
        T mask = TWide.Fill(placeMask);
        for (nint k = 0; k < length; k += TWide.Count)
        {
            T size = TWide.Abs(*(T*)(correlation + k));
            T key = TWide.Add(TWide.ShiftLeft32(size, placeBits), TWide.Subtract(mask, *(T*)(places.First + k)));
            *(T*)(uKeys.First + k) = TWide.And(key, *(T*)(isU.First + k));
            *(T*)(vKeys.First + k) = TWide.And(key, *(T*)(isV.First + k));
        }
    }

    /// <summary>
    /// The largest key below <c>ceiling</c>, at the indices from first up to, but not including, end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Next(int* keys, nint first, nint end, int ceiling)
    {
        T limit = TWide.Fill(ceiling);
        T largest = TWide.Fill(NoKey);
        T none = largest;
        for (; first + TWide.Count < end; first += TWide.Count)
        {
            T key = *(T*)(keys + first);
            largest = TWide.Max(largest, TWide.IfGreater(limit, key, key, none));
        }

        T tail = TWide.IfGreater(TWide.Fill((int)end), *(T*)(places.First + first), *(T*)(keys + first), none);
        return TWide.Largest32(TWide.Max(largest, TWide.IfGreater(limit, tail, tail, none)));
    }
}
