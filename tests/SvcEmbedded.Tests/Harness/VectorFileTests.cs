using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Harness;

public class VectorFileTests
{
    private static readonly string BookPath = Repository.Golden("grouped-v1.json");
    private static readonly string GoldenPath = Repository.Golden("vectors-v1.json");
    private static readonly Codebook Book = CodebookFile.Load(BookPath);
    private static readonly string[] Lines = File.ReadAllLines(GoldenPath);

    [Fact]
    public void The_golden_file_opens_whole_and_still_passes()
    {
        using var work = new Workspace();
        Assert.Equal(
            Lines.Length - 2,
            (int)
                work.Svce("verify", BookPath, "--target", "loopback", "--vectors", GoldenPath, "--json").Expect(0).Json[
                    "answered"
                ]!
        );
    }

    [Fact]
    public void So_does_the_golden_file_of_blind_vectors()
    {
        using var work = new Workspace();
        string blind = Repository.Golden("blind-vectors-v1.json");
        work.Svce("verify", BookPath, "--target", "loopback", "--vectors", blind, "--require", "blind").Expect(0);
    }

    [Fact]
    public void The_same_seed_gives_the_same_bytes_on_any_processor_and_keeps_the_released_vectors()
    {
        using var work = new Workspace();
        string[] args = ["vectors", BookPath, "--count", "16", "-o", "-"];
        string text = work.Svce(args).Expect(0).Output;
        Dictionary<string, string> plainest = new()
        {
            ["DOTNET_EnableHWIntrinsic"] = "0",
            ["DOTNET_PROCESSOR_COUNT"] = "1",
        };
        Assert.Equal(text, Shell.Finish(Shell.Start(work.Root, Shell.Svce, args, plainest)).Output);
        Assert.NotEqual(text, work.Svce([.. args, "--seed", "2"]).Expect(0).Output);

        static string WithoutCrc(string line) => line.Split(",\"crc\"")[0];
        string released = work.Svce([.. args, "--operations", "mmp,ml,encode"]).Expect(0).Output;
        static bool IsAsReleased(string line) =>
            !Regex.IsMatch(line, "\"(edge-|erasure-edge|order|message\",\"operation\":\"m)");
        Assert.Equal(
            Lines[..^1].Where(IsAsReleased).Select(WithoutCrc),
            released.Split('\n')[..^2].Where(IsAsReleased).Select(WithoutCrc)
        );
    }

