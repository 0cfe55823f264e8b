using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SvcEmbedded.Model;

/// <summary>
/// The SIMD version of <see cref="Stages.Search"/> for one block. The ML searches first find the best metric, with no
/// data-dependent branch, and then find the first message that has that metric.
/// </summary>
internal abstract unsafe class SingleSearch
{
    private const int Lanes = 4;

    public static SingleSearch For<T, TWide>(Codebook book, DecoderKind kind)
        where T : unmanaged
        where TWide : struct, ISimd<T> =>
        kind switch
        {
            DecoderKind.Mmp => SingleMmp<T, TWide>.KeysFit(book) ? new SingleMmp<T, TWide>(book) : new ScalarMmp(book),
            DecoderKind.Ml => book.Mapping.Kind switch
            {
                MappingKind.Colex => new MlColex(book.Mapping),
                MappingKind.Grouped => new MlGrouped(book.Mapping),
            },
        };

    /// <summary>Searches one block. The correlation buffer must be padded as in <see cref="BlockStages"/>.</summary>
    public abstract (int Message, int Metric) Run(int* correlation);

    /// <summary>
    /// A mask for Vector128.Min. It leaves the first <c>lanes</c> lanes unchanged, and sets the other lanes to
    /// int.MinValue.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> KeepFirstLanes(int lanes) =>
        Vector128.LessThan(Vector128<int>.Indices, Vector128.Create(lanes)) ^ Vector128.Create(int.MinValue);

    /// <summary>The index of a value's first occurrence. The value must be present.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int IndexOf(int* values, int value)
    {
        Vector128<int> sought = Vector128.Create(value);
        for (int first = 0; ; first += 2 * Lanes)
        {
            uint low = Vector128.Equals(Vector128.Load(values + first), sought).ExtractMostSignificantBits();
            uint high = Vector128.Equals(Vector128.Load(values + first + Lanes), sought).ExtractMostSignificantBits();
            if ((low | high) != 0)
                return first + (int)uint.TrailingZeroCount(low | (high << Lanes));
        }
    }

    private sealed class ScalarMmp(Codebook book) : SingleSearch
    {
        public override (int Message, int Metric) Run(int* correlation) =>
            Stages.Search(book, DecoderKind.Mmp, new ReadOnlySpan<int>(correlation, book.CorrelationCount));
    }

    private sealed class MlColex(Mapping mapping) : SingleSearch
    {
        private readonly int last = mapping.Columns - 1;
        private readonly int lastPartners = mapping.IPartners(mapping.Columns - 1).Count;

        // At index k: the maximum u of columns 0 to k, and that maximum plus the v of column k + 1.
        private readonly VectorArray<int> runningMaxima = new(mapping.Columns + (2 * Lanes));
        private readonly VectorArray<int> sums = new(mapping.Columns + (2 * Lanes));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override (int Message, int Metric) Run(int* correlation)
        {
            Vector128<int> earlier = Vector128.Create(int.MinValue);
            Vector128<int> best = earlier;
            int* runningMax = runningMaxima.First;
            int* sum = sums.First;
            for (int k = 0; k < last; k += Lanes)
            {
                Vector128<int> u = EveryOther(correlation + (2 * k));
                u = Vector128.Max(u, Vector128.Shuffle(u, Vector128.Create(0, 0, 1, 2)));
                u = Vector128.Max(u, Vector128.Shuffle(u, Vector128.Create(0, 0, 0, 1)));
                Vector128<int> prefixMax = Vector128.Max(u, earlier);
                earlier = Vector128.Max(earlier, Vector128.Shuffle(u, Vector128.Create(3)));
                Vector128<int> metrics = prefixMax + EveryOther(correlation + (2 * k) + 3);
                prefixMax.Store(runningMax + k);
                metrics.Store(sum + k);
                best = Vector128.Max(best, Vector128.Min(metrics, KeepFirstLanes(last - 1 - k)));
            }

            // The last column pairs with only the first lastPartners columns, so the loop above left it out.
            int metric = Simd128<int>.BroadcastMax(best).ToScalar();
            int lastMetric = runningMax[lastPartners - 1] + correlation[(2 * last) + 1];
            int b = lastMetric > metric ? last : 1 + IndexOf(sum, metric);
            metric = Math.Max(metric, lastMetric);
            int a = IndexOf(runningMax, metric - correlation[(2 * b) + 1]);
            return (Mapping.Pairs(b) + a, metric);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector128<int> EveryOther(int* first) =>
            Vector128.Narrow(Vector128.Load(first).AsUInt64(), Vector128.Load(first + Lanes).AsUInt64()).AsInt32();
    }

    private sealed class MlGrouped(Mapping mapping) : SingleSearch
    {
        // Each group's best metric.
        private readonly VectorArray<int> sums = new(mapping.Groups + (2 * Lanes));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override (int Message, int Metric) Run(int* correlation)
        {
            int iCount = 1 << mapping.IBits;
            int qCount = 1 << mapping.QBits;
            Vector128<int> keepI = KeepFirstLanes(iCount);
            Vector128<int> keepQ = KeepFirstLanes(qCount);
            Vector128<int> best = Vector128.Create(int.MinValue);
            int* u = correlation;
            for (int* sum = sums.First, end = sum + mapping.Groups; sum < end; sum++, u += iCount + qCount)
            {
                Vector128<int> groupBest = BroadcastMaxOf(u, iCount, keepI) + BroadcastMaxOf(u + iCount, qCount, keepQ);
                *sum = groupBest.ToScalar();
                best = Vector128.Max(best, groupBest);
            }

            int metric = best.ToScalar();
            int group = IndexOf(sums.First, metric);
            u = correlation + (group * (iCount + qCount));
            int bestU = BroadcastMaxOf(u, iCount, keepI).ToScalar();
            int i = IndexOf(u, bestU);
            int q = IndexOf(u + iCount, metric - bestU);
            return ((((group * iCount) + i) * qCount) + q, metric);
        }

        /// <summary>The maximum of <c>count</c> values, broadcast to every lane. The count is a power of two.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector128<int> BroadcastMaxOf(int* values, nint count, Vector128<int> keep)
        {
            Vector128<int> largest = Vector128.Min(Vector128.Load(values), keep);
            for (nint k = Lanes; k < count; k += Lanes)
                largest = Vector128.Max(largest, Vector128.Load(values + k));
            return Simd128<int>.BroadcastMax(largest);
        }
    }
}
