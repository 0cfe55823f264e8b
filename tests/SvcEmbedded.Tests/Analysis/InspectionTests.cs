using System.Text.Json.Nodes;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Tests.Analysis;

public class InspectionTests
{
    [Fact]
    public void The_gram_histogram_counts_every_pair_of_columns()
    {
        for (ulong seed = 0; seed < 30; seed++)
        {
            SpreadingMatrix matrix = TestCodebooks.Any(seed).Matrix;
            int[] products =
            [
                .. from b in Enumerable.Range(0, matrix.Columns)
                from a in Enumerable.Range(0, b)
                select matrix.InnerProduct(a, b),
            ];
            var gram = new GramHistogram(matrix);
            Assert.Equal(
                products.CountBy(product => product).Select(count => (count.Key, count.Value)).Order(),
                gram.Entries
            );
            Assert.Equal(products.Max(Math.Abs), gram.MaxAbsInnerProduct);
        }
    }

    [Theory]
    [InlineData(15, 24, 3)]
    [InlineData(20, 24, 2)]
    [InlineData(25, 65, 5)]
    [InlineData(46, 92, 6)]
    [InlineData(15, 16, 1)]
    [InlineData(16, 12, 0)]
    public void The_welch_bound_is_raised_to_the_parity_of_the_chips(int chips, int columns, int bound) =>
        Assert.Equal(bound, GramHistogram.InnerProductBound(chips, columns));

    [Fact]
    public void Mmp_failures_are_those_of_the_real_decoder_on_clean_blocks()
    {
        int total = 0;
        for (ulong seed = 0; seed < 60; seed++)
        {
            // With this few chips, many columns are negatives of each other.
            var profile = new Profile { MmpBreadth = 1 + new SeededRandom(seed).Next(2) };
            Mapping mapping = seed % 2 == 0 ? Mapping.Colex(6) : Mapping.Grouped(5, 2, 2);
            Codebook book = TestCodebooks.Random(mapping, chips: 4 + (int)(seed % 3), seed, profile);
            var decoder = new BlockDecoder(book, DecoderKind.Mmp);
            short[] y = new short[2 * book.Chips];
            short[] h = [.. Enumerable.Range(0, y.Length).Select(i => (short)(i % 2 == 0 ? 16384 : 0))];
            int failures = 0;
            for (int message = 0; message < mapping.Messages; message++)
            {
                Transmitter.Encode(book, message, y);
                if (decoder.Decode(y, h).Message != message)
                    failures++;
            }

            Assert.Equal(failures, RoundTrip.CountMmpFailures(book, TestContext.Current.CancellationToken));
            total += failures;
        }

        Assert.True(total > 0, "no case failed, so nothing was compared");
    }

    [Fact]
    public void Inspect_reports_the_figures_of_an_orthogonal_matrix()
    {
        using var work = new Workspace();
        var book = new Codebook(
            SpreadingMatrix.FromSigns(4, 4, (chip, column) => 1 - (2 * (int.PopCount(chip & column) % 2))),
            Mapping.Colex(2),
            new Profile()
        );
        JsonNode report = work.Svce("inspect", work.Save(book), "--json").Expect(0).Json;

        // The supports are 01, 02, 12 and 03. Eight of their twelve ordered pairs share a column on one rail.
        JsonNode expected = JsonNode.Parse(
            $$"""
            {
              "bits": 2, "chips": 4, "columns": 4, "mapping": "colex", "fingerprint": "{{book.Fingerprint}}",
              "maxAbsInnerProduct": 0, "innerProductBound": 0, "coherence": 0, "welchBound": 0,
              "gram": [{ "innerProduct": 0, "pairs": 6 }],
              "distances": [{ "signs": 2, "neighbours": 2 }, { "signs": 4, "neighbours": 1 }],
              "mmpFailures": 0, "romBytes": 4, "decodingWork": 32
            }
            """
        )!;
        Assert.All(expected.AsObject(), pair =>
            Assert.True(JsonNode.DeepEquals(pair.Value, report[pair.Key]), $"{pair.Key} is {report[pair.Key]}")
        );

        // 2·Q(√(2·SNR)) = 1e-5 where √(2·SNR) is 4.4172.
        Assert.Equal(10 * Math.Log10(4.4172 * 4.4172 / 2), (double)report["awgnSnrDb"]!, 0.002);
        Assert.Contains("2 of 8 signs", work.Svce("inspect", "book.json").Expect(0).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Inspect_refuses_a_damaged_codebook()
    {
        using var work = new Workspace();
        work.Write(
            "book.json",
            TestCodebooks.Colex(4, 8).ToJson().Replace("\"softBits\": 8", "\"softBits\": 7", StringComparison.Ordinal)
        );
        Assert.Contains("damaged", work.Svce("inspect", "book.json").Expect(2).Error, StringComparison.Ordinal);
    }
}
