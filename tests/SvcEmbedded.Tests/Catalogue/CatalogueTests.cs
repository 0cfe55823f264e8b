using System.Text.Json.Nodes;
using SvcEmbedded.Analysis;
using SvcEmbedded.Design.Catalogue;
using SvcEmbedded.Design.Methods;
using static SvcEmbedded.Tests.Design.Designs;

namespace SvcEmbedded.Tests.Catalogue;

public class CatalogueTests
{
    public static TheoryData<int> Bits =>
        [.. Enumerable.Range(BuiltInCatalogue.MinBits, BuiltInCatalogue.MaxBits - BuiltInCatalogue.MinBits + 1)];

    [Theory]
    [MemberData(nameof(Bits))]
    public void Best_gives_each_entry_with_its_recorded_fingerprint_and_snr(int bits)
    {
        JsonNode[] stored = [.. BuiltInCatalogue.ReadEntries(bits)];
        Assert.Equal(BuiltInCatalogue.Shapes(bits).Count(), stored.Length);
        foreach ((MatrixShape shape, JsonNode entry) in BuiltInCatalogue.Shapes(bits).Zip(stored))
        {
            Codebook book = Best(shape);
            Assert.Contains(("source", "catalogue"), book.Origin);
            Assert.Equal((string)entry["fingerprint"]!, book.Fingerprint);
            Assert.Equal((double)entry["snrDb"]!, SnrDb(book), 0.001);
        }
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void Mmp_returns_every_clean_message_of_the_colex_entries(int bits) =>
        Assert.All(BuiltInCatalogue.Shapes(bits).Where(shape => shape.Mapping.Kind == MappingKind.Colex), shape =>
            Assert.Equal(0, RoundTrip.CountMmpFailures(Best(shape), Cancel))
        );

    [Theory]
    [InlineData(8, 15, 128, 5.25, 3.60, 3.43)]
    [InlineData(8, 20, 128, 3.88, 2.30, 2.00)]
    [InlineData(11, 25, 512, 3.60, 2.25, 1.86)]
    [InlineData(11, 40, 512, 1.26, 0.15, -0.40)]
    public void The_papers_shapes_meet_their_targets_and_grouped_beats_nr(
        int bits,
        int chips,
        int budget,
        double colex,
        double grouped,
        double doubled
    )
    {
        Assert.True(SnrDb(Make(new DesignRequest(bits, chips))) <= colex);
        foreach ((int? columns, double target) in new (int?, double)[] { (null, grouped), (2 * budget, doubled) })
        {
            Codebook book = Make(new DesignRequest(bits, chips) { Mapping = MappingKind.Grouped, Columns = columns });
            Assert.Equal(columns ?? budget, book.Columns);
            Assert.True(SnrDb(book) <= target);
            Assert.True(SnrDb(book, Channel.Rayleigh) < NrSnrDb(bits, chips, Channel.Rayleigh));
        }
    }

    // This test detects a change to a search, or a machine that rounds differently.
    [Theory]
    [InlineData(5, 12, "colex")]
    [InlineData(7, 24, "grouped")]
    public void An_entrys_origin_is_enough_to_make_it_again(int bits, int chips, string mapping)
    {
        var request = new DesignRequest(bits, chips) { Mapping = Names.Find<MappingKind>(mapping)!.Value };
        Codebook entry = Make(request);
        ulong Note(string name) => ulong.Parse(entry.Origin.Single(note => note.Name == name).Value, provider: null);
        DesignRequest again = request with
        {
            Method = Method.ErrorRate,
            Seed = Note("seed"),
            Effort = (int)Note("effort"),
        };
        Assert.Equal(entry.Fingerprint, Make(again).Fingerprint);
    }

    [Fact]
    public void Regenerating_a_file_gives_the_one_in_the_repository()
    {
        using var work = new Workspace();
        work.Svce("catalogue", "--bits", "4", "-o", ".").Expect(0);
        Assert.Equal(
            File.ReadAllText(Repository.PathOf("codegen/SvcEmbedded.Design/Catalogue/Entries/04-bits.json")),
            work.Read("04-bits.json")
        );
    }

    private static Codebook Best(MatrixShape shape) =>
        Make(
            new DesignRequest(shape.Mapping.Bits, shape.Chips) { Mapping = shape.Mapping.Kind, Columns = shape.Columns }
        );
}
