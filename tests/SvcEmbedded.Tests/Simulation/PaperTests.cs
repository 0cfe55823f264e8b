using System.Text;
using System.Xml.Linq;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Paper;

namespace SvcEmbedded.Tests.Simulation;

public class PaperTests
{
    [Theory]
    [InlineData(0.6, false, "holds")]
    [InlineData(0.6, true, "some seeds")]
    [InlineData(1.2, false, "some seeds")]
    [InlineData(1.3, false, "no")]
    public void A_claim_is_judged_by_the_medians_and_then_by_the_best_pair(
        double claimed,
        bool isLowerBound,
        string outcome
    ) =>
        Assert.Equal(
            new ClaimVerdict(0.5, -0.25, 1, outcome),
            new PaperClaim(Method.Bgm, claimed, isLowerBound).Evaluate([3.5, 3, 3.25], [4, 3.25, 3.75])
        );

    [Fact]
    public void A_small_reproduction_measures_every_method_and_draws_its_figures()
    {
        var figure = new PaperFigure(4, 10, 7, Method.Ophm, (1e-3, 9), (3e-2, -9), 1);
        var effort = new ReproductionEffort(Seeds: 1, Errors: 300, CurveErrors: 20, OcaRestarts: (1, 1));
        CancellationToken cancel = TestContext.Current.CancellationToken;
        var reproduction = new PaperReproduction(effort, firstSeed: 1, threads: 2, cancel: cancel);
        (MatrixMeasurement[] measurements, MedianCurve[] curves) = reproduction.Run([figure]);
        Assert.Equal(7, measurements.DistinctBy(measurement => measurement.Method).Count());
        Assert.All(measurements, measurement =>
        {
            double bound = UnionBound.Of(measurement.Book, Channel.Awgn, cancel).SnrDbFor(1e-3);
            Assert.Equal(bound, measurement.SnrDb(Channel.Awgn, SimulatedDecoder.Mmp), 0.3);
        });

        var tables = new PaperTables(measurements, reproduction.MeasureAlternatives(measurements));

        // Seven real columns of ten chips can be orthogonal.
        string[][] others = tables.Alternatives();
        Assert.Equal(
            ["oca", "elad", "tropp", "abolghasemi", "yan", "svc-k4", "our colex", "our grouped"],
            others[0][2..]
        );
        Assert.Equal(["coherence", "dB for 1e-3, awgn", "dB for 3e-2, rayleigh"], others[1..].Select(row => row[1]));
        Assert.Equal(["0.00", "0.00", "0.00", "0.00"], others[1][3..7]);
        Assert.Contains("| 4, 10 | coherence |", tables.Markdown(), StringComparison.Ordinal);
        Assert.Equal(["no", "holds"], tables.Claims().Where(row => row[3] == "ophm over bgm").Select(row => row[6]));
        Assert.Contains("| 10x7 | awgn | 1e-3 | ophm over bgm | 9 |", tables.Markdown(), StringComparison.Ordinal);
        Assert.Equal(1 + (7 * 4), tables.Csv().Count(c => c == '\n'));
        GeneratedFile[] plots = [.. PaperPlots.All(measurements, curves)];
        Assert.Equal(["bler-10x7-mmp.svg", "bler-10x7-mmp-ls.svg", "gram-10x7.svg"], plots.Select(plot => plot.Path));
        Assert.All(plots, plot =>
        {
            string text = XDocument.Parse(Encoding.UTF8.GetString(plot.Bytes)).Root!.Value;
            Assert.Contains("bernoulli", text, StringComparison.Ordinal);
        });
    }
}
