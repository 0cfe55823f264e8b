using System.Runtime.CompilerServices;
using SvcEmbedded.Analysis;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// An objective that is a sum over column pairs: a weight for the pair's positions times a cost for the pair's Hamming
/// distance. Weights and costs are integers, so sums in doubles are exact in any order and never drift.
/// </summary>
internal sealed record PairCosts(double[] ByDistance, double[][] Weights)
{
    public int Chips => ByDistance.Length - 1;

    public double Total(Column[] columns) =>
        Enumerable.Range(0, columns.Length).Sum(position => CostAt(position, columns[position], columns)) / 2;

    /// <summary>
    /// The cost of putting a column at a position, summed against the columns at all other positions.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double CostAt(int position, Column column, Column[] columns)
    {
        double[] weights = Weights[position];
        double sum = 0;
        for (int other = 0; other < columns.Length; other++)
            sum += weights[other] * ByDistance[column.Distance(columns[other])];
        return sum;
    }

    /// <summary>Builds a square table of weights with a zero diagonal.</summary>
    public static double[][] WeightTable(int columns, Func<int, int, int> weight)
    {
        double[] Row(int a) => [.. Enumerable.Range(0, columns).Select(b => a == b ? 0.0 : weight(a, b))];
        return [.. Enumerable.Range(0, columns).Select(Row)];
    }
}
