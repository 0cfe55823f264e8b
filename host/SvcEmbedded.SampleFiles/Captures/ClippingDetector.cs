namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// Detects ADC clipping: many values equal the maximum or the minimum seen, and that value is at a converter's limit.
/// </summary>
internal sealed class ClippingDetector(RawType type)
{
    private const int MinClippedValues = 8;

    // 12-bit converters, such as a bladeRF's, store their values in 16 bits.
    private const double TwelveBitLimit = 2048;

    // The fraction of full scale that counts as the limit, since a converter may stop a step or two short.
    private const double NearLimitFraction = 0.98;

    // If over this fraction of the non-zero floats are ±1, the signal is synthetic, not clipped.
    private const double SyntheticFraction = 0.99;

    private double min = double.PositiveInfinity;
    private double max = double.NegativeInfinity;
    private long countAtMin;
    private long countAtMax;
    private long zeros;
    private long total;

    /// <summary>Whether every value so far is the same.</summary>
    public bool IsConstant => min == max;

    public void Add(ReadOnlySpan<double> values)
    {
        total += values.Length;
        zeros += type.IsFloat ? values.Count(0.0) : 0;
        foreach (double value in values)
        {
            if (value >= max)
            {
                countAtMax = value == max ? countAtMax + 1 : 1;
                max = value;
            }

            if (value <= min)
            {
                countAtMin = value == min ? countAtMin + 1 : 1;
                min = value;
            }
        }
    }

    /// <summary>A warning for the user, or null if the values so far are not clipped.</summary>
    public string? Warning()
    {
        double peak = Math.Max(max, -min);
        double limit = type == RawType.Int16 && peak <= TwelveBitLimit ? TwelveBitLimit : type.FullScale;
        if (type == RawType.Q11 && peak > limit)
            return $"Its values reach {peak}, but those of sc16q11 end at {limit}. Give --format int16.";
        long clipped =
            (max >= NearLimitFraction * limit ? countAtMax : 0) + (-min >= NearLimitFraction * limit ? countAtMin : 0);
        bool isSynthetic = peak > limit || (type.IsFloat && clipped > SyntheticFraction * (total - zeros));
        if (clipped < MinClippedValues || isSynthetic)
            return null;
        return $"It is clipped: {clipped} of its {total} values are at the converter's limit. Record with less gain.";
    }
}
