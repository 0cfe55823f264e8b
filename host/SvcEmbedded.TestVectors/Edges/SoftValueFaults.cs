using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>Target faults in rounding and saturating the soft values.</summary>
internal sealed class SoftValueFaults(GeneratorContext context)
{
    // At shifts of 1 and 2, a half or a quarter of all values lie exactly on a rounding threshold.
    private const int MaxShiftForSingleSites = 2;
    private const int GainsTried = 256;

    private static readonly int[] Signs = [1, -1];

    private readonly int softLimit = context.Profile.SoftLimit;
    private readonly Rounding rounding = context.Profile.Rounding;

    /// <summary>Rounds a matched-filter output at a shift to a soft value, before saturation.</summary>
    private delegate int Rounder(int matched, int shift);

    private IEnumerable<int> Sites => context.MaxShift > 0 ? context.ObservableSites() : [];

    public IEnumerable<TargetFault> RoundingAtOneSite() =>
        from rounder in WrongRounders(upwardError: 1)
        from site in Sites
        let model = FaultyRounding(rounder, (at, _) => at == site) with
        {
            OnlyChip = site / 2,
        }
        select model.ToTargetFault(context, () =>
            BoundaryWithHalves(site, context.RandomBetween(1, MaxShiftForSingleSites))
        );

    public IEnumerable<TargetFault> RoundingAtOneShift() =>
        from shift in Enumerable.Range(1, context.MaxShift)
        from rounder in WrongRounders(upwardError: Math.Max(1, (1 << shift) / 4))
        select FaultyRounding(rounder, (_, at) => at == shift)
            .ToTargetFault(context, () => BoundaryWithHalves(context.Random.Next(context.SiteCount), shift));

    public IEnumerable<TargetFault> RoundingEverywhere() =>
        from rounder in WrongRounders(upwardError: 1)
        where context.MaxShift > 0
        select FaultyRounding(rounder, (_, _) => true)
            .ToTargetFault(context, () =>
                BoundaryWithHalves(context.Random.Next(context.SiteCount), context.RandomBetween(1, context.MaxShift))
            );

    /// <summary>
    /// Faults at one site, in which a value that rounds past the limit gets a magnitude 1 too large, or too small as
    /// when it wraps.
    /// </summary>
    public IEnumerable<TargetFault> SaturationAtOneSite() =>
        from sign in SignsThatCanPassTheLimit()
        from error in Signs
        from site in Sites
        let model = FaultySaturation(at => at == site, [sign], error) with
        {
            OnlyChip = site / 2,
        }
        select model.ToTargetFault(context, () => BoundaryPastSoftLimit(site, sign));

    public IEnumerable<TargetFault> SaturationEverywhere()
    {
        int[] all = SignsThatCanPassTheLimit();
        int[][] choices = [all, .. all.Select(sign => new[] { sign })];
        return from signs in choices
            from error in (int[])[1, -1, -(2 * softLimit) - 1]
            where context.MaxShift > 0
            select FaultySaturation(_ => true, signs, error)
                .ToTargetFault(context, () =>
                    BoundaryPastSoftLimit(context.Random.Next(context.SiteCount), context.RandomItem(signs))
                );
    }

    private int[] SignsThatCanPassTheLimit() =>
        rounding switch
        {
            Rounding.Nearest => Signs,
            Rounding.Truncate => [-1],
        };

    /// <summary>
    /// Faulty rounding functions, for values of each sign: a value on a rounding threshold goes down, or a value
    /// slightly below a threshold goes up. These cover rounding halves away from or toward zero, and any other rounding
    /// differs at least at those values. Only round-half-to-even needs a function of its own.
    /// </summary>
    private IEnumerable<Rounder> WrongRounders(int upwardError)
    {
        foreach (int sign in Signs)
        {
            foreach (int error in (int[])[-1, upwardError])
                yield return (matched, shift) =>
                    Rounded((long)matched + (Math.Sign(matched) == sign ? error : 0), shift);
        }

        if (rounding == Rounding.Nearest)
            yield return (matched, shift) => Rounded((long)matched - (Rounded(matched, shift) & 1), shift);
    }

    private int Rounded(long matched, int shift) => FaultyFrontEnd.Rounded(matched, shift, rounding);

    private FaultyFrontEnd FaultyRounding(Rounder rounder, Func<int, int, bool> isAffected) =>
        new()
        {
            Soft = (site, matched, shift, correct) =>
                shift > 0 && isAffected(site, shift) ? Stages.Saturate(rounder(matched, shift), softLimit) : correct,
        };

    private FaultyFrontEnd FaultySaturation(Func<int, bool> isAffected, int[] signs, int error) =>
        new()
        {
            Soft = (site, matched, shift, correct) =>
            {
                bool isWrong =
                    isAffected(site) && Rounded(matched, shift) != correct && signs.Contains(Math.Sign(correct));
                return isWrong ? correct + (Math.Sign(correct) * error) : correct;
            },
        };

    private DecodedBlock[] BoundaryWithHalves(int site, int shift) =>
        new BoundaryBlockBuilder(
            MessagePair.DifferingAt(context, site),
            shift,
            context.OneIn(2) ? GainPattern.PowerOfTwo : GainPattern.Smallest
        ).FindBoundary();

    /// <summary>
    /// A decision boundary with this site and many others pinned just below the power of two that would raise the
    /// shift, so that they round past the soft limit.
    /// </summary>
    private DecodedBlock[] BoundaryPastSoftLimit(int site, int sign)
    {
        int sampleLimit = context.Profile.SampleLimit;
        int shift = context.RandomBetween(1, context.MaxShift);
        long maxOutput = (1L << (context.Profile.SoftBits - 1 + shift)) - 1;
        long minGain = (maxOutput + sampleLimit - 1) / sampleLimit;
        if (minGain > sampleLimit)
            return [];

        // The product of gain and sample must lie in the part of the last step that rounds up.
        bool ComesNear(int gain) => maxOutput % gain < Math.Max(1, ((1 << shift) / 2) - 1);
        int RandomGain(int tries) =>
            context.RandomBetween((int)minGain, (int)Math.Min(sampleLimit, minGain + (minGain * tries / 8)));
        int gain = Enumerable.Range(1, GainsTried).Select(RandomGain).FirstOrDefault(ComesNear);
        if (gain == 0)
            return [];
        int magnitude = (int)(maxOutput / gain);
        var builder = new BoundaryBlockBuilder(MessagePair.DifferingAt(context, site), shift, GainPattern.Any);
        foreach (int chip in builder.RandomChipsIncluding(site / 2))
        {
            builder.SetChannel(chip, gain, 0);
            foreach (int rail in IqRails.Both.Where(_ => !context.OneIn(4)))
                builder.Pin((2 * chip) + rail, builder.NextBalancedSign((2 * chip) + rail) * magnitude);
        }

        builder.Pin(site, sign * magnitude);
        return builder.FindBoundary();
    }
}
