using MathNet.Numerics.LinearAlgebra;
using SvcEmbedded.Analysis;
using SvcEmbedded.Model;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>
/// Our reading of the original SVC with four columns of a ±1 matrix in a message: x = c_a + 2·c_b + j·(c_c + 2·c_d)
/// for a &lt; b &lt; c &lt; d, in colex order. Each chip is then a 16-QAM symbol.
/// </summary>
internal static class FourColumnSvc
{
    /// <summary>The minimum number of columns that carries the given number of bits.</summary>
    public static int MinColumns(int bits) => Supports().ElementAt((1 << bits) - 1).Q.B + 1;

    public static RealScheme Of(int bits, SpreadingMatrix matrix)
    {
        // A rail sends one sequence for each pair of columns.
        Support[] pairs = [.. PairsBelow(matrix.Columns)];
        double Sample(int chip, int pair) => matrix[chip, pairs[pair].A] + (2 * matrix[chip, pairs[pair].B]);
        static int PairIndex(Support pair) => Mapping.Pairs(pair.B) + pair.A;
        Support[] rails =
        [
            .. Supports().Take(1 << bits).Select(four => new Support(PairIndex(four.I), PairIndex(four.Q))),
        ];
        return new RealScheme(bits, CreateMatrix.Dense(matrix.Chips, pairs.Length, Sample), message => rails[message])
        {
            Coherence = new GramHistogram(matrix).Coherence,
        };
    }

    private static IEnumerable<(Support I, Support Q)> Supports() =>
        from q in PairsBelow(SpreadingMatrix.MaxColumns)
        from i in PairsBelow(q.A)
        select (i, q);

    private static IEnumerable<Support> PairsBelow(int columns) =>
        from b in Enumerable.Range(0, columns)
        from a in Enumerable.Range(0, b)
        select new Support(a, b);
}
