using System.Globalization;
using System.Text.Json.Nodes;
using SvcEmbedded.Analysis;
using SvcEmbedded.Design;

namespace SvcEmbedded.Tests.Design;

/// <summary>Checks what the tool and the manual claim about the catalogue compared with the NR code.</summary>
public class AgainstNrTests
{
    // Simulation gives 4.33 dB with 512 columns, 4.11 dB with 1024, and 4.24 dB for NR.
    [Fact]
    public void Choices_marks_a_loss_and_a_win_at_NRs_own_length()
    {
        using var work = new Workspace();
        string table = work.Svce("choices", "--bits", "11", "--chips", "16").Expect(0).Output;
        Assert.Matches(@"\ngrouped +4\.3\d +worse +512 ", table);
        Assert.Matches(@"\ngrouped +4\.1\d +better +1024 ", table);
        Assert.Matches(@"\n5G NR block code +4\.2\d\r?\n", table);
    }

    // At 6 bits on 16 chips both codes are biorthogonal, so their distances are equal. NR has no 12-bit code.
    [Theory]
    [InlineData("6", "tie", 0.0)]
    [InlineData("12", null, null)]
    public void Choices_claims_no_win_where_there_is_none(string bits, string? standing, double? gainDb)
    {
        using var work = new Workspace();
        JsonNode report = work.Svce("choices", "--bits", bits, "--chips", "16", "--json").Expect(0).Json;
        JsonNode best = report["choices"]!.AsArray().Last(choice => (string)choice!["name"]! == "grouped")!;
        Assert.Equal(standing, (string?)best["againstNr"]);
        Assert.Equal(gainDb, (double?)best["gainOverNrDb"]);
    }

    [Fact]
    public void The_manuals_table_is_the_catalogue_against_NR()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        string[][] table =
        [
            .. File.ReadLines(Repository.PathOf("docs/choosing.md"))
                .SkipWhile(line => !line.StartsWith(@"| bits \ chips", StringComparison.Ordinal))
                .TakeWhile(line => line.StartsWith('|'))
                .Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries)),
        ];
        int compared = 0;
        foreach (string[] row in table[2..])
        {
            foreach ((string length, string cell) in table[0].Zip(row).Skip(1))
            {
                int bits = int.Parse(row[0], CultureInfo.InvariantCulture);
                int chips = int.Parse(length, CultureInfo.InvariantCulture);
                Assert.Equal(cell != "none", NrCode.CanCarry(bits, chips));
                if (cell == "none")
                    continue;
                Codebook book = Designer.Design(new(bits, chips) { Mapping = MappingKind.Grouped }, cancel: cancel);
                double ours = UnionBound.Of(book, Channel.Awgn, cancel).ReferenceSnrDb();
                double gain = NrCode.Bound(bits, chips, Channel.Awgn, cancel).ReferenceSnrDb() - ours;
                Assert.Equal(
                    gain,
                    double.Parse(cell.Trim('*').Replace('−', '-'), CultureInfo.InvariantCulture),
                    0.0065
                );
                Assert.True(
                    gain > Choice.TieDb != cell.StartsWith('*'),
                    $"{bits} bits on {chips} chips gain {gain} dB"
                );
                compared++;
            }
        }

        Assert.Equal(95, compared);
    }
}
