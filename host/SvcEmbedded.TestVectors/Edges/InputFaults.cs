using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Target faults in the input samples and the matched filter, at each single position and at all positions together.
/// </summary>
internal sealed class InputFaults(GeneratorContext context)
{
    private readonly int limit = context.Profile.SampleLimit;

    private IEnumerable<int> Sites => Enumerable.Range(0, context.SiteCount);

    /// <summary>The indices of the input values: all of y, and then all of h if the decoder is given h.</summary>
    private IEnumerable<int> InputIndices =>
        Enumerable.Range(0, context.HasChannel ? 2 * context.SiteCount : context.SiteCount);

    /// <summary>The values just beyond the limit that a 16-bit sample can have, such as −32768.</summary>
    private int[] OverRangeValues => limit < short.MaxValue ? [-limit - 1, limit + 1] : [-limit - 1];

    public IEnumerable<TargetFault> OneSampleNotSaturated() =>
        from value in OverRangeValues
        from inputIndex in InputIndices
        let model = new FaultyFrontEnd
        {
            OnlyChip = ChipOf(inputIndex),
            Sample = (at, sample, correct) => at == inputIndex && sample == value ? sample : correct,
        }
        select model.ToTargetFault(context, () => OverRangeBoundary(inputIndex, value));

    public IEnumerable<TargetFault> SamplesNotSaturated()
    {
        int unusedBits = 32 - context.Profile.SampleBits;
        Func<int, int>[] variants =
        [
            sample => sample,
            sample => Math.Clamp(sample, -limit - 1, limit),
            sample => (sample << unusedBits) >> unusedBits,
        ];
        foreach (Func<int, int> variant in variants)
        {
            foreach (bool inH in context.HasChannel ? (bool[])[false, true] : [false])
            {
                var model = new FaultyFrontEnd
                {
                    Sample = (at, sample, correct) => (at >= context.SiteCount) == inH ? variant(sample) : correct,
                };
                int RandomInputIndex() => (inH ? context.SiteCount : 0) + context.Random.Next(context.SiteCount);
                yield return model.ToTargetFault(context, () =>
                    OverRangeBoundary(RandomInputIndex(), context.RandomItem(OverRangeValues))
                );
            }
        }
    }

    /// <summary>
    /// Faults in which a sample at the limit, or just beyond it, ends 1 short of the limit: for each sign, on each rail
    /// of y and of h. Under few soft bits, that shows only where the matched-filter output is on a rounding threshold.
    /// </summary>
    public IEnumerable<TargetFault> SamplesSaturateEarly() =>
        from value in (int[])[limit, -limit, .. OverRangeValues]
        from inputs in InputIndices.GroupBy(index => (IsInH: index >= context.SiteCount, Rail: index % 2))
        let indices = inputs.ToArray()
        let model = new FaultyFrontEnd
        {
            Sample = (at, sample, correct) =>
                sample == value && indices.Contains(at) ? correct - Math.Sign(value) : correct,
        }
        select model.ToTargetFault(context, () => RoundingThresholdBoundary(context.RandomItem(indices), value));

    public IEnumerable<TargetFault> OneLowBitLost()
    {
        HashSet<int> chips = [.. context.ObservableSites().Select(site => site / 2)];
        foreach (int inputIndex in InputIndices.Where(inputIndex => chips.Contains(ChipOf(inputIndex))))
        {
            var model = new FaultyFrontEnd
            {
                OnlyChip = ChipOf(inputIndex),
                Sample = (at, _, correct) => at == inputIndex ? Math.Max(-limit, correct & ~1) : correct,
            };
            yield return model.ToTargetFault(context, () => UnshiftedBoundary(RandomSiteOf(inputIndex)));
        }

        foreach (int site in context.HasChannel ? context.ObservableSites() : [])
        {
            var model = new FaultyFrontEnd
            {
                OnlyChip = site / 2,
                Matched = (at, correct) => at == site ? correct & ~1 : correct,
            };
            yield return model.ToTargetFault(context, () => UnshiftedBoundary(site));
        }
    }

    /// <summary>
    /// Faults in which one site's matched-filter output saturates at the last power of two below its maximum. Any drop
    /// in that output changes the decision of the exposing block, so the block exposes a narrower or wrapping filter
    /// too.
    /// </summary>
    public IEnumerable<TargetFault> MatchedSaturatesAtOneSite()
    {
        int max = Math.Max(1, (1 << int.Log2(context.MatchedLimit - 1)) - 1);
        return from site in Sites
            where context.HasChannel
            let model = new FaultyFrontEnd
            {
                OnlyChip = site / 2,
                Matched = (at, correct) => at == site ? Math.Min(correct, max) : correct,
            }
            select model.ToTargetFault(context, () => FullScaleBoundary(site, sign: 1));
    }

    public IEnumerable<TargetFault> MatchedSaturates() =>
        from bits in Enumerable.Range(1, int.Log2(context.MatchedLimit))
        where context.HasChannel
        from sign in (int[])[1, -1]
        let max = (1 << bits) - 1
        let model = new FaultyFrontEnd { Matched = (_, correct) => correct * sign > max ? max * sign : correct }
        select model.ToTargetFault(context, () => FullScaleBoundary(context.Random.Next(context.SiteCount), sign));

    private int ChipOf(int inputIndex) => inputIndex % context.SiteCount / 2;

    /// <summary>A random site (I or Q) of the chip that a value of y or h belongs to.</summary>
    private int RandomSiteOf(int inputIndex) => (2 * ChipOf(inputIndex)) + context.Random.Next(2);

