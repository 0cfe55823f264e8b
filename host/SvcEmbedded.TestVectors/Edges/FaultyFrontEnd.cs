using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// A fault model of the decoder's front end, from the samples to the soft values. Each function that is set replaces
/// one step, and the other steps are correct.
/// </summary>
internal sealed record FaultyFrontEnd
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

    public TargetFault ToTargetFault(GeneratorContext context, Func<IEnumerable<DecodedBlock>> drawBlocks) =>
        new(decoded => IsExposedBy(decoded, context), drawBlocks);

    /// <summary>Whether this fault changes a visible stage of the block.</summary>
    private bool IsExposedBy(DecodedBlock decoded, GeneratorContext context)
    {
        if (OnlyChip is int chip && !IsActivatedAt(chip, decoded, context.Profile.SampleLimit))
            return false;
        VisibleStages visible = context.Visible;
        int[] matched = [.. decoded.Matched];
        foreach (int site in SitesAffected(context.SiteCount))
            matched[site] = MatchedAt(site, decoded, context.Profile.SampleLimit);
        if (visible.Shows(Stage.Matched) && !matched.SequenceEqual(decoded.Matched))
            return true;
        int shift = ShiftOf(matched, context.Profile.SoftBits);
        if (visible.Shows(Stage.Shift) && shift != decoded.Shift)
            return true;
        short[] soft = SoftOf(matched, shift, context.Profile);
        if (soft.SequenceEqual(decoded.Search.Soft))
            return false;
        if (visible.Shows(Stage.Soft))
            return true;
        SearchState faulty = context.RunBackEnd(soft, decoded.Search);
        bool showsInCorrelation =
            visible.Shows(Stage.Correlation) && !faulty.Correlation.SequenceEqual(decoded.Search.Correlation);
        return showsInCorrelation || visible.Distinguishes(faulty.Decision, decoded.Search.Decision);
    }

    private IEnumerable<int> SitesAffected(int sites) =>
        OnlyChip is int chip ? Enumerable.Range(2 * chip, 2) : Enumerable.Range(0, sites);

    private bool IsActivatedAt(int chip, DecodedBlock decoded, int limit)
    {
        return IsWrongAt(2 * chip) || IsWrongAt((2 * chip) + 1);

        bool IsWrongAt(int site)
        {
            int matched = decoded.Matched[site];
            int soft = decoded.Search.Soft[site];
            return MatchedAt(site, decoded, limit) != matched
                || (Soft?.Invoke(site, matched, decoded.Shift, soft) ?? soft) != soft;
        }
    }

    private int MatchedAt(int site, DecodedBlock decoded, int limit)
    {
        int matched = decoded.Matched[site];
        if (Sample is not null)
        {
            (short[] y, short[] h) = decoded.InputBlock;
            int i = site & ~1;
            int yi = FaultySample(i, y[i]);
            int yq = FaultySample(i + 1, y[i + 1]);
            int hi = FaultySample(y.Length + i, h[i]);
            int hq = FaultySample(y.Length + i + 1, h[i + 1]);
            matched = site == i ? (hi * yi) + (hq * yq) : (hi * yq) - (hq * yi);
        }

        return Matched?.Invoke(site, matched) ?? matched;

        int FaultySample(int inputIndex, int sample) => Sample(inputIndex, sample, Stages.Saturate(sample, limit));
    }

    private int ShiftOf(int[] matched, int softBits)
    {
        long peak = 0;
        int atPeak = 0;
        for (int site = 0; site < matched.Length; site++)
        {
            long magnitude = Magnitude?.Invoke(site, matched[site]) ?? Math.Abs((long)matched[site]);
            if (magnitude <= peak)
                continue;
            peak = magnitude;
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
