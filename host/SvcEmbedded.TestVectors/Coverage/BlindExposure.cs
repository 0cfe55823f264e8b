using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// Finds the wrong ROM bits that change the blind decoder's visible decision. A wrong bit changes only the energies of
/// the messages that use its column, so only those messages are searched again, against the best of the others. A
/// column that is too far behind to win is skipped.
/// </summary>
internal sealed class BlindExposure : Exposure
{
    private readonly Standings standings;
    private readonly Mapping mapping;
    private readonly Sight sight;
    private readonly Support winner;
    private readonly (int Message, long Energy) best;

    // For each column, the largest energy of a message that uses it.
    private readonly long[] largest;

    // For each of the winner's two columns, the best message that does not use the column.
    private readonly (int Message, long Energy)[] bestWithout = [(0, -1), (0, -1)];

    // A column whose largest energy is below this cannot be lifted to the winner's by one wrong bit.
    private readonly long leastThatCanWin;

    public BlindExposure(Standings standings, Sight sight)
    {
        this.standings = standings;
        this.sight = sight;
        mapping = standings.Book.Mapping;
        winner = standings.Winner;
        best = (standings.Decision.Message, BlindStages.Energy(standings.Correlation, winner));
        largest = new long[mapping.Columns];
        for (int a = 0; a < mapping.Columns; a++)
            Survey(a, mapping.QPartners(a));

        // A chip's complex magnitude is below 1.5 times that of its larger rail, and a wrong bit moves an inner product
        // by at most twice the chip's magnitude.
        long behind = standings.Decision.Metric - (3 * standings.Soft.Max(value => Math.Abs((int)value)));
        leastThatCanWin = behind > 0 ? behind * behind : 0;
    }

    public override IEnumerable<int> ExposedChips(int column, IEnumerable<int> chips, int? onlyRail = null) =>
        largest[column] < leastThatCanWin ? [] : chips.Where(chip => Shows(chip, column, onlyRail));

    private void Survey(int a, ColumnRun partners)
    {
        for (int b = partners.First; b < partners.End; b++)
        {
            var support = new Support(a, b);
            long energy = BlindStages.Energy(standings.Correlation, support);
            largest[a] = Math.Max(largest[a], energy);
            largest[b] = Math.Max(largest[b], energy);
            if (a != winner.A && b != winner.A)
                Offer(ref bestWithout[Rails.I], support, energy);
            if (a != winner.B && b != winner.B)
                Offer(ref bestWithout[Rails.Q], support, energy);
        }
    }

    private void Offer(ref (int Message, long Energy) leader, Support support, long energy)
    {
        if (energy < leader.Energy)
            return;
        int message = mapping.Rule.ToMessage(support);
        if (energy > leader.Energy || message < leader.Message)
            leader = (message, energy);
    }

    private bool Shows(int chip, int column, int? onlyRail)
    {
        (int Message, long Energy) leader = best;
        if (column == winner.A || column == winner.B)
            leader = bestWithout[column == winner.A ? Rails.I : Rails.Q];

        Span<int> own = standings.Correlation.AsSpan(2 * column, 2);
        (int U, int V) right = (own[Rails.I], own[Rails.Q]);
        own[Rails.I] += Change(standings, chip, column, Rails.I, onlyRail);
        own[Rails.Q] += Change(standings, chip, column, Rails.Q, onlyRail);
        foreach (int rail in Rails.Both)
        {
            ColumnRun partners = mapping.Partners(column, rail);
            for (int partner = partners.First; partner < partners.End; partner++)
            {
                Support support = Rails.Pair(rail, column, partner);
                Offer(ref leader, support, BlindStages.Energy(standings.Correlation, support));
            }
        }

        (own[Rails.I], own[Rails.Q]) = right;
        if (leader.Message != best.Message || leader == best)
            return leader != best;
        return sight.TellsApart(standings.Decision, BlindStages.Decide(standings.Book.Profile, standings.Soft, leader));
    }
}
