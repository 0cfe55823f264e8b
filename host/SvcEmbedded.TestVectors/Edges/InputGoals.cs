using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Target faults in the input samples and the matched filter, at each single position and at all positions together.
/// </summary>
internal sealed class InputGoals(Workbench bench)
{
    private readonly int limit = bench.Profile.SampleLimit;

    private IEnumerable<int> Sites => Enumerable.Range(0, bench.Sites);

    /// <summary>The indices of the input values: all of y, and then all of h if the decoder is given h.</summary>
    private IEnumerable<int> Places => Enumerable.Range(0, bench.HasChannel ? 2 * bench.Sites : bench.Sites);

    /// <summary>The values just beyond the limit that a 16-bit sample can have, such as −32768.</summary>
    private int[] Overshoots => limit < short.MaxValue ? [-limit - 1, limit + 1] : [-limit - 1];

    public IEnumerable<Goal> SampleNotSaturatedAtOnePlace() =>
        from value in Overshoots
        from place in Places
        let mistake = new FrontEndMistake
        {
            OnlyChip = ChipOf(place),
            Sample = (at, sample, right) => at == place && sample == value ? sample : right,
        }
        select mistake.AsGoal(bench, () => Overshooting(place, value));

    public IEnumerable<Goal> SamplesNotSaturated()
    {
        int unusedBits = 32 - bench.Profile.SampleBits;
        Func<int, int>[] variants =
        [
            sample => sample,
            sample => Math.Clamp(sample, -limit - 1, limit),
            sample => (sample << unusedBits) >> unusedBits,
        ];
        foreach (Func<int, int> variant in variants)
        {
            foreach (bool inH in bench.HasChannel ? (bool[])[false, true] : [false])
            {
                var mistake = new FrontEndMistake
                {
                    Sample = (at, sample, right) => (at >= bench.Sites) == inH ? variant(sample) : right,
                };
                int AnyPlace() => (inH ? bench.Sites : 0) + bench.Random.Next(bench.Sites);
                yield return mistake.AsGoal(bench, () => Overshooting(AnyPlace(), bench.AnyOf(Overshoots)));
            }
        }
    }

    public IEnumerable<Goal> LowBitLostAtOnePlace()
    {
        HashSet<int> chips = [.. bench.TellingSites().Select(site => site / 2)];
        foreach (int place in Places.Where(place => chips.Contains(ChipOf(place))))
        {
            var mistake = new FrontEndMistake
            {
                OnlyChip = ChipOf(place),
                Sample = (at, _, right) => at == place ? Math.Max(-limit, right & ~1) : right,
            };
            yield return mistake.AsGoal(bench, () => Unshifted(SiteOf(place)));
        }

        foreach (int site in bench.HasChannel ? bench.TellingSites() : [])
        {
            var mistake = new FrontEndMistake
            {
                OnlyChip = site / 2,
                Matched = (at, right) => at == site ? right & ~1 : right,
            };
            yield return mistake.AsGoal(bench, () => Unshifted(site));
        }
    }

    /// <summary>
    /// Faults in which one site's matched-filter output saturates at the last power of two below its maximum. Any drop
    /// in that output changes the decision of the exposing block, so the block exposes a narrower or wrapping filter
    /// too.
    /// </summary>
    public IEnumerable<Goal> MatchedSaturatesAtOneSite()
    {
        int most = Math.Max(1, (1 << int.Log2(bench.MatchedLimit - 1)) - 1);
        return from site in Sites
            where bench.HasChannel
            let mistake = new FrontEndMistake
            {
                OnlyChip = site / 2,
                Matched = (at, right) => at == site ? Math.Min(right, most) : right,
            }
            select mistake.AsGoal(bench, () => AtFullScale(site, sign: 1));
    }