    private DecodedBlock[] UnshiftedBoundary(int site) =>
        new BoundaryBlockBuilder(MessagePair.DifferingAt(context, site), shift: 0, GainPattern.Smallest).FindBoundary();

    /// <summary>
    /// A decision boundary with this input value, and the same input of many other chips, pinned 1 beyond the limit and
    /// multiplied by a power of two. Without saturation the product is a power of two too, and raises the shift by 1.
    /// </summary>
    private DecodedBlock[] OverRangeBoundary(int inputIndex, int value)
    {
        if (!context.HasChannel)
            return BlindOverRangeBoundary(inputIndex, value);
        Profile profile = context.Profile;
        int gainBits = context.OneIn(4) ? 0 : context.RandomBetween(0, profile.SampleBits - 2);
        int shift = Math.Max(0, gainBits + profile.SampleBits - profile.SoftBits);
        var builder = new BoundaryBlockBuilder(
            MessagePair.DifferingAt(context, RandomSiteOf(inputIndex)),
            shift,
            GainPattern.Any
        );
        int rail = inputIndex % 2;
        foreach (int chip in builder.RandomChipsIncluding(ChipOf(inputIndex)))
        {
            // The product lands on one rail. Prefer a rail where the codewords agree, so the other can separate them.
            int site = builder.Pair.DiffersAt(2 * chip) && !context.OneIn(4) ? (2 * chip) + 1 : 2 * chip;
            int gain = (builder.NextBalancedSign(site) * Math.Sign(value)) << gainBits;
            bool isDirect = site % 2 == rail;

            // Of the four products, only hQ·yI is subtracted.
            if (inputIndex < context.SiteCount)
            {
                int crossGain = rail == IqRails.I ? -gain : gain;
                builder.SetChannel(chip, isDirect ? gain : 0, isDirect ? 0 : crossGain);
                builder.Pin((2 * chip) + rail, value);
            }
            else
            {
                builder.SetChannel(chip, rail == IqRails.I ? value : 0, rail == IqRails.I ? 0 : value);
                bool isSubtracted = rail == IqRails.Q && site % 2 == IqRails.Q;
                builder.Pin(rail == IqRails.I ? site : site ^ 1, isSubtracted ? -gain : gain);
            }
        }

        return builder.FindBoundary();
    }

    /// <summary>
    /// Like <see cref="OverRangeBoundary"/>, for the blind decoder. With no h to set the product's sign, another chip
    /// is pinned only where the value's own sign keeps the block balanced.
    /// </summary>
    private DecodedBlock[] BlindOverRangeBoundary(int inputIndex, int value)
    {
        var builder = new BoundaryBlockBuilder(
            MessagePair.DifferingAt(context, RandomSiteOf(inputIndex)),
            context.MaxShift,
            GainPattern.Any
        );
        foreach (
            int site in builder.RandomChipsIncluding(ChipOf(inputIndex)).Select(chip => (2 * chip) + (inputIndex % 2))
        )
        {
            if (site == inputIndex || builder.NextBalancedSign(site) == Math.Sign(value))
                builder.Pin(site, value);
        }

        return builder.FindBoundary();
    }

    /// <summary>
    /// A decision boundary with this input value, which a step towards 0 would give another soft value. The other
    /// factor of the chip's product is 1 + j, so the input on the other rail moves the output to a rounding threshold.
    /// </summary>
    private DecodedBlock[] RoundingThresholdBoundary(int inputIndex, int value)
    {
        if (!context.HasChannel)
            return BlindOverRangeBoundary(inputIndex, value);
        Profile profile = context.Profile;
        int shift = Math.Max(0, profile.SampleBits - profile.SoftBits + context.Random.Next(2));
        int site = RandomSiteOf(inputIndex);
        var builder = new BoundaryBlockBuilder(MessagePair.DifferingAt(context, site), shift, GainPattern.Any);

        // The right and the faulty output are 1 apart. The larger one must be the first of its soft value.
        int upper = Math.Max(Output(value, 0), Output(Math.Sign(value) * (limit - 1), 0));
        int half = profile.Rounding == Rounding.Nearest ? (1 << shift) / 2 : 0;
        int distance = (-(upper + half) & ((1 << shift) - 1)) - (context.Random.Next(2) << shift);
        int slope = Output(0, 1);
        (short[] received, short[] channel) = Chip(value, Stages.Saturate(slope * distance, limit));
        builder.PinChip(site & ~1, (received[0], received[1]), (channel[0], channel[1]));
        return builder.FindBoundary();

        int Output(int sample, int other)
        {
            (short[] y, short[] h) = Chip(sample, other);
            var matched = new int[2];
            Stages.Matched(y, h, limit, matched);
            return matched[site % 2];
        }

        (short[] Y, short[] H) Chip(int sample, int other)
        {
            short[] pinned =
                inputIndex % 2 == IqRails.I ? [(short)sample, (short)other] : [(short)other, (short)sample];
            return inputIndex < context.SiteCount ? (pinned, [1, 1]) : ([1, 1], pinned);
        }
    }

    private DecodedBlock[] FullScaleBoundary(int site, int sign)
    {
        var builder = new BoundaryBlockBuilder(
            MessagePair.DifferingAt(context, site),
            context.MaxShift,
            GainPattern.Any
        );
        foreach (int chip in builder.RandomChipsIncluding(site / 2).Where(chip => chip != site / 2))
        {
            int other = (2 * chip) + context.Random.Next(2);
            other ^= builder.Pair.DiffersAt(other) ? 0 : 1;
            builder.PinFullScale(other, builder.NextBalancedSign(other));
        }

        builder.PinFullScale(site, sign);
        return builder.FindBoundary();
    }
}
