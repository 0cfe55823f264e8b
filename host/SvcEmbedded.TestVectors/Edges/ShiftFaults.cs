using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>Target faults in finding the block's peak, and in the shift that follows from the peak.</summary>
internal sealed class ShiftFaults(GeneratorContext context)
{
    // Each site needs its own block in which it is the peak. With more sites than this, only one sign is tried.
    private const int MaxSitesWithBothSigns = 128;
    private const int MaxStepsAboveTheRest = 3;
    private const int ChannelsTried = 200;

    private readonly int limit = context.Profile.SampleLimit;

    /// <summary>
    /// Faults in which the peak search omits one site. A negative peak also exposes a missing absolute value there.
    /// </summary>
    public IEnumerable<TargetFault> PeakWithoutOneSite()
    {
        int[] signs = context.SiteCount <= MaxSitesWithBothSigns ? [-1, 1] : [-1];
        return from sign in signs
            from site in Enumerable.Range(0, context.SiteCount)
            let fault = PeakWithout((at, value) => at == site && Math.Sign(value) == sign)
                .ToTargetFault(context, () => BoundaryWithPeakAtSite(site, sign))
            select fault with
            {
                IsExposedBy = decoded => IsPeak(decoded, site) && fault.IsExposedBy(decoded),
            };
    }

    public IEnumerable<TargetFault> PeakWithoutARailOrASign()
    {
        int AnySite(int rail) => (2 * context.Random.Next(context.Book.Chips)) + rail;
        foreach (int rail in IqRails.Both)
            yield return PeakWithout((site, _) => site % 2 == rail)
                .ToTargetFault(context, () => BoundaryWithPeakAtSite(AnySite(rail), context.Random.NextSign()));
        foreach (int sign in (int[])[-1, 1])
            yield return PeakWithout((_, value) => Math.Sign(value) == sign)
                .ToTargetFault(context, () => BoundaryWithPeakAtSite(AnySite(context.Random.Next(2)), sign));
    }

    /// <summary>
    /// Faults in the shift at the minimum and maximum peak of every shift, of each sign. A shift threshold that is too
    /// low or too high by any amount is wrong at one of these peaks.
    /// </summary>
    public IEnumerable<TargetFault> StepEarlyOrLate()
    {
        for (int shift = 0; shift < context.MaxShift; shift++)
        {
            int power = 1 << (context.Profile.SoftBits - 1 + shift);
            foreach (int sign in (int[])[1, -1])
            {
                yield return WrongShiftAtPeak(sign * (power - 1), shift, steps: 1);
                yield return WrongShiftAtPeak(sign * power, shift, steps: -1);
            }
        }
    }

    /// <summary>
    /// A device may OR all the magnitudes instead of finding the maximum. If its shift then steps up late, the fault
    /// shows only where the peak is a power of two and the OR has no other bit within the soft values' range.
    /// </summary>
    public IEnumerable<TargetFault> StepLateOnALonePeak()
    {
        int softRange = 1 << (context.Profile.SoftBits - 1);
        int maxShift = int.Log2(limit) - int.Log2(softRange);
        if (maxShift < 1)
            yield break;

        bool IsLone(DecodedBlock decoded) =>
            decoded.Shift > 0
            && decoded.Matched.Aggregate(0, (bits, z) => bits | Math.Abs(z)) >> (decoded.Shift - 1) == softRange;

        DecodedBlock[] LonePeak()
        {
            int step = 1 << context.RandomBetween(1, maxShift);
            Support support = context.RandomSupport();
            int[] outputs = context.Codeword(support, step - 1);
            int site = context.Random.Next(context.SiteCount);
            outputs[site] = softRange * step * context.Sign(support, site);
            return [context.Decode(context.UnitGainBlock(outputs))];
        }

        TargetFault late = new FaultyFrontEnd { Shift = (_, correct) => correct - 1 }.ToTargetFault(context, LonePeak);
        yield return late with
        {
            IsExposedBy = decoded => IsLone(decoded) && late.IsExposedBy(decoded),
        };
    }

