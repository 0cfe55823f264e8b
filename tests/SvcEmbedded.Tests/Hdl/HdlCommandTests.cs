using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Hdl;

public class HdlCommandTests
{
    [Fact]
    public void The_manual_leads_from_generate_to_a_checked_core()
    {
        Shell.Require("iverilog", "vvp", "verilator", "make", "g++");
        using var work = new Workspace();
        string output = work.Bash(Docs.Blocks("docs/fpga.md", "sh")[0]).Expect(0).Output;
        Assert.Matches("PASS +hdl:verilator", output);
    }

    [Fact]
    public void A_users_folder_with_a_prefix_and_an_odd_name_is_tested_and_left_as_it_was()
    {
        Shell.Require("iverilog", "vvp", "make");
        const string Folder = "my $HOME 'é'";
        Codebook book = TestCodebooks.Colex(2, 4);
        using var work = new Workspace();
        work.Svce("generate", work.Save(book), "--prefix", "Up_1", "-o", Folder).Expect(0);
        VectorFile.Save(
            Workspace.Writer,
            work["few.json"],
            book,
            HdlBuild.SampledVectors(book, 10).Vectors,
            TestContext.Current.CancellationToken
        );
        string[] before = Listing();
        string[] verify = ["verify", "book.json", "--target", "hdl:icarus", "--vectors", "few.json"];
        work.Svce([.. verify, "--sources", Folder]).Expect(0);
        Assert.Equal(before, Listing());

        work.Svce("vectors", "book.json", "--format", "mem", "--prefix", "Up_1", "-o", $"{Folder}/hdl/vectors")
            .Expect(0);
        Assert.Contains(
            "PASS",
            work.Run("make", "-C", $"{Folder}/hdl", "bench").Expect(0).Output,
            StringComparison.Ordinal
        );

        string encoder = $"{Folder}/hdl/up_1_encoder.v";
        work.Write(encoder, work.Read(encoder).Replace("-AMPLITUDE", "~AMPLITUDE", StringComparison.Ordinal));
        work.Svce([.. verify, "--sources", $"{Folder}/hdl"]).Expect(1);
        work.Svce(verify).Expect(0);

        string[] Listing() =>
            [
                .. Directory
                    .GetFileSystemEntries(work[Folder], "*", SearchOption.AllDirectories)
                    .Select(path => $"{path} {File.GetLastWriteTimeUtc(path):O}")
                    .Order(StringComparer.Ordinal),
            ];
    }

    [Fact]
    public void Two_codebooks_share_one_design_but_not_one_folder_for_verify()
    {
        Shell.Require("iverilog");
        using var work = new Workspace();
        work.Save(TestCodebooks.Random(Mapping.Grouped(6, 1, 2), 20), "down.json");
        work.Svce("emit", work.Save(TestCodebooks.Colex(8, 15)), "--format", "hdl", "--prefix", "up", "-o", "up")
            .Expect(0);
        work.Svce("emit", "down.json", "--format", "hdl", "--prefix", "down", "-o", "down").Expect(0);
        Assert.Empty(work.Bash("iverilog -g2001 -Wall -t null -I up -I down up/*.v down/*.v").Expect(0).Error);
        work.Bash("! grep -ri 'svc_' up down && cp down/down_* up").Expect(0);
        Assert.Contains(
            "down_agent.v and up_agent.v",
            work.Svce("verify", "book.json", "--target", "hdl:icarus", "--sources", "up").Expect(2).Error,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("icarus", "apt install iverilog")]
    [InlineData("verilator", "apt install verilator make g++")]
    public void A_missing_simulator_is_named_with_its_package(string simulator, string advice)
    {
        using var work = new Workspace();
        string[] args = ["verify", work.Save(TestCodebooks.Colex(2, 4)), "--target", $"hdl:{simulator}"];
        var noTools = new Dictionary<string, string> { ["PATH"] = work.Root };
        RunResult run = Shell.Finish(Shell.Start(work.Root, Shell.Svce, args, noTools)).Expect(3);
        Assert.Contains(advice, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_space_in_the_temporary_folder_is_named_as_what_stops_Verilator()
    {
        Shell.Require("verilator", "make", "g++");
        using var work = new Workspace();
        work.Save(TestCodebooks.Colex(2, 4));
        RunResult run = work.Bash(
            "mkdir 'my tmp'; TMPDIR=\"$PWD/my tmp\" svce verify book.json --target hdl:verilator"
        );
        Assert.Contains("set TMPDIR to a path with no space", run.Expect(3).Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetDirectories(work["my tmp"]));
    }

    [Fact]
    public void The_vectors_header_has_the_whole_profile_under_the_prefix()
    {
        var profile = new Profile
        {
            SampleBits = 12,
            SoftBits = 5,
            Rounding = Rounding.Truncate,
            MmpBreadth = 3,
            ErasureThreshold = 77,
        };
        using var work = new Workspace();
        string book = work.Save(TestCodebooks.Random(Mapping.Grouped(4, 1, 2), 6, profile: profile));
        work.Svce("vectors", book, "--format", "mem", "--prefix", "up", "-o", ".").Expect(0);
        string expected =
            "BITS=4 CHIPS=6 COLUMNS=12 CORRELATIONS=12 GROUPED=1 I_BITS=1 Q_BITS=2 "
            + "SAMPLE_BITS=12 AMPLITUDE=1448 SOFT_BITS=5 ROUND_NEAREST=0 MMP_BREADTH=3 ERASURE_THRESHOLD=77";
        foreach (string[] pair in expected.Split(' ').Select(constant => constant.Split('=')))
            Assert.Contains($"localparam UP_{pair[0]} = {pair[1]};", work.Read("vectors.vh"), StringComparison.Ordinal);
        int messages = File.ReadLines(work["encode_message.mem"]).Count(line => !line.StartsWith('/'));
        Assert.Contains($"UP_ENCODE_VECTORS = {messages};", work.Read("vectors.vh"), StringComparison.Ordinal);
        work.Svce("vectors", book, "--prefix", "up", "-o", "vectors.json").Expect(2);
    }
}