    [Fact]
    public void A_reformatted_file_in_UTF_16_passes_through_a_pipe()
    {
        var sorted = new JsonArray([
            .. JsonNode
                .Parse(string.Concat(Lines))!
                .AsArray()
                .Select(item => new JsonObject(
                    item!
                        .AsObject()
                        .OrderBy(member => member.Key)
                        .Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone()))
                )),
        ]);
        using var work = new Workspace();
        File.WriteAllText(
            work["v.json"],
            "// ours\r\n" + sorted.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\r\n" }),
            Encoding.Unicode
        );
        File.Copy(BookPath, work["book.json"]);
        work.Bash("cat v.json | svce verify book.json --target loopback --vectors -").Expect(0);
    }

    [Fact]
    public void Any_changed_digit_is_noticed()
    {
        string text = string.Join('\n', Lines);
        int[] digits = [.. Enumerable.Range(0, text.Length).Where(at => char.IsAsciiDigit(text[at]))];
        var random = new SeededRandom(1);
        foreach (
            int at in digits[..20]
                .Concat(digits[^20..])
                .Concat(Enumerable.Range(0, 300).Select(_ => digits[random.Next(digits.Length)]))
        )
            Refused(text[..at] + (text[at] == '1' ? '2' : '1') + text[(at + 1)..]);
    }

    [Fact]
    public void A_lost_moved_or_added_line_is_noticed()
    {
        Assert.Contains("vector 4", Refused(string.Concat([.. Lines[..5], .. Lines[6..]])), StringComparison.Ordinal);
        Assert.Contains(
            "vector 0",
            Refused(string.Concat([Lines[0], Lines[2], Lines[1], .. Lines[3..]])),
            StringComparison.Ordinal
        );
        Assert.Contains("last element", Refused(string.Concat([.. Lines[..^2], Lines[^1]])), StringComparison.Ordinal);
        Assert.Contains("cut short", Refused(string.Concat(Lines[..^1])), StringComparison.Ordinal);
        Assert.Contains("cut short", Refused(string.Concat([.. Lines[..^1], "]"])), StringComparison.Ordinal);
        Refused(string.Concat([.. Lines, .. Lines]));
    }

    [Theory]
    [InlineData("", "cut short")]
    [InlineData("[]", "not a vector file")]
    [InlineData("{}", "not a vector file")]
    [InlineData("[[[[[[[[[[[[[[[[[[[[", "broken")]
    [InlineData("""[{"format":"svc-vectors","version":4}]""", "version 4")]
    [InlineData("""[{"format":"svc-vectors","version":1,"fingerprint":"00"}]""", "are for codebook 00")]
    [InlineData("""[{"format":"\ud800"}]""", "must be a string")]
    public void Other_files_are_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Refused(text), StringComparison.Ordinal);

    [Fact]
    public void An_endless_element_is_refused() =>
        Assert.Contains("limit", Refused("[\"" + new string('x', 10 << 20)), StringComparison.Ordinal);

    [Fact]
    public void Stored_vectors_are_compared_as_stored_so_a_change_in_the_model_shows()
    {
        TestVector[] vectors =
        [
            .. VectorSet.ForAnyDevice(Book, count: 2, seed: 1, TestContext.Current.CancellationToken).Vectors,
        ];
        vectors[^1].Outputs[^2] ^= 1;
        using var work = new Workspace();
        VectorFile.Save(Workspace.Writer, work["old.json"], Book, vectors, TestContext.Current.CancellationToken);
        Assert.Contains(
            "stage confidence",
            work.Svce("verify", BookPath, "--target", "loopback", "--vectors", "old.json").Expect(1).Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_file_without_vectors_does_not_pass()
    {
        using var work = new Workspace();
        VectorFile.Save(Workspace.Writer, work["none.json"], Book, [], TestContext.Current.CancellationToken);
        work.Svce("verify", BookPath, "--target", "loopback", "--vectors", "none.json").Expect(2);
    }

    [Fact]
    public void A_Verilog_test_bench_reads_the_mem_files()
    {
        Shell.Require("iverilog", "vvp");
        using var work = new Workspace();
        work.Svce("vectors", BookPath, "--count", "16", "--format", "mem", "-o", ".").Expect(0);
        work.Write(
            "bench.v",
            $$"""
            module bench;
            {{Docs.Blocks("docs/files.md", "verilog")[0]}}
            reg signed [15:0] correlation [0:SVC_ML_VECTORS*SVC_CORRELATIONS-1];
            integer n;
            initial begin
                $readmemh("ml_correlation.mem", correlation);
                #1 for (n = 0; n < SVC_ML_VECTORS; n = n + 1)
                    $display("%0d %0d %0d", y[n*2*SVC_CHIPS + 1], correlation[(n+1)*SVC_CORRELATIONS - 1], message[n]);
            end
            endmodule
            """
        );
        IEnumerable<string> expected = work.Svce("vectors", BookPath, "--count", "16", "-o", "-")
            .Json.AsArray()
            .Where(vector => (string?)vector!["operation"] == "ml")
            .Select(vector => $"{vector!["y"]![1]} {vector["correlation"]!.AsArray()[^1]} {vector["message"]}\n");
        Assert.Equal(string.Concat(expected), work.Bash("iverilog -o bench bench.v && vvp -n bench").Expect(0).Output);
    }

    private static string Refused(string text) =>
        Assert.Throws<InputException>(() => VectorReader.Read(new StringReader(text), Book).Count()).Message;
}
