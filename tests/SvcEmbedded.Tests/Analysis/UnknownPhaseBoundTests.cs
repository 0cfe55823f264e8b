using System.Numerics;
using System.Text.Json.Nodes;
using MathNet.Numerics;
using SvcEmbedded.Analysis;

namespace SvcEmbedded.Tests.Analysis;

public class UnknownPhaseBoundTests
{
    private static readonly CancellationToken Cancel = TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(15, 0, 4.0)]
    [InlineData(15, 41, 4.0)]
    [InlineData(15, 197, 8.0)]
    [InlineData(24, 200, -3.0)]
    [InlineData(200, 9000, -4.0)]
    public void The_pairwise_error_is_the_textbooks_by_Marcums_Q(int chips, int overlap, double snrDb)
    {
        double half = chips * Math.Pow(10, snrDb / 10) / 2;
        double spread = Math.Sqrt(1 - ((double)overlap / (chips * chips)));
        double a = Math.Sqrt(half * (1 - spread));
        double b = Math.Sqrt(half * (1 + spread));

        // Q1(a, b) − exp(−(a² + b²)/2)·I0(ab)/2, with Q1 as the tail of Rice's density.
        double Rice(double x) => x * Math.Exp(-((x * x) + (a * a)) / 2) * SpecialFunctions.BesselI0(a * x);
        double marcum = Integrate.GaussLegendre(Rice, b, b + 12, order: 128);
        double expected = marcum - (Math.Exp(-half) * SpecialFunctions.BesselI0(a * b) / 2);
        Assert.Equal(1, new BlindPairwiseError(chips, snrDb).Of(overlap) / expected, 1e-6);
    }

    [Fact]
    public void The_bound_is_the_sum_over_all_pairs_of_transmitted_blocks()
    {
        foreach (
            Codebook book in Enumerable
                .Range(0, 40)
                .Select(seed => TestCodebooks.Any((ulong)seed))
                .Where(b => b.Bits < 8)
        )
        {
            Complex[][] words = PhaseAmbiguityTests.Codewords(book);
            double snrDb = 10 * Math.Log10(30.0 / book.Chips);
            var pairwise = new BlindPairwiseError(book.Chips, snrDb);
            double Error(Complex[] x, Complex[] y)
            {
                Complex product = x.Zip(y, (p, q) => p * Complex.Conjugate(q) / 2).Aggregate(Complex.Add);
                return pairwise.Of((int)Math.Round(product.Magnitude * product.Magnitude));
            }

            double expected = words.Average(x => words.Where(y => y != x).Sum(y => Error(x, y)));
            Assert.Equal(1, UnionBound.Of(book, Channel.UnknownPhase, Cancel).BlerAt(snrDb) / expected, 1e-9);
        }
    }

    [Fact]
    public void Inspect_gives_the_closed_form_for_orthogonal_signals_and_no_SNR_for_twins()
    {
        using var work = new Workspace();
        static int Walsh(int chip, int column) => 1 - (2 * (int.PopCount(chip & column) % 2));
        var orthogonal = new Codebook(SpreadingMatrix.FromSigns(8, 8, Walsh), Mapping.Grouped(2, 0, 0), new Profile());
        JsonNode report = work.Svce("inspect", work.Save(orthogonal), "--json").Expect(0).Json;

        // Each codeword has three neighbours, each with a pairwise error probability of exp(−8·SNR/2)/2.
        double snrDb = 10 * Math.Log10(Math.Log(1.5 / 1e-5) / 4);
        Assert.Equal(snrDb, (double)report["unknownPhaseSnrDb"]!, 0.001);
        Assert.Equal(0, (int)report["blindTwins"]!);
        Assert.Matches($"unknown phase +{snrDb:0.00} dB", work.Svce("inspect", "book.json").Expect(0).Output);

        report = work.Svce("inspect", work.Save(Simulation.Sim.Qpsk()), "--json").Expect(0).Json;
        Assert.Null(report["unknownPhaseSnrDb"]);
        Assert.Equal(4, (int)report["blindTwins"]!);
        Assert.Matches("unknown phase +none: .*cannot work blind", work.Svce("inspect", "book.json").Expect(0).Output);
    }

    // The independent calculation used another scrambling, which moves the SNR by a few hundredths of a dB.
    [Theory]
    [InlineData(8, 15, 6.42)]
    [InlineData(8, 24, 3.56)]
    [InlineData(11, 24, 4.48)]
    [InlineData(11, 36, 3.01)]
    public void NR_with_pilots_needs_the_SNR_that_an_independent_calculation_gave(int bits, int chips, double snrDb) =>
        Assert.Equal(snrDb, NrCode.Bound(bits, chips, Channel.UnknownPhase, Cancel).ReferenceSnrDb(), 0.08);
}
