using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// The SIMD version of <see cref="Stages"/>, with one block per lane. Lanes stay 16 bits wide (TNarrow) while the
/// codebook's maximum values fit. From the first stage that could overflow, the blocks continue as two halves in 32-bit
/// lanes (TWide).
/// </summary>
internal sealed unsafe class LaneDecoder<T, TNarrow, TWide> : LaneDecoder
    where T : unmanaged
    where TNarrow : struct, ISimd<T>
    where TWide : struct, ISimd<T>
{
    private readonly int samples;
    private readonly int correlations;
    private readonly int erasureThreshold;
    private readonly bool isCorrelationNarrow;
    private readonly LaneFrontEnd<T, TNarrow, TWide> frontEnd;
    private readonly LaneCorrelator<T> correlator;

    // Exactly one of the two searches is null.
    private readonly LaneSearch<T, TNarrow>? narrowSearch;
    private readonly LaneSearch<T, TWide>? wideSearch;

    // The correlation stage: of all blocks in 16-bit lanes, or of the first half of the blocks in 32-bit lanes.
    private readonly VectorArray<T> correlation;

    // The 32-bit soft and correlation stages, for one half of the blocks at a time.
    private readonly VectorArray<T> wideSoft;
    private readonly VectorArray<T> wideCorrelation;
    private readonly VectorArray<LaneDecisions> results = new(1);

    public LaneDecoder(Codebook book, DecoderKind kind)
    {
        samples = 2 * book.Chips;
        correlations = book.CorrelationCount;
        erasureThreshold = book.Profile.ErasureThreshold;
        frontEnd = new(book);
        correlation = new(correlations + LaneCorrelator<T>.OutputPadding);
        isCorrelationNarrow = book.MaxCorrelation <= short.MaxValue;
        correlator = isCorrelationNarrow ? LaneCorrelator<T>.For<TNarrow>(book) : LaneCorrelator<T>.For<TWide>(book);
        bool isMetricNarrow = 2 * book.MaxCorrelation <= short.MaxValue;
        if (isMetricNarrow)
        {
            narrowSearch = new(book, kind);
            return;
        }

        wideSearch = new(book, kind);
        wideSoft = new(samples);
        wideCorrelation = new(correlations + LaneCorrelator<T>.OutputPadding);
    }

    public override int Lanes => TNarrow.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Decode(ReadOnlySpan<short> y, ReadOnlySpan<short> h, Span<Decision> decisions)
    {
        frontEnd.Run(y, h);
        if (isCorrelationNarrow)
            correlator.Run(frontEnd.Soft, correlation.First);
        if (narrowSearch is not null)
        {
            Decide(narrowSearch, frontEnd.Soft, correlation.First);
            for (int block = 0; block < decisions.Length; block++)
                decisions[block] = DecisionInLane<TNarrow>(block);
        }
        else
        {
            DecodeHalf(0, decisions);
            DecodeHalf(1, decisions);
        }

        GC.KeepAlive(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ReadStages(int block, BlockStages stages)
    {
        frontEnd.ReadStages(block, stages);
        (int half, int lane) = LaneFrontEnd<T, TNarrow, TWide>.HalfAndLaneOf(block);
        Span<int> output = stages.Correlation;
        for (int i = 0; i < output.Length; i++)
        {
            output[i] = isCorrelationNarrow
                ? TNarrow.GetLane(correlation.First + i, block)
                : TWide.GetLane(WideCorrelation(half) + i, lane);
        }

        GC.KeepAlive(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Widen(T* narrow, int count, int half, T* wide)
    {
        if (half == 0)
        {
            for (nint i = 0; i < count; i++)
                wide[i] = TWide.WidenLow32(narrow[i]);
        }
        else
        {
            for (nint i = 0; i < count; i++)
                wide[i] = TWide.WidenHigh32(narrow[i]);
        }
    }

    /// <summary>
    /// Computes 256·metric / total by long division, one bit at a time. The remainder never exceeds the total, so it
    /// fits a lane.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Confidence<TOps>(T metric, T total)
        where TOps : struct, ISimd<T>
    {
        T zero = default;
        T one = TOps.Broadcast(1);
        T quotient = zero;
        T remainder = TOps.Max(metric, zero);
        total = TOps.Max(total, one);
        for (int bit = 0; bit < 8; bit++)
        {
            T gap = TOps.Subtract(total, remainder);
            quotient = TOps.Add(TOps.Add(quotient, quotient), TOps.SelectIfGreater(gap, remainder, zero, one));
            remainder = TOps.SelectIfGreater(
                gap,
                remainder,
                TOps.Add(remainder, remainder),
                TOps.Subtract(remainder, gap)
            );
        }

        return quotient;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T* WideCorrelation(int half) =>
        half == 0 && !isCorrelationNarrow ? correlation.First : wideCorrelation.First;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DecodeHalf(int half, Span<Decision> decisions)
    {
        T* wide = WideCorrelation(half);
        Widen(frontEnd.Soft, samples, half, wideSoft.First);
        if (isCorrelationNarrow)
            Widen(correlation.First, correlations, half, wide);
        else
            correlator.Run(wideSoft.First, wide);
        Decide(wideSearch!, wideSoft.First, wide);
        for (int lane = 0; lane < TWide.Count; lane++)
        {
            int block = LaneFrontEnd<T, TNarrow, TWide>.BlockAt(half, lane);
            if (block < decisions.Length)
                decisions[block] = DecisionInLane<TWide>(lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Decide<TOps>(LaneSearch<T, TOps> search, T* soft, T* searched)
        where TOps : struct, ISimd<T>
    {
        LaneDecisions* found = results.First;
        search.Run(searched, &found->Message, &found->Metric);
        T totalI = default;
        T totalQ = default;
        for (T* end = soft + samples; soft < end; soft += 2)
        {
            totalI = TOps.Add(totalI, TOps.Abs(soft[0]));
            totalQ = TOps.Add(totalQ, TOps.Abs(soft[1]));
        }

        found->Confidence = Confidence<TOps>(found->Metric, TOps.Add(totalI, totalQ));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Decision DecisionInLane<TOps>(int lane)
        where TOps : struct, ISimd<T>
    {
        LaneDecisions* found = results.First;
        int message = (ushort)TOps.GetLane(&found->Message, lane);
        int confidence = TOps.GetLane(&found->Confidence, lane);
        return new Decision(message, TOps.GetLane(&found->Metric, lane), confidence, confidence < erasureThreshold);
    }

    private struct LaneDecisions
    {
        public T Message;
        public T Metric;
        public T Confidence;
    }
}
