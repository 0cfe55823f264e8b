using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// The state of one block's search: soft values, correlations and decision. It tells how far each column is from
/// winning, and what the decision would be if a correlation changed.
/// </summary>
internal sealed class SearchState(DecoderBackEnd backEnd, short[] soft, int[] correlation)
{
    private readonly Mapping mapping = backEnd.Book.Mapping;

    // For each rail, a cache of the last run of partners and its maximum correlation. A group's columns share a run.
    private readonly (ColumnRange Run, int Largest)[] lastRun = new (ColumnRange, int)[2];

    public Codebook Book => backEnd.Book;

    public DecoderBackEnd BackEnd => backEnd;

    public short[] Soft => soft;

    public int[] Correlation => correlation;

    public Decision Decision { get; } = backEnd.Decide(soft, correlation);

    public Support Winner => mapping.ToSupport(Decision.Message);

    /// <summary>A column's correlation on a rail that is correlated.</summary>
    public int CorrelationOf(int column, int rail) => correlation[backEnd.IndexOf(column, rail)];

    /// <summary>
    /// The winner's metric minus the metric of the best message with this column on this rail. It is negative for a
    /// better message that mmp did not reach. Only for a decoder that is given h.
    /// </summary>
    public long MetricDeficit(int column, int rail)
    {
        ColumnRange partners = mapping.Partners(column, rail);
        if (lastRun[rail].Run != partners)
        {
            int largest = int.MinValue;
            for (int partner = partners.First; partner < partners.End; partner++)
                largest = Math.Max(largest, CorrelationOf(partner, IqRails.Other(rail)));
            lastRun[rail] = (partners, largest);
        }

        return (long)Decision.Metric - CorrelationOf(column, rail) - lastRun[rail].Largest;
    }

    /// <summary>The decision if these changes were added to one column's correlations, u on I and v on Q.</summary>
    public Decision DecisionWithChange(int column, int uChange, int vChange)
    {
        AddToCorrelations(column, uChange, vChange);
        Decision changed = backEnd.Decide(soft, correlation);
        AddToCorrelations(column, -uChange, -vChange);
        return changed;
    }

    /// <summary>The change in a column's correlation on one rail when a wrong ROM bit negates one term.</summary>
    public int ChangeByWrongBit(int chip, int column, int rail) =>
        -2 * Book.Matrix[chip, column] * soft[(2 * chip) + rail];

    public Decision DecisionWithWrongBit(int chip, int column) =>
        DecisionWithChange(
            column,
            ChangeByWrongBit(chip, column, IqRails.I),
            ChangeByWrongBit(chip, column, IqRails.Q)
        );

    /// <inheritdoc cref="DecisionWithChange"/>
    public Decision DecisionWithRailChange(int column, int rail, int change) =>
        DecisionWithChange(column, rail == IqRails.I ? change : 0, rail == IqRails.Q ? change : 0);

    private void AddToCorrelations(int column, int uChange, int vChange)
    {
        if (backEnd.Correlates(column, IqRails.I))
            correlation[backEnd.IndexOf(column, IqRails.I)] += uChange;
        if (backEnd.Correlates(column, IqRails.Q))
            correlation[backEnd.IndexOf(column, IqRails.Q)] += vChange;
    }
}
