using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>Target faults in finding the block's peak, and in the shift that follows from the peak.</summary>
internal sealed class ShiftGoals(Workbench bench)
{
    // Each site needs its own block in which it is the peak. With more sites than this, only one sign is tried.
    private const int MostSitesWithBothSigns = 128;
    private const int MostStepsAboveTheRest = 3;
    private const int ChannelsTried = 200;

    private readonly int limit = bench.Profile.SampleLimit;

    /// <summary>
    /// Faults in which the peak search omits one site. A negative peak also exposes a missing absolute value there.
    /// </summary>
    public IEnumerable<Goal> PeakWithoutOneSite()
    {
        int[] signs = bench.Sites <= MostSitesWithBothSigns ? [-1, 1] : [-1];
        return from sign in signs
            from site in Enumerable.Range(0, bench.Sites)
            let goal = PeakWithout((at, value) => at == site && Math.Sign(value) == sign)
                .AsGoal(bench, () => Peaked(site, sign))
            select goal with
            {
                IsMetBy = trial => IsPeak(trial, site) && goal.IsMetBy(trial),
            };
    }

    public IEnumerable<Goal> PeakWithoutARailOrASign()
    {
        int AnySite(int rail) => (2 * bench.Random.Next(bench.Book.Chips)) + rail;
        foreach (int rail in Rails.Both)
            yield return PeakWithout((site, _) => site % 2 == rail)
                .AsGoal(bench, () => Peaked(AnySite(rail), bench.Random.NextSign()));
        foreach (int sign in (int[])[-1, 1])
            yield return PeakWithout((_, value) => Math.Sign(value) == sign)
                .AsGoal(bench, () => Peaked(AnySite(bench.Random.Next(2)), sign));
    }

    /// <summary>
    /// Faults in the shift at the minimum and maximum peak of every shift, of each sign. A shift threshold that is too
    /// low or too high by any amount is wrong at one of these peaks.
    /// </summary>
    public IEnumerable<Goal> StepEarlyOrLate()
    {
        for (int shift = 0; shift < bench.MostShift; shift++)
        {
            int power = 1 << (bench.Profile.SoftBits - 1 + shift);
            foreach (int sign in (int[])[1, -1])
            {
                yield return WrongAt(sign * (power - 1), shift, steps: 1);
                yield return WrongAt(sign * power, shift, steps: -1);
            }
        }
    }

    /// <summary>
    /// A device may OR all the magnitudes instead of finding the maximum. If its shift then steps up late, the fault
    /// shows only where the peak is a power of two and the OR has no other bit within the soft values' range.
    /// </summary>
    public IEnumerable<Goal> StepLateOnALonePeak()
    {
        int softRange = 1 << (bench.Profile.SoftBits - 1);
        int mostShift = int.Log2(limit) - int.Log2(softRange);
        if (mostShift < 1)
            yield break;

        bool IsLone(Trial trial) =>
            trial.Shift > 0
            && trial.Matched.Aggregate(0, (bits, z) => bits | Math.Abs(z)) >> (trial.Shift - 1) == softRange;

        Trial[] LonePeak()
        {
            int step = 1 << bench.Between(1, mostShift);
            Support support = bench.AnySupport();
            int[] outputs = bench.Codeword(support, step - 1);
            int site = bench.Random.Next(bench.Sites);
            outputs[site] = softRange * step * bench.Sign(support, site);
            return [bench.Run(bench.Plain(outputs))];
        }

        Goal late = new FrontEndMistake { Shift = (_, right) => right - 1 }.AsGoal(bench, LonePeak);
        yield return late with
        {
            IsMetBy = trial => IsLone(trial) && late.IsMetBy(trial),
        };
    }

    private static bool IsPeak(Trial trial, int site) =>
        trial.Shift > 0 && Math.Abs(trial.Matched[site]) == trial.Matched.Max(Math.Abs);

    private static FrontEndMistake PeakWithout(Func<int, int, bool> isLeftOut) =>
        new() { Magnitude = (site, value) => isLeftOut(site, value) ? 0 : Math.Abs(value) };

    /// <summary>Whole numbers x and y with a·x + b·y equal to the greatest common divisor.</summary>
    private static (long X, long Y, long Divisor) Bezout(long a, long b)
    {
        if (b == 0)
            return (1, 0, a);
        (long x, long y, long divisor) = Bezout(b, a % b);
        return (y, x - (a / b * y), divisor);
    }

    private Goal WrongAt(int peak, int shiftOfTheRest, int steps)
    {
        var mistake = new FrontEndMistake { Shift = (atPeak, right) => atPeak == peak ? right + steps : right };
        return mistake.AsGoal(bench, () => PeakedAt(peak, shiftOfTheRest));
    }

    /// <summary>
    /// A decision boundary with a peak at this site that is a few shift steps above all other outputs.
    /// </summary>
    private Trial[] Peaked(int site, int sign)
    {
        if (bench.MostShift == 0)
            return [];
        int shift = bench.Random.Next(bench.MostShift);
        var sketch = new Sketch(Contest.Across(bench, bench.Random.Next(bench.Sites)), shift, Fading.Any);
        long least = 1L << (bench.Profile.SoftBits - 1 + shift + bench.Random.Next(MostStepsAboveTheRest));
        long peak = least + (least * bench.Random.Next(16) / 16);
        if (!bench.HasChannel)
            peak = Math.Min(peak, limit);
        long gain = (peak + limit - 1) / limit;
        if (gain > limit)
            sketch.HoldLargest(site, sign);
        else
            sketch.HoldChip(site, (sign * (int)((peak + gain - 1) / gain), 0), ((int)gain, 0));
        return sketch.Edge();
    }

    private Trial[] PeakedAt(int peak, int shiftOfTheRest)
    {
        if (ChipThatGives(peak) is not var (y, h))
            return [];
        var sketch = new Sketch(Contest.Across(bench, bench.Random.Next(bench.Sites)), shiftOfTheRest, Fading.Any);
        sketch.HoldChip(bench.Random.Next(bench.Sites), y, h);
        return sketch.Edge();
    }

    /// <summary>
    /// One chip's y and h whose matched-filter output is exactly this value on I and smaller on Q, or null if none is
    /// found. If hI and hQ are coprime, hI·yI + hQ·yQ takes every value, and adding (−hQ, hI) to y changes only the
    /// output on Q.
    /// </summary>
    private ((int, int) Y, (int, int) H)? ChipThatGives(int output)
    {
        int size = Math.Abs(output);
        if (size <= limit)
            return ((output, 0), (1, 0));
        int least = (size / limit / 2) + 1;
        for (int tries = 0; tries < ChannelsTried; tries++)
        {
            long hi = bench.Between(least, Math.Min(limit, 2 * least));
            long hq = bench.Between(least - 1, Math.Min(limit, 2 * least));
            (long yi, long yq, long divisor) = Bezout(hi, hq);
            long power = (hi * hi) + (hq * hq);
            long turns = (((hi * yq) - (hq * yi)) * output) / power;
            yi = (yi * output) + (turns * hq);
            yq = (yq * output) - (turns * hi);
            bool fits = Math.Max(Math.Abs(yi), Math.Abs(yq)) <= limit && Math.Abs((hi * yq) - (hq * yi)) < size;
            if (divisor == 1 && fits)
                return (((int)yi, (int)yq), ((int)hi, (int)hq));
        }

        return null;
    }
}
