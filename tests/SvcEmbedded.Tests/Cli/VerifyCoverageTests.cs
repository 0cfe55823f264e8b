using System.Text.Json.Nodes;
using System.Xml.Linq;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Tests.Firmware;

namespace SvcEmbedded.Tests.Cli;

/// <summary>
/// Tests the coverage that verify reports, the --require option, and the replacement of stale reports.
/// </summary>
public sealed class VerifyCoverageTests : IDisposable
{
    private static readonly string OldBook = Repository.Golden("grouped-v1.json");
    private static readonly string OldVectors = Repository.Golden("vectors-v1.json");

    private readonly Workspace work = new();

    public VerifyCoverageTests() => work.Save(TestCodebooks.Colex(4, 8));

    [Fact]
    public void A_full_pass_counts_every_ROM_bit_in_each_report_and_has_no_weakness()
    {
        string text = Verify("loopback", "--require", "all", "--junit", "r.xml").Expect(0).Output;
        Assert.Contains(
            "ROM bits exposed, of 56 in use: encode 56, ml 56, mmp 56, blind 56",
            text,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain("NOT", text, StringComparison.Ordinal);
        XElement report = XDocument.Load(work["r.xml"]).Root!;
        Assert.Equal("0", (string?)report.Attribute("skipped"));
        Assert.Contains(report.Descendants("property"), each =>
            each.ToString() == """<property name="romBitsExposed" value="56" />"""
        );
        JsonNode json = Verify("loopback", "--json").Expect(0).Json;
        Assert.Equal("""{"bits":56,"exposed":56,"harmless":0,"missed":0}""", json["rom"]!.ToJsonString());
        Assert.Empty(json["weaknesses"]!.AsArray());
    }

    [Fact]
    public void Released_vectors_still_pass_and_the_bits_that_they_miss_are_counted_exactly()
    {
        string[] args = ["verify", OldBook, "--target", "loopback:message-only", "--vectors", OldVectors];
        JsonNode report = work.Svce([.. args, "--json", "--junit", "r.xml"]).Expect(0).Json;
        Codebook book = CodebookFile.Load(OldBook);
        foreach (DecoderType kind in Enum.GetValues<DecoderType>())
        {
            var plain = new BruteForceDecoder(book, kind);
            int[][] blocks =
            [
                .. from vector in JsonNode.Parse(File.ReadAllText(OldVectors))!.AsArray()
                where (string?)vector["operation"] == kind.Name()
                select vector["soft"]!.AsArray().GetValues<int>().ToArray(),
            ];
            bool IsExposed(int bit) =>
                blocks.Any(soft =>
                    plain.Decide(soft, Math.DivRem(bit, book.Columns)).Message != plain.Decide(soft).Message
                );
            int exposed = Enumerable.Range(0, book.Chips * book.Columns).Count(IsExposed);
            Assert.Equal(exposed, (int)report["operations"]![kind.Name()]!["romBitsExposed"]!);
        }

        Assert.Matches(
            "NOT proved that the ROM(?s:.*)svce vectors(?s:.*)NOT proved that the arithmetic",
            work.Svce(args).Output
        );
        Assert.Contains(XDocument.Load(work["r.xml"]).Descendants("skipped"), each =>
            each.Value.Contains("NOT proved", StringComparison.Ordinal)
        );
        Assert.Contains(
            "rom is required",
            work.Svce([.. args, "--require", "rom"]).Expect(3).Error,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("message-only", "ml,mmp,message,rom", 0, "")]
    [InlineData("message-only", "ml,erased", 3, "the stage erased is required, but the device hides it")]
    [InlineData("message-only", "all", 3, "the stages support, matched")]
    [InlineData("transmit-only", "rom,samples", 0, "")]
    [InlineData("transmit-only", "all", 3, "ml is required")]
    [InlineData("no-blind", "encode,ml,mmp,erased,rom", 0, "")]
    [InlineData("no-blind", "all", 3, "blind is required, but the device does not offer it")]
    [InlineData("rom=1:1", "all", 1, "")]
    [InlineData("", "roms", 2, "'roms' is not an operation or a stage")]
    public void A_lack_of_what_is_required_is_an_error(string faults, string required, int status, string cause) =>
        Assert.Contains(
            cause,
            Verify($"loopback:{faults}", "--require", required).Expect(status).Error,
            StringComparison.Ordinal
        );

    [Fact]
    public void The_service_takes_the_same_requirements()
    {
        work.Write(
            "bench.json",
            """
            {"Devices": [{"Name": "a", "Book": "book.json", "Target": "loopback:message-only",
                "Require": ["rom", "erased"]}]}
            """
        );
        using var service = new BackgroundProcess(work, Shell.Svce, "serve", "bench.json");
        service.AwaitLog("erased is required");
        service.Terminate().Expect(3);
    }

    [Theory]
    [InlineData("verify book.json --target loopback --junit r.xml --bogus")]
    [InlineData("verify book.json --junit=r.xml")]
    [InlineData("verfy book.json --target loopback --junit r.xml")]
    [InlineData("verify book.json --target loopback --count x --junit r.xml")]
    [InlineData("verify book.json --target loopback --count 1 --vectors v.json --junit r.xml")]
    [InlineData("verify book.json --target loopback --junit r.xml --raw-log ./r.xml")]
    [InlineData("verify book.json --target loopback --junit r.xml --failures r.xml")]
    public void An_earlier_report_does_not_outlive_a_command_line_that_is_refused(string line)
    {
        work.Write("r.xml", """<?xml version="1.0"?><testsuites tests="1"><testsuite/></testsuites>""");
        work.Svce(line.Split(' ')).Expect(2);
        Assert.Contains(
            "did not finish",
            Assert.Single(XDocument.Load(work["r.xml"]).Descendants("error")).Value,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("serve b/bench.json", """{"Reports": "mine", "Devices": [""", "b/mine")]
    [InlineData("serve b/bench.json --set Reports=other", "{", "b/other")]
    [InlineData("serve b/bench.json --bogus", "{}", "b/reports")]
    public void Nor_do_the_reports_of_a_service_that_cannot_start(string line, string configuration, string reports)
    {
        work.Write("b/bench.json", configuration);
        work.Write($"{reports}/junit.xml", "<testsuites/>");
        work.Svce(line.Split(' ')).Expect(2);
        Assert.Single(XDocument.Load(work[$"{reports}/junit.xml"]).Descendants("error"));
    }

    [Fact]
    public void A_command_line_that_does_not_parse_replaces_nothing_but_a_report()
    {
        string before = work.Read("book.json");
        work.Svce("verify", "--junit", "book.json").Expect(2);
        Assert.Equal(before, work.Read("book.json"));
    }

    [Theory]
    [InlineData("SVC_ROUND_NEAREST ?", "0 ?", "suspect the arithmetic")]
    [InlineData("svc_encode_bits(message, svc_dut_", "svc_encode_bits(0, svc_dut_", "shows a sample as 0")]
    public void A_mismatch_that_could_mislead_says_where_to_look(string right, string wrong, string hint)
    {
        Codebook book = TestCodebooks.Colex(4, 8);
        using var build = new FirmwareBuild(book);
        build.Replace("(1u << SVC_STAGES) - 1u", "1u << SVC_STAGE_SAMPLES | 1u << SVC_STAGE_MESSAGE");
        build.Replace(right, wrong);
        build.Make();
        Assert.Contains(hint, Verify($"exec:{build.Root}/svc-agent").Expect(1).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_manuals_least_device_passes_what_the_manual_requires_of_it()
    {
        using var build = new FirmwareBuild(TestCodebooks.Colex(4, 8));
        build.Write("svc_dut.c", Docs.Blocks("docs/firmware.md", "c")[^1]);
        build.Make();
        Verify($"exec:{build.Root}/svc-agent", "--require", "ml,rom").Expect(0);
    }

    [Fact]
    public void An_error_is_printed_once()
    {
        RunResult run = Verify("loopback:mute").Expect(3);
        Assert.Equal(2, (run.Output + run.Error).Split("did not answer the hello").Length);
    }

    public void Dispose() => work.Dispose();

    private RunResult Verify(string target, params string[] more) =>
        work.Svce(["verify", "book.json", "--target", target, .. more]);
}
