using System.Text.Json.Nodes;
using SvcEmbedded.Design;

namespace SvcEmbedded.Tests.Model;

public class CodebookTests
{
    private static readonly string Example = File.ReadAllText(Repository.Golden("example-v1.json"));

    [Theory]
    [InlineData("example-v1.json")]
    [InlineData("grouped-v1.json")]
    public void A_golden_codebook_opens_whole(string name)
    {
        string text = File.ReadAllText(Repository.Golden(name));
        Assert.Equal(text, Codebook.Parse(text).ToJson());
    }

    [Fact]
    public void Any_codebook_comes_back_from_its_file()
    {
        for (ulong seed = 0; seed < 100; seed++)
        {
            Codebook book = TestCodebooks.Any(seed);
            Codebook read = Codebook.Parse(book.ToJson());
            Assert.Equal((book.Mapping, book.Profile, book.Chips), (read.Mapping, read.Profile, read.Chips));
            Assert.Equal(book.Matrix.Packed, read.Matrix.Packed);
        }
    }

    [Fact]
    public void Reformatting_changes_nothing()
    {
        var sorted = new JsonObject();
        foreach ((string key, JsonNode? value) in JsonNode.Parse(Example)!.AsObject().OrderBy(member => member.Key))
            sorted[key] = value?.DeepClone();
        string[] texts =
        [
            sorted.ToJsonString(),
            "\uFEFF" + Example.ReplaceLineEndings("\r\n"),
            "// ours\n" + Example.Replace(": 8,", ": 8.0,", StringComparison.Ordinal),
        ];
        foreach (string text in texts)
            Assert.Equal("5a8980db26b057a1", Codebook.Parse(text).Fingerprint);
    }

    [Theory]
    [InlineData("\"+--+\"", "\"+---\"", "damaged or was edited")]
    [InlineData("\"bits\": 2", "\"bits\": 1", "damaged or was edited")]
    [InlineData("\"sampleBits\": 16", "\"sampleBits\": 15", "damaged or was edited")]
    [InlineData("\"softBits\": 8", "\"softBits\": 7", "damaged or was edited")]
    [InlineData("nearest", "truncate", "damaged or was edited")]
    [InlineData("\"mmpBreadth\": 4", "\"mmpBreadth\": 3", "damaged or was edited")]
    [InlineData("\"erasureThreshold\": 0", "\"erasureThreshold\": 1", "damaged or was edited")]
    [InlineData("\"bits\": 2", "\"bits\": 3", "4 columns cannot carry 3 bits")]
    [InlineData("\"bits\": 2", "\"bits\": \"2\"", "must be a JSON number")]
    [InlineData("\"bits\": 2", "\"bits\": 2, \"bits\": 2", "bits")]
    [InlineData("\"version\": 1", "\"version\": 2", "version 2")]
    [InlineData("\"chips\": 4", "\"chips\": 5", "has 4 rows")]
    [InlineData("\"+--+\"", "\"+-0+\"", "chip 3")]
    [InlineData("]\n}", "", "cut short")]
    public void Damage_is_refused_with_its_cause(string right, string wrong, string cause)
    {
        string damaged = Example.Replace(right, wrong, StringComparison.Ordinal);
        var error = Assert.Throws<CodebookException>(() => Codebook.Parse(damaged));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_matrix_is_refused_exactly_when_two_messages_share_a_codeword()
    {
        // All matrices of 2 chips and 4 columns, under both mappings.
        foreach (Mapping mapping in (Mapping[])[Mapping.Colex(2), Mapping.Grouped(2, 1, 1)])
        {
            for (int entries = 0; entries < 256; entries++)
            {
                int Column(int j) => (entries >> (2 * j)) & 3;
                var matrix = new SpreadingMatrix(2, 4, [.. Enumerable.Range(0, 4).Select(j => (byte)Column(j))]);
                int codewords = Enumerable
                    .Range(0, 4)
                    .Select(mapping.ToSupport)
                    .DistinctBy(support => (Column(support.A), Column(support.B)))
                    .Count();
                Exception? error = Record.Exception(() => new Codebook(matrix, mapping, new Profile()));
                Assert.Equal(codewords < 4, error is CodebookException);
            }
        }
    }

    [Theory]
    [InlineData(8, 15)]
    [InlineData(8, 20)]
    [InlineData(11, 25)]
    [InlineData(11, 40)]
    [InlineData(12, 46)]
    public void Every_message_makes_the_round_trip_on_the_papers_shapes(int bits, int chips)
    {
        Codebook book = Designer.Design(new(bits, chips), cancel: TestContext.Current.CancellationToken);
        short[] x = new short[2 * chips];
        short[] h = [.. Enumerable.Range(0, 2 * chips).Select(i => (short)(i % 2 == 0 ? 1000 : 0))];
        foreach (BlockDecoder decoder in Enum.GetValues<DecoderKind>().Select(kind => new BlockDecoder(book, kind)))
        {
            for (int message = 0; message < 1 << bits; message++)
            {
                Transmitter.Encode(book, message, x);
                Decision decision = decoder.Decode(x, h);
                Assert.Equal((message, 255), (decision.Message, decision.Confidence));
            }
        }
    }
}
