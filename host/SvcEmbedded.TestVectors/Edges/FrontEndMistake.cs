using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// A fault model of the decoder's front end, from the samples to the soft values. Each function that is set replaces
/// one step, and the other steps are correct.
/// </summary>
internal sealed record FrontEndMistake
{
    /// <summary>
    /// The only chip with a wrong sample, output or soft value, if known. It speeds up the simulation.
    /// </summary>
    public int? OnlyChip { get; init; }

    /// <summary>(index into y followed by h, raw sample, correctly saturated sample) → the sample used.</summary>
    public Func<int, int, int, int>? Sample { get; init; }

    /// <summary>(site, correct matched-filter output) → the faulty output.</summary>
    public Func<int, int, int>? Matched { get; init; }

    /// <summary>(site, matched-filter output) → the magnitude that the peak search uses.</summary>
    public Func<int, int, long>? Magnitude { get; init; }

    /// <summary>(matched-filter output of maximum magnitude, correct shift) → the faulty shift.</summary>
    public Func<int, int, int>? Shift { get; init; }

    /// <summary>(site, matched-filter output, shift, correct soft value) → the faulty soft value.</summary>
    public Func<int, int, int, int, int>? Soft { get; init; }

    public static int Rounded(long matched, int shift, Rounding rounding)
    {
        long half = rounding switch
        {
            Rounding.Nearest => (1L << shift) >> 1,
            Rounding.Truncate => 0,
        };
        return (int)((matched + half) >> shift);
    }

    public Goal AsGoal(Workbench bench, Func<IEnumerable<Trial>> attempt) =>
        new(trial => ShowsIn(trial, bench), attempt);

    /// <summary>Whether this fault changes a visible stage of the block.</summary>
    private bool ShowsIn(Trial trial, Workbench bench)
    {
        if (OnlyChip is int chip && !IsSetOffAt(chip, trial, bench.Profile.SampleLimit))
            return false;
        Sight sight = bench.Sight;
        int[] matched = [.. trial.Matched];
        foreach (int site in SitesAffected(bench.Sites))
            matched[site] = MatchedAt(site, trial, bench.Profile.SampleLimit);
        if (sight.Shows(Stage.Matched) && !matched.SequenceEqual(trial.Matched))
            return true;
        int shift = ShiftOf(matched, bench.Profile.SoftBits);
        if (sight.Shows(Stage.Shift) && shift != trial.Shift)
            return true;
        short[] soft = SoftOf(matched, shift, bench.Profile);
        if (soft.SequenceEqual(trial.Standings.Soft))
            return false;
        if (sight.Shows(Stage.Soft))
            return true;
        Standings wrong = bench.Search(soft, trial.Standings);
        bool showsInCorrelation =
            sight.Shows(Stage.Correlation) && !wrong.Correlation.SequenceEqual(trial.Standings.Correlation);
        return showsInCorrelation || sight.TellsApart(wrong.Decision, trial.Standings.Decision);
    }

    private IEnumerable<int> SitesAffected(int sites) =>
        OnlyChip is int chip ? Enumerable.Range(2 * chip, 2) : Enumerable.Range(0, sites);

    private bool IsSetOffAt(int chip, Trial trial, int limit)
    {
        return IsWrongAt(2 * chip) || IsWrongAt((2 * chip) + 1);

        bool IsWrongAt(int site)
        {
            int matched = trial.Matched[site];
            int soft = trial.Standings.Soft[site];
            return MatchedAt(site, trial, limit) != matched
                || (Soft?.Invoke(site, matched, trial.Shift, soft) ?? soft) != soft;
        }
    }

    private int MatchedAt(int site, Trial trial, int limit)
    {
        int matched = trial.Matched[site];
        if (Sample is not null)
        {
            (short[] y, short[] h) = trial.Block;
            int i = site & ~1;
            int yi = Taken(i, y[i]);
            int yq = Taken(i + 1, y[i + 1]);
            int hi = Taken(y.Length + i, h[i]);
            int hq = Taken(y.Length + i + 1, h[i + 1]);
            matched = site == i ? (hi * yi) + (hq * yq) : (hi * yq) - (hq * yi);
        }

        return Matched?.Invoke(site, matched) ?? matched;

        int Taken(int place, int sample) => Sample(place, sample, Stages.Saturate(sample, limit));
    }

    private int ShiftOf(int[] matched, int softBits)
    {
        long peak = 0;
        int atPeak = 0;
        for (int site = 0; site < matched.Length; site++)
        {
            long size = Magnitude?.Invoke(site, matched[site]) ?? Math.Abs((long)matched[site]);
            if (size <= peak)
                continue;
            peak = size;
            atPeak = matched[site];
        }

        int shift = Stages.Shift([(int)Math.Min(peak, int.MaxValue)], softBits);
        return Shift?.Invoke(atPeak, shift) ?? shift;
    }

    private short[] SoftOf(int[] matched, int shift, Profile profile)
    {
        var soft = new short[matched.Length];
        Stages.Soft(matched, shift, profile, soft);
        foreach (int site in Soft is null ? [] : SitesAffected(soft.Length))
            soft[site] = (short)Soft!(site, matched[site], shift, soft[site]);
        return soft;
    }
}