    private static bool IsPeak(DecodedBlock decoded, int site) =>
        decoded.Shift > 0 && Math.Abs(decoded.Matched[site]) == decoded.Matched.Max(Math.Abs);

    private static FaultyFrontEnd PeakWithout(Func<int, int, bool> isLeftOut) =>
        new() { Magnitude = (site, value) => isLeftOut(site, value) ? 0 : Math.Abs(value) };

    /// <summary>Whole numbers x and y with a·x + b·y equal to the greatest common divisor.</summary>
    private static (long X, long Y, long Divisor) Bezout(long a, long b)
    {
        if (b == 0)
            return (1, 0, a);
        (long x, long y, long divisor) = Bezout(b, a % b);
        return (y, x - (a / b * y), divisor);
    }

    private TargetFault WrongShiftAtPeak(int peak, int shiftOfTheRest, int steps)
    {
        var model = new FaultyFrontEnd { Shift = (atPeak, correct) => atPeak == peak ? correct + steps : correct };
        return model.ToTargetFault(context, () => BoundaryWithPeakValue(peak, shiftOfTheRest));
    }

    /// <summary>
    /// A decision boundary with a peak at this site that is a few shift steps above all other outputs.
    /// </summary>
    private DecodedBlock[] BoundaryWithPeakAtSite(int site, int sign)
    {
        if (context.MaxShift == 0)
            return [];
        int shift = context.Random.Next(context.MaxShift);
        var builder = new BoundaryBlockBuilder(
            MessagePair.DifferingAt(context, context.Random.Next(context.SiteCount)),
            shift,
            GainPattern.Any
        );
        long min = 1L << (context.Profile.SoftBits - 1 + shift + context.Random.Next(MaxStepsAboveTheRest));
        long peak = min + (min * context.Random.Next(16) / 16);
        if (!context.HasChannel)
            peak = Math.Min(peak, limit);
        long gain = (peak + limit - 1) / limit;
        if (gain > limit)
            builder.PinFullScale(site, sign);
        else
            builder.PinChip(site, (sign * (int)((peak + gain - 1) / gain), 0), ((int)gain, 0));
        return builder.FindBoundary();
    }

    private DecodedBlock[] BoundaryWithPeakValue(int peak, int shiftOfTheRest)
    {
        if (FindChipWithOutput(peak) is not var (y, h))
            return [];
        var builder = new BoundaryBlockBuilder(
            MessagePair.DifferingAt(context, context.Random.Next(context.SiteCount)),
            shiftOfTheRest,
            GainPattern.Any
        );
        builder.PinChip(context.Random.Next(context.SiteCount), y, h);
        return builder.FindBoundary();
    }

    /// <summary>
    /// One chip's y and h whose matched-filter output is exactly this value on I and smaller on Q, or null if none is
    /// found. If hI and hQ are coprime, hI·yI + hQ·yQ takes every value, and adding (−hQ, hI) to y changes only the
    /// output on Q.
    /// </summary>
    private ((int, int) Y, (int, int) H)? FindChipWithOutput(int output)
    {
        int magnitude = Math.Abs(output);
        if (magnitude <= limit)
            return ((output, 0), (1, 0));
        int min = (magnitude / limit / 2) + 1;
        for (int tries = 0; tries < ChannelsTried; tries++)
        {
            long hi = context.RandomBetween(min, Math.Min(limit, 2 * min));
            long hq = context.RandomBetween(min - 1, Math.Min(limit, 2 * min));
            (long yi, long yq, long divisor) = Bezout(hi, hq);
            long power = (hi * hi) + (hq * hq);
            long multiple = (((hi * yq) - (hq * yi)) * output) / power;
            yi = (yi * output) + (multiple * hq);
            yq = (yq * output) - (multiple * hi);
            bool fits = Math.Max(Math.Abs(yi), Math.Abs(yq)) <= limit && Math.Abs((hi * yq) - (hq * yi)) < magnitude;
            if (divisor == 1 && fits)
                return (((int)yi, (int)yq), ((int)hi, (int)hq));
        }

        return null;
    }
}
