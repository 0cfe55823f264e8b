using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.SampleFiles;

/// <summary>
/// Scales, rounds and saturates input values to fixed-point samples. It warns of saturation, underflow to zero, and
/// values that look unsigned.
/// </summary>
internal sealed class Quantiser(Profile profile, double? scale)
{
    // The non-zero values needed to call a file unsigned. A signed signal has no negative among them with probability
    // 2^-64.
    private const int MinValuesForUnsigned = 64;

    // A block whose peak is above this, and within the sample range, is assumed to be in sample units already.
    private const double MaxNormalisedPeak = 256;

    private const string UnsignedAdvice =
        "none is negative, so they look unsigned. If they are two's complement, print them as signed or as 0x "
        + "hexadecimal; if they are offset binary, subtract the middle value";

    private readonly int limit = profile.SampleLimit;
    private readonly double factor = scale ?? 1;
    private long nonZero;
    private long roundedToZero;
    private long saturated;
    private double min;
    private double max;

    private bool LooksUnsigned => nonZero >= MinValuesForUnsigned && min >= 0;

    /// <summary>
    /// The default factor from stored values to samples. It is 1 for int16. For other types, it maps the type's full
    /// scale to the profile's.
    /// </summary>
    public static double DefaultScale(RawType type, Profile profile) =>
        type is { Element.Kind: 'i', RangeBits: 16 } ? 1 : (profile.SampleLimit + 1) / type.FullScale;

    /// <summary>The largest power of two that scales the peak magnitude to no more than full scale.</summary>
    public static double PowerOfTwoScale(Profile profile, double peak) =>
        Math.ScaleB(1, Math.ILogB(profile.SampleLimit / peak));

    /// <summary>
    /// Finds an unusable value in a block, and returns its index and the reason, or null. Values must be finite.
    /// Without a scale, they must also be integers that fit in int16.
    /// </summary>
    public (int Index, string Fault)? FindInvalidValue(ReadOnlySpan<double> block)
    {
        for (int i = 0; i < block.Length; i++)
        {
            if (!double.IsFinite(block[i]))
                return (i, "is not a finite number");
        }

        for (int i = 0; scale is null && i < block.Length; i++)
        {
            if (!double.IsInteger(block[i]))
                return (i, DescribeFractionError(block.ToArray().Max(Math.Abs)));
            if (block[i] is < short.MinValue or > short.MaxValue)
                return (i, DescribeRangeError(block.ToArray()));
        }

        return null;
    }

    public void Convert(ReadOnlySpan<double> values, Span<short> samples)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            double scaled = Math.Round(value * factor);
            min = double.MinNative(min, value);
            max = double.MaxNative(max, value);
            nonZero += value != 0 ? 1 : 0;
            if (scaled == 0 && value != 0)
                roundedToZero++;
            if (scaled > limit || scaled < -limit - 1)
                saturated++;
            samples[i] = (short)Math.Clamp(scaled, -limit, limit);
        }
    }

    /// <summary>Warnings for the user about all the values converted so far.</summary>
    public IEnumerable<string> Warnings()
    {
        // No --scale can fix unsigned values, so give no other advice.
        if (LooksUnsigned)
        {
            yield return $"Of its values, {UnsignedAdvice}. The messages are likely wrong.";
            yield break;
        }

        double fitting = PowerOfTwoScale(profile, Math.Max(max, -min));
        if (saturated > 0)
        {
            yield return $"{saturated} values were beyond the codebook's {profile.SampleBits}-bit samples "
                + $"and saturated. With --scale {fitting}, none would be.";
        }

        // Noise rounds a few values to zero harmlessly, so warn only above a quarter of the non-zero values.
        if (4 * roundedToZero > nonZero)
        {
            string advice =
                fitting > factor ? $"Give --scale {fitting}." : "No one scale suits both them and the largest.";
            yield return $"{roundedToZero} of its {nonZero} non-zero values rounded to zero, "
                + $"so messages may be wrong. {advice}";
        }
    }

    private string DescribeFractionError(double peak)
    {
        // Aim for half of full scale, to leave headroom for noise in later blocks.
        double suitable = PowerOfTwoScale(profile, 2 * peak);
        bool isInSamples = peak > MaxNormalisedPeak && peak <= limit;
        return "is not a whole number. Remove any thousands separators, or give --scale to multiply and round "
            + $"fractions: --scale {(isInSamples ? 1 : suitable)} suits this block";
    }

    private string DescribeRangeError(double[] block) =>
        block.Min() >= 0
            ? $"does not fit 16 bits with a sign, and of this block's values {UnsignedAdvice}"
            : $"does not fit 16 bits: --scale {PowerOfTwoScale(profile, 2 * block.Max(Math.Abs))} suits this block";
}
