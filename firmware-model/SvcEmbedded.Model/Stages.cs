using System.Numerics;

namespace SvcEmbedded.Model;

/// <summary>
/// The decoder's fixed-point arithmetic, with one function per stage. This is the reference code that the SIMD paths
/// and the C firmware must match bit for bit, and docs/arithmetic.md specifies it. Complex values are interleaved I, Q.
/// A "rail" is I or Q. A column's correlation with the I soft values is u, and with the Q soft values v.
/// </summary>
internal static class Stages
{
    /// <summary>Clamps to ±limit. The range is symmetric, so a result can always be negated.</summary>
    public static int Saturate(int value, int limit) => Math.Max(-limit, Math.Min(limit, value));

    /// <summary>
    /// The matched filter, conj(h)·y. Saturation removes −32768, so the maximum, 2·32767², fits in 32 bits.
    /// </summary>
    public static void Matched(ReadOnlySpan<short> y, ReadOnlySpan<short> h, int limit, Span<int> matched)
    {
        for (int i = 0; i < matched.Length; i += 2)
        {
            int yi = Saturate(y[i], limit);
            int yq = Saturate(y[i + 1], limit);
            int hi = Saturate(h[i], limit);
            int hq = Saturate(h[i + 1], limit);
            matched[i] = (hi * yi) + (hq * yq);
            matched[i + 1] = (hi * yq) - (hq * yi);
        }
    }

    /// <summary>The minimum right shift that leaves every magnitude below 2^(softBits−1).</summary>
    public static int Shift(ReadOnlySpan<int> matched, int softBits)
    {
        uint magnitudes = 0;
        foreach (int value in matched)
            magnitudes |= (uint)Math.Abs(value);
        return Math.Max(0, 32 - BitOperations.LeadingZeroCount(magnitudes) - (softBits - 1));
    }

    /// <summary>
    /// Shifts, rounds and saturates the matched values. The rounding offset is added in 64 bits, where it cannot
    /// overflow.
    /// </summary>
    public static void Soft(ReadOnlySpan<int> matched, int shift, Profile profile, Span<short> soft)
    {
        long half = profile.Rounding == Rounding.Nearest ? (1L << shift) >> 1 : 0;
        int limit = profile.SoftLimit;
        for (int i = 0; i < matched.Length; i++)
            soft[i] = (short)Saturate((int)((matched[i] + half) >> shift), limit);
    }

    /// <summary>
    /// Correlates every column. Under colex a column gives u then v. Under grouped an I column gives only u, and a Q
    /// column only v.
    /// </summary>
    public static void Correlation(Codebook book, ReadOnlySpan<short> soft, Span<int> correlation)
    {
        for (int column = 0; column < book.Columns; column++)
        {
            (int u, int v) = Correlate(book, column, soft);
            if (book.Mapping.Rule.CorrelatesBothRails)
            {
                correlation[2 * column] = u;
                correlation[(2 * column) + 1] = v;
            }
            else
            {
                correlation[column] = book.Mapping.DrivesI(column) ? u : v;
            }
        }
    }

    /// <summary>
    /// Correlates one column with the I soft values (u) and the Q soft values (v). Each magnitude is at most 256·32767.
    /// </summary>
    public static (int U, int V) Correlate(Codebook book, int column, ReadOnlySpan<short> soft)
    {
        int u = 0;
        int v = 0;
        ReadOnlySpan<byte> signs = book.Matrix.Column(column);
        for (int chip = 0; 2 * chip < soft.Length; chip++)
        {
            int sign = SpreadingMatrix.Sign(signs, chip);
            u += sign * soft[2 * chip];
            v += sign * soft[(2 * chip) + 1];
        }

        return (u, v);
    }

    /// <summary>Computes the message and metric stages.</summary>
    public static (int Message, int Metric) Search(Codebook book, DecoderKind kind, ReadOnlySpan<int> correlation) =>
        kind switch
        {
            DecoderKind.Ml => book.Mapping.Rule.SearchMl(correlation),
            DecoderKind.Mmp => MmpSearch.Run(book.Mapping, correlation, book.Profile.MmpBreadth),
        };

    /// <summary>Computes the message, metric, confidence and erased stages.</summary>
    public static Decision Decide(
        Codebook book,
        DecoderKind kind,
        ReadOnlySpan<short> soft,
        ReadOnlySpan<int> correlation
    )
    {
        (int message, int metric) = Search(book, kind, correlation);
        int confidence = Confidence(metric, soft);
        return new Decision(message, metric, confidence, confidence < book.Profile.ErasureThreshold);
    }

    /// <summary>
    /// The metric in 256ths of the sum of the soft values' magnitudes, clamped to 0 to 255. That sum is the maximum
    /// metric that any signs could reach. 256·metric is below 2^32.
    /// </summary>
    public static int Confidence(int metric, ReadOnlySpan<short> soft)
    {
        uint total = 0;
        foreach (int value in soft)
            total += (uint)Math.Abs(value);
        return Confidence(metric, total);
    }

    /// <summary>The confidence, given the maximum metric as <c>total</c>.</summary>
    public static int Confidence(int metric, uint total) =>
        metric <= 0 ? 0 : (int)Math.Min(255, 256 * (uint)metric / total);
}
