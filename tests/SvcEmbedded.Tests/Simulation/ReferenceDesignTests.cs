using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SvcEmbedded.Simulation.Frames;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Tests.Simulation;

/// <summary>
/// The papers behind these designs were not available, so each design is tested against the properties that its idea
/// implies.
/// </summary>
public class ReferenceDesignTests
{
    // Equiangular frames are known at these shapes: a simplex, the icosahedron's diagonals, and ten lines in five
    // dimensions.
    [Theory]
    [InlineData("tropp", 4, 5, 16)]
    [InlineData("tropp", 3, 6, 5)]
    [InlineData("tropp", 5, 10, 9)]
    [InlineData("abolghasemi", 4, 5, 16)]
    [InlineData("abolghasemi", 3, 6, 5)]
    [InlineData("abolghasemi", 5, 10, 9)]
    [InlineData("yan", 3, 6, 5)]
    public void A_design_finds_an_equiangular_frame(string name, int chips, int columns, int inverseSquare)
    {
        double minCoherence = Enumerable
            .Range(1, 3)
            .Min(seed => PairMagnitudes(Design(name, chips, columns, (ulong)seed))[0]);
        Assert.Equal(1 / Math.Sqrt(inverseSquare), minCoherence, 1e-3);
    }

    [Theory]
    [InlineData("elad")]
    [InlineData("tropp")]
    [InlineData("abolghasemi")]
    [InlineData("yan")]
    public void Where_there_is_none_it_halves_the_gap_to_Welchs_bound_with_unit_columns(string name)
    {
        Matrix<double> frame = Design(name, 9, 14, seed: 1);
        double welch = Math.Sqrt(5.0 / (9 * 13));
        Assert.All(frame.ColumnNorms(2), norm => Assert.Equal(1, norm, 1e-12));
        Assert.InRange(
            PairMagnitudes(frame)[0],
            welch,
            (welch + PairMagnitudes(UnitNormFrame.Gaussian(9, 14, seed: 1))[0]) / 2
        );
    }

    [Fact]
    public void Elads_step_lowers_the_mean_of_the_largest_fifth()
    {
        Matrix<double> start = UnitNormFrame.Gaussian(9, 21, seed: 1);
        static double Mean(Matrix<double> frame) => PairMagnitudes(frame.NormalizeColumns(2))[..42].Average();
        Assert.InRange(Mean(Elad.Step(start)) / Mean(start), 0.95, 0.99);
    }

    [Fact]
    public void The_steps_of_Tropp_and_Yan_end_on_a_tight_frame()
    {
        Matrix<double> start = UnitNormFrame.Gaussian(9, 21, seed: 1);
        Assert.All([Tropp.Step(start), Yan.Step(start)], frame =>
            Assert.Equal(0, (frame.TransposeAndMultiply(frame) - CreateMatrix.DenseIdentity<double>(9)).L2Norm(), 1e-12)
        );
    }

    [Theory]
    [InlineData(1, 5)]
    [InlineData(8, 11)]
    [InlineData(11, 17)]
    [InlineData(16, 37)]
    public void Four_of_so_many_columns_carry_the_bits(int bits, int columns) =>
        Assert.Equal(columns, FourColumnSvc.MinColumns(bits));

    // The nearest codewords swap one column of weight 1 for another, which changes half of the chips by 2.
    [Fact]
    public void Four_orthogonal_columns_give_16_QAM_and_the_least_distance_of_the_weakest()
    {
        Complex[][] words = SchemeTests.Codewords(Sim.NamedCodec("svc-k4", 7, 12).Scheme);
        IEnumerable<Complex> chips = words.SelectMany(word => word).Select(chip => chip * Math.Sqrt(10));
        double[] levels = [-3, -1, 1, 3];
        Assert.Equal(
            from i in levels
            from q in levels
            select (i, q),
            chips.Select(chip => (Math.Round(chip.Real, 4), Math.Round(chip.Imaginary, 4))).Distinct().Order()
        );

        static double Distance(Complex[] x, Complex[] y) => x.Zip(y, (p, q) => Phasor.Dot(p - q, p - q)).Sum();
        Assert.Equal(6 * 4 / 10.0, words.Min(x => words.Where(y => y != x).Min(y => Distance(x, y))), 1e-4);
    }

    [Fact]
    public void The_command_gives_the_same_counts_on_another_machine()
    {
        using var work = new Workspace();
        string options = "--compare elad,tropp,abolghasemi,yan,svc-k4 --channel rayleigh --snr 3 --blocks 4000 --json";
        string[] command = ["simulate", work.Save(TestCodebooks.Colex(6, 8)), .. options.Split(' ')];
        RunResult here = work.Svce(command).Expect(0);
        Dictionary<string, string> otherMachine = new()
        {
            ["DOTNET_PROCESSOR_COUNT"] = "5",
            ["DOTNET_EnableAVX2"] = "0",
        };
        Assert.Equal(here.Output, Shell.Finish(Shell.Start(work.Root, Shell.Svce, command, otherMachine)).Output);
        Assert.Equal(
            6,
            here.Json["curves"]!.AsArray().DistinctBy(curve => (int)curve!["points"]![0]!["errors"]!).Count()
        );
    }

    private static Matrix<double> Design(string name, int chips, int columns, ulong seed)
    {
        Func<Matrix<double>, Matrix<double>> step = name switch
        {
            "elad" => Elad.Step,
            "tropp" => Tropp.Step,
            "yan" => Yan.Step,
            _ => Abolghasemi.Step,
        };
        return UnitNormFrame.Design(step, chips, columns, seed, TestContext.Current.CancellationToken);
    }

    /// <summary>The magnitudes of the inner products of all pairs of columns, in descending order.</summary>
    private static double[] PairMagnitudes(Matrix<double> frame) =>
        [
            .. from b in Enumerable.Range(0, frame.ColumnCount)
            from a in Enumerable.Range(0, b)
            let magnitude = Math.Abs(frame.Column(a) * frame.Column(b))
            orderby magnitude descending
            select magnitude,
        ];
}