    public IEnumerable<Goal> MatchedSaturates() =>
        from bits in Enumerable.Range(1, int.Log2(bench.MatchedLimit))
        where bench.HasChannel
        from sign in (int[])[1, -1]
        let most = (1 << bits) - 1
        let mistake = new FrontEndMistake { Matched = (_, right) => right * sign > most ? most * sign : right }
        select mistake.AsGoal(bench, () => AtFullScale(bench.Random.Next(bench.Sites), sign));

    private int ChipOf(int place) => place % bench.Sites / 2;

    /// <summary>A random site (I or Q) of the chip that a value of y or h belongs to.</summary>
    private int SiteOf(int place) => (2 * ChipOf(place)) + bench.Random.Next(2);

    private Trial[] Unshifted(int site) => new Sketch(Contest.Across(bench, site), shift: 0, Fading.Faint).Edge();

    /// <summary>
    /// A decision boundary with this input value, and the same input of many other chips, pinned 1 beyond the limit and
    /// multiplied by a power of two. Without saturation the product is a power of two too, and raises the shift by 1.
    /// </summary>
    private Trial[] Overshooting(int place, int value)
    {
        if (!bench.HasChannel)
            return OvershootingAlone(place, value);
        Profile profile = bench.Profile;
        int gainBits = bench.OneIn(4) ? 0 : bench.Between(0, profile.SampleBits - 2);
        int shift = Math.Max(0, gainBits + profile.SampleBits - profile.SoftBits);
        var sketch = new Sketch(Contest.Across(bench, SiteOf(place)), shift, Fading.Any);
        int rail = place % 2;
        foreach (int chip in sketch.Crowd(ChipOf(place)))
        {
            // The product lands on one rail. Prefer a rail where the codewords agree, so the other can separate them.
            int site = sketch.Contest.DiffersAt(2 * chip) && !bench.OneIn(4) ? (2 * chip) + 1 : 2 * chip;
            int gain = (sketch.FairSign(site) * Math.Sign(value)) << gainBits;
            bool isDirect = site % 2 == rail;

            // Of the four products, only hQ·yI is subtracted.
            if (place < bench.Sites)
            {
                int crossGain = rail == Rails.I ? -gain : gain;
                sketch.SetChannel(chip, isDirect ? gain : 0, isDirect ? 0 : crossGain);
                sketch.Hold((2 * chip) + rail, value);
            }
            else
            {
                sketch.SetChannel(chip, rail == Rails.I ? value : 0, rail == Rails.I ? 0 : value);
                bool isSubtracted = rail == Rails.Q && site % 2 == Rails.Q;
                sketch.Hold(rail == Rails.I ? site : site ^ 1, isSubtracted ? -gain : gain);
            }
        }

        return sketch.Edge();
    }

    /// <summary>
    /// Like <see cref="Overshooting"/>, for the blind decoder. With no h to set the product's sign, another chip is
    /// pinned only where the value's own sign keeps the block balanced.
    /// </summary>
    private Trial[] OvershootingAlone(int place, int value)
    {
        var sketch = new Sketch(Contest.Across(bench, SiteOf(place)), bench.MostShift, Fading.Any);
        foreach (int site in sketch.Crowd(ChipOf(place)).Select(chip => (2 * chip) + (place % 2)))
        {
            if (site == place || sketch.FairSign(site) == Math.Sign(value))
                sketch.Hold(site, value);
        }

        return sketch.Edge();
    }

    private Trial[] AtFullScale(int site, int sign)
    {
        var sketch = new Sketch(Contest.Across(bench, site), bench.MostShift, Fading.Any);
        foreach (int chip in sketch.Crowd(site / 2).Where(chip => chip != site / 2))
        {
            int other = (2 * chip) + bench.Random.Next(2);
            other ^= sketch.Contest.DiffersAt(other) ? 0 : 1;
            sketch.HoldLargest(other, sketch.FairSign(other));
        }

        sketch.HoldLargest(site, sign);
        return sketch.Edge();
    }
}
