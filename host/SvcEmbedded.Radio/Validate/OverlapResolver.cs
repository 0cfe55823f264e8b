using System.Runtime.InteropServices;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Estimate;

namespace SvcEmbedded.Radio.Validate;

/// <summary>
/// Turns leads into bursts, in three steps that each trail the one before. A lead is refined unless a much better one
/// overlaps it. Of plausible fits that overlap, the one that explains the most energy stays, so a strong burst has no
/// echo. That one is judged once its neighbours are known.
/// </summary>
internal sealed class OverlapResolver(
    Thresholds thresholds,
    BurstEstimator refiner,
    Action<BurstEstimate, double> found
)
{
    // How far a fit may move from its lead, in chips, and then some.
    private const int Slack = 4;

    // A fit is settled when those that overlap it, and those that overlap them, are known.
    private const int RivalBursts = 3;

    private readonly int chips = thresholds.Chips;
    private readonly BurstValidator judge = new(thresholds);

    // The fits that are not yet settled, plausible or not.
    private readonly List<BurstEstimate> fits = [];

    // The settled ones in order, as long as they are anyone's neighbours.
    private readonly List<BurstEstimate> winners = [];
    private int refinedLeads;
    private int judgedWinners;

    /// <summary>For scanners to add to. Those of one stride may come in any order.</summary>
    public List<Candidate> Leads { get; } = [];

    /// <summary>How long after its start a burst is judged, in chips.</summary>
    public static int Delay(int chips) => SettleDelay(chips) + chips + NoiseWindow.ReachChips + Slack;

    /// <param name="scanned">Every lead before this time has been added.</param>
    /// <param name="end">The capture's length in chips, or infinity while that is unknown.</param>
    public void Advance(double scanned, double end)
    {
        Refine(scanned - chips);
        Settle(scanned - SettleDelay(chips));
        double until = scanned - Delay(chips);
        for (; judgedWinners < winners.Count && winners[judgedWinners].Time < until; judgedWinners++)
        {
            // Part of a burst can pass for another message.
            BurstEstimate fit = winners[judgedWinners];
            bool isWhole = fit.Time >= -0.5 && fit.Time + chips - 1 <= end + 0.5;
            if (isWhole && judge.NoiseIfBurst(fit, winners, end) is double noise)
                found(fit, noise);
        }

        int old = 0;
        while (old < judgedWinners && winners[old].Time < until - chips - NoiseWindow.ReachChips)
            old++;
        winners.RemoveRange(0, old);
        judgedWinners -= old;
    }

    private static int SettleDelay(int chips) => ((1 + RivalBursts) * chips) + Slack;

    /// <summary>A total order, so that the result does not depend on how many starts are searched at once.</summary>
    private static int InTime(Candidate one, Candidate other) =>
        (one.Time, one.Band.Centre, one.Frequency).CompareTo((other.Time, other.Band.Centre, other.Frequency));

    private void Refine(double until)
    {
        Span<Candidate> leads = CollectionsMarshal.AsSpan(Leads);
        leads[refinedLeads..].Sort(InTime);
        for (; refinedLeads < leads.Length && leads[refinedLeads].Time < until; refinedLeads++)
        {
            Candidate lead = leads[refinedLeads];
            if (!IsOutdone(lead, leads) && refiner.Refine(lead, fits) is BurstEstimate fit)
                fits.Add(fit);
        }

        int old = 0;
        while (old < refinedLeads && leads[old].Time < until - chips)
            old++;
        Leads.RemoveRange(0, old);
        refinedLeads -= old;
    }

    private bool IsOutdone(Candidate lead, ReadOnlySpan<Candidate> leads)
    {
        foreach (Candidate other in leads)
        {
            bool isBetter = Thresholds.GridLoss * other.Explained > lead.Explained && other.Fraction > lead.Fraction;
            if (isBetter && Math.Abs(other.Time - lead.Time) < chips - 1)
                return true;
        }

        return false;
    }

    private void Settle(double until)
    {
        if (!fits.Exists(fit => fit.Time < until))
            return;
        List<BurstEstimate> chosen = [.. winners.TakeLast(1)];
        int earlier = chosen.Count;
        IEnumerable<BurstEstimate> plausible = fits.Where(fit => fit.OwnEvidence >= thresholds.Plausible);
        foreach (BurstEstimate fit in plausible.OrderByDescending(fit => fit.Explained))
        {
            if (!chosen.Exists(other => Math.Abs(other.Time - fit.Time) < chips - 0.5))
                chosen.Add(fit);
        }

        winners.AddRange(chosen.Skip(earlier).Where(fit => fit.Time < until).OrderBy(fit => fit.Time));
        fits.RemoveAll(fit => fit.Time < until);
    }
}
