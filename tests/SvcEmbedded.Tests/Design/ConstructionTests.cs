using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Design.Methods;
using static SvcEmbedded.Tests.Design.Designs;

namespace SvcEmbedded.Tests.Design;

public class ConstructionTests
{
    [Fact]
    public void Hadamard_orders_up_to_256_lack_only_those_beyond_paley_and_sylvester() =>
        Assert.Equal(
            [92, 116, 156, 172, 184, 188, 232, 236],
            Enumerable.Range(1, 64).Select(n => 4 * n).Where(order => !Hadamard.Exists(order))
        );

    [Fact]
    public void Every_construction_of_every_order_is_orthogonal_and_normalised()
    {
        foreach (int order in Enumerable.Range(2, 255))
        {
            foreach (Func<int, int, int> entry in Hadamard.All(order))
            {
                SpreadingMatrix matrix = SpreadingMatrix.FromSigns(order, order, entry);
                Assert.Equal(0, MaxAbsInnerProduct(matrix));
                Assert.All(Enumerable.Range(0, order), i => Assert.Equal((1, 1), (matrix[0, i], matrix[i, 0])));
            }
        }
    }

    [Theory]
    [InlineData(24, 24)]
    [InlineData(24, 32)]
    [InlineData(17, 20)]
    public void Each_ophm_deletion_leaves_the_least_coherence_that_any_could(int columns, int order)
    {
        for (ulong seed = 0; seed < 5; seed++)
        {
            // A seed fixes the order of deletions, so a run to fewer chips continues the run to more chips.
            SpreadingMatrix After(int chips)
            {
                var ophm = new Ophm(new MatrixShape(Mapping.Colex(4), chips, columns), order);
                return Column.ToMatrix(chips, ophm.Run(new SeededRandom(seed), Cancel));
            }

            for (int chips = columns; chips > 4; chips--)
            {
                SpreadingMatrix before = After(chips);
                SpreadingMatrix after = After(chips - 1);
                SpreadingMatrix[] deletions = [.. Enumerable.Range(0, chips).Select(gone => WithoutChip(before, gone))];
                Assert.Contains(deletions, deletion => deletion.Packed.SequenceEqual(after.Packed));
                Assert.Equal(deletions.Min(MaxAbsInnerProduct), MaxAbsInnerProduct(after));
            }
        }
    }

    [Theory]
    [InlineData(8, 15, 5)]
    [InlineData(8, 20, 4)]
    [InlineData(11, 25, 11)]
    [InlineData(11, 40, 12)]
    public void Ophm_is_as_good_as_independent_versions(int bits, int chips, int largest) =>
        Assert.InRange(
            MaxAbsInnerProduct(Make(new DesignRequest(bits, chips) { Method = Method.Ophm }).Matrix),
            0,
            largest
        );

    [Theory]
    [InlineData(7)]
    [InlineData(31)]
    [InlineData(127)]
    public void All_of_pm_has_the_two_valued_autocorrelation_of_an_m_sequence(int length) =>
        Assert.All(
            InnerProducts(Make(new DesignRequest(4, length) { Method = Method.Pm, Columns = length }).Matrix),
            product => Assert.Equal(-1, product)
        );

    [Fact]
    public void All_of_phm_is_orthogonal() =>
        Assert.Equal(0, MaxAbsInnerProduct(Make(new DesignRequest(8, 24) { Method = Method.Phm }).Matrix));

    [Fact]
    public void Bgm_is_built_on_golay_complementary_sequences()
    {
        int[] permutation = [3, 0, 4, 1, 2];
        int[] a = [.. Enumerable.Range(0, 32).Select(x => GolayMatrix.QuadraticSign(permutation, x))];
        int[] mate = [.. a.Select((sign, x) => (x >> permutation[0]) % 2 == 0 ? sign : -sign)];
        int SummedAutocorrelation(int lag) =>
            Enumerable.Range(0, 32 - lag).Sum(x => (a[x] * a[x + lag]) + (mate[x] * mate[x + lag]));
        Assert.All(Enumerable.Range(1, 31), lag => Assert.Equal(0, SummedAutocorrelation(lag)));
    }

    [Theory]
    [InlineData(16, 4)]
    [InlineData(32, 8)]
    [InlineData(64, 8)]
    public void Two_uncut_bgm_blocks_have_the_least_coherence_that_quadratic_forms_allow(int chips, int largest) =>
        Assert.Equal(
            largest,
            MaxAbsInnerProduct(Make(new DesignRequest(4, chips) { Method = Method.Bgm, Columns = 2 * chips }).Matrix)
        );

    [Theory]
    [InlineData("bernoulli")]
    [InlineData("cbm")]
    public void Random_and_chaotic_columns_correlate_as_fair_coins_do(string method)
    {
        SpreadingMatrix matrix = Make(new DesignRequest(14, 64) { Method = Names.Find<Method>(method)!.Value }).Matrix;
        Assert.Equal(0, InnerProducts(matrix).Average(), 0.5);
        Assert.Equal(64, InnerProducts(matrix).Average(product => product * product), 3.0);
    }

    [Fact]
    public void Restarts_lower_a_baselines_coherence()
    {
        var once = new DesignRequest(8, 20) { Method = Method.Bernoulli };
        Assert.True(
            MaxAbsInnerProduct(Make(once with { Restarts = 500 }).Matrix) < MaxAbsInnerProduct(Make(once).Matrix)
        );
    }

    private static SpreadingMatrix WithoutChip(SpreadingMatrix matrix, int gone)
    {
        int Sign(int chip, int column) => matrix[chip < gone ? chip : chip + 1, column];
        return SpreadingMatrix.FromSigns(matrix.Chips - 1, matrix.Columns, Sign);
    }
}
