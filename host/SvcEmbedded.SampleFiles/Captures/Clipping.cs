namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// Detects ADC clipping: many values equal the maximum or the minimum seen, and that value is at a converter's limit.
/// </summary>
internal sealed class Clipping(RawType type)
{
    private const int FewestClipped = 8;

    // 12-bit converters, such as a bladeRF's, store their values in 16 bits.
    private const double TwelveBitLimit = 2048;

    // The fraction of full scale that counts as the limit, since a converter may stop a step or two short.
    private const double NearLimit = 0.98;

    // If over this fraction of the non-zero floats are ±1, the signal is synthetic, not clipped.
    private const double ComputedShare = 0.99;

    private double least = double.PositiveInfinity;
    private double most = double.NegativeInfinity;
    private long atLeast;
    private long atMost;
    private long zeros;
    private long total;

    /// <summary>Whether every value so far is the same.</summary>
    public bool IsFlat => least == most;

    public void Add(ReadOnlySpan<double> values)
    {
        total += values.Length;
        zeros += type.IsFloat ? values.Count(0.0) : 0;
        foreach (double value in values)
        {
            if (value >= most)
            {
                atMost = value == most ? atMost + 1 : 1;
                most = value;
            }

            if (value <= least)
            {
                atLeast = value == least ? atLeast + 1 : 1;
                least = value;
            }
        }
    }

    /// <summary>A warning for the user, or null if the values so far are not clipped.</summary>
    public string? Warning()
    {
        double peak = Math.Max(most, -least);
        double limit = type == RawType.Int16 && peak <= TwelveBitLimit ? TwelveBitLimit : type.FullScale;
        long clipped = (most >= NearLimit * limit ? atMost : 0) + (-least >= NearLimit * limit ? atLeast : 0);
        bool isComputed = type.IsFloat && (peak > limit || clipped > ComputedShare * (total - zeros));
        if (clipped < FewestClipped || isComputed)
            return null;
        return $"It is clipped: {clipped} of its {total} values are at the converter's limit. Record with less gain.";
    }
}
