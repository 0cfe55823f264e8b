using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// Finds the wrong ROM bits that change the blind decoder's visible decision. A wrong bit changes only the energies of
/// the messages that use its column, so only those messages are searched again, against the best of the others. A
/// column that is too far behind to win is skipped.
/// </summary>
internal sealed class BlindRomFaultSimulator : RomFaultSimulator
{
    private readonly SearchState search;
    private readonly Mapping mapping;
    private readonly VisibleStages visible;
    private readonly Support winner;
    private readonly (int Message, long Energy) best;

    // For each column, the largest energy of a message that uses it.
    private readonly long[] maxEnergy;

    // For each of the winner's two columns, the best message that does not use the column.
    private readonly (int Message, long Energy)[] bestWithout = [(0, -1), (0, -1)];

    // A column whose largest energy is below this cannot be lifted to the winner's by one wrong bit.
    private readonly long minEnergyToWin;

    public BlindRomFaultSimulator(SearchState search, VisibleStages visible)
    {
        this.search = search;
        this.visible = visible;
        mapping = search.Book.Mapping;
        winner = search.Winner;
        best = (search.Decision.Message, BlindStages.Energy(search.Correlation, winner));
        maxEnergy = new long[mapping.Columns];
        for (int a = 0; a < mapping.Columns; a++)
            ScanMessages(a, mapping.QPartners(a));

        // A chip's complex magnitude is below 1.5 times that of its larger rail, and a wrong bit moves an inner product
        // by at most twice the chip's magnitude.
        long minMetricToWin = search.Decision.Metric - (3 * search.Soft.Max(value => Math.Abs((int)value)));
        minEnergyToWin = minMetricToWin > 0 ? minMetricToWin * minMetricToWin : 0;
    }

    public override IEnumerable<int> ExposedChips(int column, IEnumerable<int> chips, int? onlyRail = null) =>
        maxEnergy[column] < minEnergyToWin ? [] : chips.Where(chip => IsExposed(chip, column, onlyRail));

    private void ScanMessages(int a, ColumnRange partners)
    {
        for (int b = partners.First; b < partners.End; b++)
        {
            var support = new Support(a, b);
            long energy = BlindStages.Energy(search.Correlation, support);
            maxEnergy[a] = Math.Max(maxEnergy[a], energy);
            maxEnergy[b] = Math.Max(maxEnergy[b], energy);
            if (a != winner.A && b != winner.A)
                KeepIfBetter(ref bestWithout[IqRails.I], support, energy);
            if (a != winner.B && b != winner.B)
                KeepIfBetter(ref bestWithout[IqRails.Q], support, energy);
        }
    }

    private void KeepIfBetter(ref (int Message, long Energy) leader, Support support, long energy)
    {
        if (energy < leader.Energy)
            return;
        int message = mapping.Rule.ToMessage(support);
        if (energy > leader.Energy || message < leader.Message)
            leader = (message, energy);
    }

    private bool IsExposed(int chip, int column, int? onlyRail)
    {
        (int Message, long Energy) leader = best;
        if (column == winner.A || column == winner.B)
            leader = bestWithout[column == winner.A ? IqRails.I : IqRails.Q];

        Span<int> correlations = search.Correlation.AsSpan(2 * column, 2);
        (int U, int V) original = (correlations[IqRails.I], correlations[IqRails.Q]);
        correlations[IqRails.I] += CorrelationChange(search, chip, column, IqRails.I, onlyRail);
        correlations[IqRails.Q] += CorrelationChange(search, chip, column, IqRails.Q, onlyRail);
        foreach (int rail in IqRails.Both)
        {
            ColumnRange partners = mapping.Partners(column, rail);
            for (int partner = partners.First; partner < partners.End; partner++)
            {
                Support support = IqRails.MakeSupport(rail, column, partner);
                KeepIfBetter(ref leader, support, BlindStages.Energy(search.Correlation, support));
            }
        }

        (correlations[IqRails.I], correlations[IqRails.Q]) = original;
        if (leader.Message != best.Message || leader == best)
            return leader != best;
        return visible.Distinguishes(search.Decision, BlindStages.Decide(search.Book.Profile, search.Soft, leader));
    }
}
