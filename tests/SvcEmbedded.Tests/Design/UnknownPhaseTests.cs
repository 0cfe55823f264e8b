using System.Text.Json.Nodes;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Design.Methods;
using static SvcEmbedded.Tests.Design.Designs;

namespace SvcEmbedded.Tests.Design;

public class UnknownPhaseTests
{
    [Theory]
    [InlineData(8, 15, null, 4.85)]
    [InlineData(11, 24, null, 3.20)]
    [InlineData(8, 15, 512, 4.45)]
    [InlineData(11, 36, 4096, 0.73)]
    public void The_default_search_meets_its_target(int bits, int chips, int? columns, double maxDb)
    {
        Codebook book = Make(Request(bits, chips) with { Columns = columns });
        Assert.InRange(SnrDb(book, Channel.UnknownPhase), maxDb - 0.15, maxDb);
        Assert.True(columns is not null || LinearStructure.Find(book) is not null);
    }

    // Most of these shapes have only the two spare bits that the phase needs, or little more.
    [Theory]
    [InlineData(1, 2, 4)]
    [InlineData(2, 2, 4)]
    [InlineData(2, 2, 8)]
    [InlineData(3, 3, 6)]
    [InlineData(4, 3, 8)]
    [InlineData(5, 4, 64)]
    [InlineData(6, 4, 32)]
    [InlineData(3, 70, 8)]
    public void Tight_and_odd_shapes_work_blind(int bits, int chips, int columns) =>
        Assert.Null(PhaseAmbiguity.Warning(Make(Request(bits, chips) with { Columns = columns, Effort = 1 })));

    [Fact]
    public void Colex_does_better_than_the_papers_matrix()
    {
        Codebook ours = Make(Request(6, 9) with { Mapping = MappingKind.Colex });
        Codebook ophm = Make(new DesignRequest(6, 9) { Method = Method.Ophm });
        Assert.True(SnrDb(ours, Channel.UnknownPhase) < SnrDb(ophm, Channel.UnknownPhase));
    }

    [Fact]
    public void A_linear_codes_bound_is_the_mean_over_its_scramblings()
    {
        const int Chips = 7;
        LinearCode code = LinearCode.Random(Mapping.Grouped(5, 2, 1), Chips, new SeededRandom(1));
        double Exact(int iqDifference) =>
            Bler(code.Layout, new ScrambledCode(code, new((ulong)iqDifference, 0, 0, 0)).ToColumns(), Chips, 3);
        double mean = Enumerable.Range(0, 1 << Chips).Average(Exact);
        Assert.Equal(mean, code.Bound(Channel.UnknownPhase).BlerAt(3), 1e-9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Each_annealers_energy_stays_the_union_bound_and_falls_when_cold(int variant)
    {
        const int Chips = 20;
        const double SnrDb = 5;
        var random = new SeededRandom((ulong)variant);
        var costs = new InnerProductCosts(Chips, SnrDb);
        void Check<T>(IAnnealer<T> annealer, Func<T, double> bler)
        {
            double first = annealer.Energy();
            for (int step = 0; step < 10; step++)
            {
                double before = annealer.Energy();
                annealer.Step(temperature: 0, random);
                Assert.InRange(annealer.Energy(), 0, before * 1.0001);
            }

            Assert.True(annealer.Energy() < first);
            Assert.Equal(1, annealer.Energy() * 1e-5 / bler(annealer.Snapshot()), 1e-4);
        }

        Mapping shared = Mapping.Grouped(7, variant, 3 - variant);
        var binary = new BinaryAnnealer(LinearCode.Random(shared, Chips, random), SnrDb);
        Check(binary, code => code.Bound(Channel.UnknownPhase).BlerAt(SnrDb));
        Check(new ScramblingAnnealer(new ScrambledCode(binary.Snapshot(), Column.Random(Chips, random)), costs), code =>
            Bler(shared, code.ToColumns(), Chips, SnrDb)
        );
        Check(new QuaternaryAnnealer(QuaternaryCode.Random(7, variant, Chips, random), costs), code =>
            Bler(Mapping.Grouped(7, 0, 0), code.ToColumns(), Chips, SnrDb)
        );
    }

    [Fact]
    public void Each_choice_is_what_its_options_design()
    {
        using var work = new Workspace();
        string[] command = ["choices", "--bits", "4", "--chips", "12", "--channel", "unknown-phase"];
        JsonNode[] choices =
        [
            .. work.Svce([.. command, "--json"]).Expect(0).Json["choices"]!.AsArray().OfType<JsonNode>(),
        ];
        Assert.Equal([7, 7, 32, null, null], choices.Select(choice => (int?)choice["columns"]));
        Assert.Equal("better", (string?)choices[2]["againstNr"]);
        Assert.True((double)choices[^1]["snrDb"]! <= (double)choices[^2]["snrDb"]!);
        foreach (JsonNode choice in choices[..^2])
        {
            RunResult design = work.Svce($"design --bits 4 --chips 12 {choice["options"]} -o -".Split(' ')).Expect(0);
            Codebook book = Codebook.Parse(design.Output);
            Assert.Equal(book.Fingerprint, (string)choice["fingerprint"]!);
            Assert.Equal(SnrDb(book, Channel.UnknownPhase), (double)choice["snrDb"]!, 0.001);
        }

        Assert.Contains("NR has 4 pilots", work.Svce(command).Expect(0).Output, StringComparison.Ordinal);
    }

    private static DesignRequest Request(int bits, int chips) =>
        new(bits, chips) { Mapping = MappingKind.Grouped, Channel = Channel.UnknownPhase };

    private static double Bler(Mapping mapping, Column[] columns, int chips, double snrDb) =>
        UnionBound.Of(mapping, chips, columns, Channel.UnknownPhase, Cancel).BlerAt(snrDb);
}
