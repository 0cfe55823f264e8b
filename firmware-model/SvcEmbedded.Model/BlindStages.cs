namespace SvcEmbedded.Model;

/// <summary>
/// The stages in which the blind decoder differs from <see cref="Stages"/>. The blind correlation stage holds u and
/// then v for every column, under either mapping. This is the reference code, which docs/arithmetic.md specifies.
/// </summary>
internal static class BlindStages
{
    /// <summary>Saturates the received samples, which gives the matched filter's output for h = 1.</summary>
    public static void SaturateSamples(ReadOnlySpan<short> y, int limit, Span<int> saturated)
    {
        for (int i = 0; i < saturated.Length; i++)
            saturated[i] = Stages.Saturate(y[i], limit);
    }

    public static void Correlation(Codebook book, ReadOnlySpan<short> soft, Span<int> correlation)
    {
        for (int column = 0; column < book.Columns; column++)
            (correlation[2 * column], correlation[(2 * column) + 1]) = Stages.Correlate(book, column, soft);
    }

    /// <summary>
    /// The complex inner product of the soft values with a support's codeword. Each part's magnitude is below 2^24.
    /// </summary>
    public static (int Real, int Imaginary) InnerProduct(ReadOnlySpan<int> correlation, Support support) =>
        (
            correlation[2 * support.A] + correlation[(2 * support.B) + 1],
            correlation[(2 * support.A) + 1] - correlation[2 * support.B]
        );

    /// <summary>The squared magnitude of <see cref="InnerProduct"/>, which is below 2^48.</summary>
    public static long Energy(ReadOnlySpan<int> correlation, Support support)
    {
        (long real, long imaginary) = InnerProduct(correlation, support);
        return (real * real) + (imaginary * imaginary);
    }

    /// <summary>Finds the message with the largest energy. The lowest message wins a tie.</summary>
    public static (int Message, long Energy) Search(Mapping mapping, ReadOnlySpan<int> correlation)
    {
        (int Message, long Energy) best = (0, -1);
        for (int message = 0; message < mapping.Messages; message++)
        {
            long energy = Energy(correlation, mapping.Rule.ToSupport(message));
            if (energy > best.Energy)
                best = (message, energy);
        }

        return best;
    }

    /// <summary>
    /// Computes the message, metric, confidence and erased stages. The confidence compares the metric with its
    /// Cauchy–Schwarz bound, <c>total</c>.
    /// </summary>
    public static Decision Decide(Profile profile, ReadOnlySpan<short> soft, (int Message, long Energy) best)
    {
        long power = 0;
        foreach (int value in soft)
            power += value * value;
        int metric = SquareRoot(best.Energy);
        int total = SquareRoot(soft.Length * power);
        int confidence = Stages.Confidence(metric, (uint)Math.Max(1, total));
        return new Decision(best.Message, metric, confidence, confidence < profile.ErasureThreshold);
    }

    /// <summary>
    /// ⌊√value⌋. For a value below 2^52, the double-precision root never rounds up to the next integer.
    /// </summary>
    public static int SquareRoot(long value) => (int)Math.Sqrt(value);
}
