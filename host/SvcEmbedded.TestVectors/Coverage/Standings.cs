using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// The state of one block's search: soft values, correlations and decision. It tells how far each column is from
/// winning, and what the decision would be if a correlation changed.
/// </summary>
internal sealed class Standings(Searcher searcher, short[] soft, int[] correlation)
{
    private readonly Mapping mapping = searcher.Book.Mapping;

    // For each rail, a cache of the last run of partners and its maximum correlation. A group's columns share a run.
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
    /// The winner's metric minus the metric of the best message with this column on this rail. It is negative for a
    /// better message that mmp did not reach. Only for a decoder that is given h.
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

    /// <summary>The decision if these changes were added to one column's correlations, u on I and v on Q.</summary>
    public Decision DecisionWith(int column, int uChange, int vChange)
    {
        Change(column, uChange, vChange);
        Decision changed = searcher.Decide(soft, correlation);
        Change(column, -uChange, -vChange);
        return changed;
    }

    /// <summary>The change in a column's correlation on one rail when a wrong ROM bit negates one term.</summary>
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
