using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>One block's search: who won, and how near each column came. It answers what a change would do.</summary>
internal sealed class Standings(Searcher searcher, short[] soft, int[] correlation)
{
    private readonly Mapping mapping = searcher.Book.Mapping;

    // For each rail, the last run of columns whose largest value was asked for. A group's columns share theirs.
    private readonly (ColumnRun Run, int Largest)[] lastRun = new (ColumnRun, int)[2];

    public Codebook Book => searcher.Book;

    public Searcher Searcher => searcher;

    public short[] Soft => soft;

    public int[] Correlation => correlation;

    public Decision Decision { get; } = searcher.Decide(soft, correlation);

    public Support Winner => mapping.ToSupport(Decision.Message);

    /// <summary>A column's correlation on a rail that is correlated.</summary>
    public int ValueOf(int column, int rail) => correlation[searcher.IndexOf(column, rail)];

    /// <summary>
    /// By how much the best message with this column on this rail trails the winner. It is negative for a better
    /// message that mmp did not reach. Only for a decoder that is given h.
    /// </summary>
    public long Slack(int column, int rail)
    {
        ColumnRun partners = mapping.Partners(column, rail);
        if (lastRun[rail].Run != partners)
        {
            int largest = int.MinValue;
            for (int partner = partners.First; partner < partners.End; partner++)
                largest = Math.Max(largest, ValueOf(partner, Rails.Other(rail)));
            lastRun[rail] = (partners, largest);
        }

        return (long)Decision.Metric - ValueOf(column, rail) - lastRun[rail].Largest;
    }

    /// <summary>The decision if one column's correlations were so much larger.</summary>
    public Decision DecisionWith(int column, int uChange, int vChange)
    {
        Change(column, uChange, vChange);
        Decision changed = searcher.Decide(soft, correlation);
        Change(column, -uChange, -vChange);
        return changed;
    }

    /// <summary>A wrong bit turns one term of each of its column's correlations into its negative.</summary>
    public int ChangeByWrongBit(int chip, int column, int rail) =>
        -2 * Book.Matrix[chip, column] * soft[(2 * chip) + rail];

    public Decision DecisionWithWrongBit(int chip, int column) =>
        DecisionWith(column, ChangeByWrongBit(chip, column, Rails.I), ChangeByWrongBit(chip, column, Rails.Q));

    /// <inheritdoc cref="DecisionWith"/>
    public Decision DecisionWithRail(int column, int rail, int change) =>
        DecisionWith(column, rail == Rails.I ? change : 0, rail == Rails.Q ? change : 0);

    private void Change(int column, int uChange, int vChange)
    {
        if (searcher.Correlates(column, Rails.I))
            correlation[searcher.IndexOf(column, Rails.I)] += uChange;
        if (searcher.Correlates(column, Rails.Q))
            correlation[searcher.IndexOf(column, Rails.Q)] += vChange;
    }
}
