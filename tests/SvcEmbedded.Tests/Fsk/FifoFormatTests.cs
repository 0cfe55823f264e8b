using System.Text.Json.Nodes;
using SvcEmbedded.Codegen.Codebooks;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>
/// The FIFO burst and the vector file of version 2. Their golden files were computed in Python, by turning a phasor to
/// each sign in turn, and not by the precoder's XOR.
/// </summary>
public class FifoFormatTests
{
    private static readonly string BookPath = Repository.Golden("grouped-v1.json");
    private static readonly string VectorsPath = Repository.Golden("vectors-v2.json");

    [Fact]
    public void The_model_gives_the_golden_bytes()
    {
        string[] rows = File.ReadAllLines(Repository.Golden("fifo-burst-v1.csv"))[1..];
        Assert.Equal(16, rows.Length);
        foreach (string[] cells in rows.Select(row => row.Split(',')))
            Assert.Equal(cells[1], Convert.ToHexStringLower(Transmitter.EncodeFifo(FifoBuilds.BookOf(cells[0]), 0)));
    }

    [Fact]
    public void The_manuals_example_holds()
    {
        Dictionary<string, string> stated = Docs.Values("docs/fsk.md", "burst");
        byte[] fifo = Transmitter.EncodeFifo(CodebookFile.Load(Repository.Golden("example-v1.json")), 2);
        Assert.Equal(stated["fifo"], Convert.ToHexStringLower(fifo));
        Assert.Equal(fifo, Transmitter.EncodeFifo(FifoBuilds.BookOf(stated["signs"]), 0));
    }

    [Fact]
    public void Encode_prints_the_golden_bytes_for_listed_and_for_piped_messages()
    {
        IEnumerable<string> rows =
            from vector in JsonNode.Parse(File.ReadAllText(VectorsPath))!.AsArray()
            where (string?)vector["operation"] == "fifo"
            let fifo = vector["fifo"]!.AsArray().GetValues<byte>().ToArray()
            select $"{vector["message"]},{Convert.ToHexStringLower(fifo)}\n";
        string expected = string.Concat(rows.Prepend("message,fifo\n"));
        using var work = new Workspace();
        File.Copy(BookPath, work["book.json"]);
        const string Encode = "svce encode book.json --modulation msk";
        Assert.Equal(
            expected + expected,
            work.Bash($"{Encode} --all -o all.csv; cat all.csv; {Encode} - <all.csv").Expect(0).Output
        );
    }

    [Fact]
    public void Encode_refuses_to_write_the_bytes_as_samples()
    {
        using var work = new Workspace();
        RunResult run = work.Svce("encode", BookPath, "1", "--modulation", "msk", "-o", "burst.cf32").Expect(2);
        Assert.Contains("as csv", run.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(work["burst.cf32"]));
    }

    [Fact]
    public void The_golden_vectors_pass_and_are_refused_under_version_1()
    {
        using var work = new Workspace();
        work.Svce("verify", BookPath, "--target", "loopback", "--vectors", VectorsPath, "--require", "fifo").Expect(0);
        work.Write(
            "v1.json",
            File.ReadAllText(VectorsPath).Replace("\"version\":2", "\"version\":1", StringComparison.Ordinal)
        );
        RunResult run = work.Svce("verify", BookPath, "--target", "loopback", "--vectors", "v1.json").Expect(2);
        Assert.Contains("its vectors are of version 2", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("encode", 1)]
    [InlineData("encode,fifo", 2)]
    [InlineData("encode,packet", 3)]
    public void A_file_is_of_the_oldest_version_that_holds_its_vectors(string operations, int version)
    {
        using var work = new Workspace();
        JsonNode file = work.Svce("vectors", BookPath, "--operations", operations, "-o", "-").Expect(0).Json;
        Assert.Equal(version, (int)file[0]!["version"]!);
    }
}
