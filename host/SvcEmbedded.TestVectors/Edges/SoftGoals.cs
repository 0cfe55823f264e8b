using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>Target faults in rounding and saturating the soft values.</summary>
internal sealed class SoftGoals(Workbench bench)
{
    // At shifts of 1 and 2, a half or a quarter of all values lie exactly on a rounding threshold.
    private const int MostShiftForSingleSites = 2;
    private const int GainsTried = 256;

    private static readonly int[] Signs = [1, -1];

    private readonly int softLimit = bench.Profile.SoftLimit;
    private readonly Rounding rounding = bench.Profile.Rounding;

    /// <summary>Rounds a matched-filter output at a shift to a soft value, before saturation.</summary>
    private delegate int Rounder(int matched, int shift);

    private IEnumerable<int> Sites => bench.MostShift > 0 ? bench.TellingSites() : [];

    public IEnumerable<Goal> RoundingAtOneSite() =>
        from rounder in WrongRounders(upFrom: 1)
        from site in Sites
        let mistake = Rounds(rounder, (at, _) => at == site) with
        {
            OnlyChip = site / 2,
        }
        select mistake.AsGoal(bench, () => WithHalves(site, bench.Between(1, MostShiftForSingleSites)));

    public IEnumerable<Goal> RoundingAtOneShift() =>
        from shift in Enumerable.Range(1, bench.MostShift)
        from rounder in WrongRounders(upFrom: Math.Max(1, (1 << shift) / 4))
        select Rounds(rounder, (_, at) => at == shift)
            .AsGoal(bench, () => WithHalves(bench.Random.Next(bench.Sites), shift));

    public IEnumerable<Goal> Roundings() =>
        from rounder in WrongRounders(upFrom: 1)
        where bench.MostShift > 0
        select Rounds(rounder, (_, _) => true)
            .AsGoal(bench, () => WithHalves(bench.Random.Next(bench.Sites), bench.Between(1, bench.MostShift)));

    /// <summary>
    /// Faults at one site, in which a value that rounds past the limit gets a magnitude 1 too large, or too small as
    /// when it wraps.
    /// </summary>
    public IEnumerable<Goal> SaturationAtOneSite() =>
        from sign in SignsThatCanPassTheLimit()
        from error in Signs
        from site in Sites
        let mistake = Saturates(at => at == site, [sign], error) with
        {
            OnlyChip = site / 2,
        }
        select mistake.AsGoal(bench, () => PastTheLimit(site, sign));

    public IEnumerable<Goal> Saturation()
    {
        int[] all = SignsThatCanPassTheLimit();
        int[][] choices = [all, .. all.Select(sign => new[] { sign })];
        return from signs in choices
            from error in (int[])[1, -1, -(2 * softLimit) - 1]
            where bench.MostShift > 0
            select Saturates(_ => true, signs, error)
                .AsGoal(bench, () => PastTheLimit(bench.Random.Next(bench.Sites), bench.AnyOf(signs)));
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
    private IEnumerable<Rounder> WrongRounders(int upFrom)
    {
        foreach (int sign in Signs)
        {
            foreach (int error in (int[])[-1, upFrom])
                yield return (matched, shift) =>
                    Rounded((long)matched + (Math.Sign(matched) == sign ? error : 0), shift);
        }

        if (rounding == Rounding.Nearest)
            yield return (matched, shift) => Rounded((long)matched - (Rounded(matched, shift) & 1), shift);
    }

    private int Rounded(long matched, int shift) => FrontEndMistake.Rounded(matched, shift, rounding);

    private FrontEndMistake Rounds(Rounder rounder, Func<int, int, bool> isAffected) =>
        new()
        {
            Soft = (site, matched, shift, right) =>
                shift > 0 && isAffected(site, shift) ? Stages.Saturate(rounder(matched, shift), softLimit) : right,
        };

    private FrontEndMistake Saturates(Func<int, bool> isAffected, int[] signs, int error) =>
        new()
        {
            Soft = (site, matched, shift, right) =>
            {
                bool isWrong = isAffected(site) && Rounded(matched, shift) != right && signs.Contains(Math.Sign(right));
                return isWrong ? right + (Math.Sign(right) * error) : right;
            },
        };

    private Trial[] WithHalves(int site, int shift) =>
        new Sketch(Contest.Across(bench, site), shift, bench.OneIn(2) ? Fading.Halves : Fading.Faint).Edge();

    /// <summary>
    /// A decision boundary with this site and many others pinned just below the power of two that would raise the
    /// shift, so that they round past the soft limit.
    /// </summary>
    private Trial[] PastTheLimit(int site, int sign)
    {
        int sampleLimit = bench.Profile.SampleLimit;
        int shift = bench.Between(1, bench.MostShift);
        long largest = (1L << (bench.Profile.SoftBits - 1 + shift)) - 1;
        long leastGain = (largest + sampleLimit - 1) / sampleLimit;
        if (leastGain > sampleLimit)
            return [];

        // The product of gain and sample must lie in the part of the last step that rounds up.
        bool ComesNear(int gain) => largest % gain < Math.Max(1, ((1 << shift) / 2) - 1);
        int AnyGain(int tries) =>
            bench.Between((int)leastGain, (int)Math.Min(sampleLimit, leastGain + (leastGain * tries / 8)));
        int gain = Enumerable.Range(1, GainsTried).Select(AnyGain).FirstOrDefault(ComesNear);
        if (gain == 0)
            return [];
        int size = (int)(largest / gain);
        var sketch = new Sketch(Contest.Across(bench, site), shift, Fading.Any);
        foreach (int chip in sketch.Crowd(site / 2))
        {
            sketch.SetChannel(chip, gain, 0);
            foreach (int rail in Rails.Both.Where(_ => !bench.OneIn(4)))
                sketch.Hold((2 * chip) + rail, sketch.FairSign((2 * chip) + rail) * size);
        }

        sketch.Hold(site, sign * size);
        return sketch.Edge();
    }
}
