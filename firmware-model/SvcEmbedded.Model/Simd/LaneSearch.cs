using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// The SIMD version of <see cref="Stages.Search"/>, with one block per lane. A message may fill a 16-bit lane, so it is
/// summed modulo 2^16 and read back unsigned.
/// <para>
/// Lanes cannot branch or index independently, so all lanes visit every column in the same order. Where the scalar code
/// has an <c>if</c>, each lane selects between its old value and the new value.
/// </para>
/// </summary>
internal sealed unsafe class LaneSearch<T, TOps>
    where T : unmanaged
    where TOps : struct, ISimd<T>
{
    private readonly Mapping mapping;
    private readonly SearchKernel search;

    public LaneSearch(Codebook book, DecoderKind kind)
    {
        mapping = book.Mapping;
        search = kind switch
        {
            DecoderKind.Mmp => new LaneMmp<T, TOps>(book).Run,
            DecoderKind.Ml => mapping.Kind switch
            {
                MappingKind.Colex => SearchMlColex,
                MappingKind.Grouped => SearchMlGrouped,
            },
        };
    }

    private delegate void SearchKernel(T* correlation, T* message, T* metric);

    public void Run(T* correlation, T* message, T* metric) => search(correlation, message, metric);

    /// <summary>
    /// Returns the maximum value, and gives the index of its first occurrence multiplied by <c>step</c>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T MaxWithIndex(T* values, int count, T step, out T scaledIndex)
    {
        T best = values[0];
        T candidate = default;
        T found = default;
        for (int k = 1; k < count; k++)
        {
            candidate = TOps.Add(candidate, step);
            found = TOps.SelectIfGreater(values[k], best, candidate, found);
            best = TOps.Max(best, values[k]);
        }

        scaledIndex = found;
        return best;
    }

    /// <summary>
    /// The colex ML search: one pass over b that tracks the maximum u before b, and the column a that has it. The
    /// message is a + b(b−1)/2. The last column pairs with only the first <c>lastPartners</c> columns, so the running
    /// maximum is saved after those columns and restored for the last column.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SearchMlColex(T* correlation, T* message, T* metric)
    {
        // The call comes first: vectors that were live across it would stay on the stack for the whole loop.
        int last = mapping.Columns - 1;
        int lastPartners = mapping.IPartners(last).Count;

        T one = TOps.Broadcast(1);
        T best = TOps.Broadcast(TOps.MinValue);
        T bestMessage = default;
        T bestU = correlation[0];
        T a = default;
        T b = default;
        T pairs = default;
        T lastU = bestU;
        T lastA = a;
        for (int column = 1; column <= last; column++)
        {
            if (column == lastPartners)
            {
                lastU = bestU;
                lastA = a;
            }

            if (column == last)
            {
                bestU = lastU;
                a = lastA;
            }

            pairs = TOps.Add(pairs, b);
            b = TOps.Add(b, one);
            correlation += 2;
            T u = correlation[0];
            T sum = TOps.Add(bestU, correlation[1]);
            bestMessage = TOps.SelectIfGreater(sum, best, TOps.Add(pairs, a), bestMessage);
            best = TOps.Max(best, sum);
            a = TOps.SelectIfGreater(u, bestU, b, a);
            bestU = TOps.Max(bestU, u);
        }

        *message = bestMessage;
        *metric = best;
    }

    /// <summary>
    /// The grouped ML search. A group's best message pairs its largest u with its largest v, and the best group wins.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SearchMlGrouped(T* correlation, T* message, T* metric)
    {
        int iCount = 1 << mapping.IBits;
        int qCount = 1 << mapping.QBits;
        T best = TOps.Broadcast(TOps.MinValue);
        T bestMessage = default;
        T first = default;
        T one = TOps.Broadcast(1);
        T iStep = TOps.Broadcast(qCount);
        T groupStep = TOps.Broadcast(iCount * qCount);
        for (int groups = mapping.Groups; groups > 0; groups--, correlation += iCount + qCount)
        {
            T u = MaxWithIndex(correlation, iCount, iStep, out T i);
            T v = MaxWithIndex(correlation + iCount, qCount, one, out T q);
            T sum = TOps.Add(u, v);
            bestMessage = TOps.SelectIfGreater(sum, best, TOps.Add(first, TOps.Add(i, q)), bestMessage);
            best = TOps.Max(best, sum);
            first = TOps.Add(first, groupStep);
        }

        *message = bestMessage;
        *metric = best;
    }
}
