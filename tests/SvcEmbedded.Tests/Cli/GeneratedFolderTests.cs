using System.Security.Cryptography;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Kits;

namespace SvcEmbedded.Tests.Cli;

/// <summary>
/// Tests checking and updating a generated folder. Each test starts with a folder with the prefix "up".
/// </summary>
public sealed class GeneratedFolderTests : IDisposable
{
    private static readonly Codebook Book = TestCodebooks.Colex(4, 8);
    private static readonly Codebook Other = TestCodebooks.Colex(4, 8, seed: 2);
    private static readonly Prefix Up = Prefix.Parse("up");

    private readonly Workspace work = new();

    public GeneratedFolderTests()
    {
        work.Save(Book);
        work.Save(Other, "other.json");
        new Kit(Book, Up, Folder).Write(force: false, warn: _ => { }, Cancel);
    }

    public static TheoryData<string> FolderFormats =>
        [.. Enum.GetValues<RomFormat>().Where(format => format.IsFolder()).Select(format => format.Name())];

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private KitFolder Folder => new(work["out"]);

    public void Dispose() => work.Dispose();

    [Fact]
    public void One_refusal_names_all_that_force_would_replace_and_force_keeps_it()
    {
        work.Write("out/firmware/up_dut.c", "my port");
        work.Write("out/firmware/Makefile", "my build");
        string refusal = work.Svce("generate", "other.json").Expect(2).Error;
        Assert.All(["up_dut.c was edited", "Makefile was edited", $"is codebook {Book.Fingerprint}"], part =>
            Assert.Contains(part, refusal, StringComparison.Ordinal)
        );

        Assert.Matches(@"kept as \S+up_dut\.c\.1\.bak", work.Svce("generate", "other.json", "--force").Expect(0).Error);
        Assert.Equal("my port", work.Read("out/firmware/up_dut.c.1.bak"));
        Assert.Equal("my build", work.Read("out/firmware/Makefile.1.bak"));
        Assert.Equal(work.Read("book.json"), work.Read("out/codebook.json.1.bak"));
        work.Svce("generate", "--check").Expect(0);
    }

    [Fact]
    public void The_check_misses_no_file()
    {
        var kit = new Kit(Book, Up, Folder);
        Assert.Empty(kit.Check(Cancel).Stale);
        foreach (string path in Listing().Where(path => Path.GetFileName(path) != ".svce-manifest"))
        {
            byte[] bytes = File.ReadAllBytes(path);
            File.WriteAllBytes(path, [.. bytes, (byte)'x']);
            Assert.StartsWith(path, Assert.Single(kit.Check(Cancel).Stale), StringComparison.Ordinal);
            File.Delete(path);
            Assert.Equal($"{path} is missing", Assert.Single(kit.Check(Cancel).Stale));
            File.WriteAllBytes(path, bytes);
        }
    }

    [Fact]
    public void The_check_says_why_and_writes_nothing()
    {
        work.Svce("generate", "--check").Expect(0);
        Assert.Contains(
            $"up_tables.c is stale: it was made from codebook {Book.Fingerprint}",
            work.Svce("generate", "other.json", "--check").Expect(1).Output,
            StringComparison.Ordinal
        );

        // Simulate an older release's file: its contents differ, but match its digest in the manifest.
        string current = Digest("out/firmware/up_decode.c");
        work.Write("out/firmware/up_decode.c", "/* older */\n");
        string manifest = work.Read("out/.svce-manifest");
        work.Write(
            "out/.svce-manifest",
            manifest.Replace(current, Digest("out/firmware/up_decode.c"), StringComparison.Ordinal)
        );
        work.Write("out/firmware/up_dut.c", "my port");
        string[] before = [.. Listing().Select(Digest)];
        string report = work.Svce("generate", "--check").Expect(1).Output;
        Assert.Matches(@"up_decode\.c is stale: .*another release", report);
        Assert.Matches(@"up_dut\.c is stale: it was edited", report);
        Assert.Equal(before, Listing().Select(Digest));

        work.Svce("generate", "-o", "nowhere", "--check").Expect(1);
        Assert.False(Path.Exists(work["nowhere"]));
    }

    [Fact]
    public void The_check_fails_while_an_earlier_codebooks_tables_are_left()
    {
        var kit = new Kit(Other, Prefix.Default, Folder);
        IReadOnlyList<string> foreign = kit.Write(force: true, warn: _ => { }, Cancel).FromOtherCodebook;
        Assert.Contains(work["out/rom/up_rom.bin"], foreign.Select(Path.GetFullPath));
        Assert.Contains(work["out/firmware/up_tables.c"], foreign.Select(Path.GetFullPath));
        Assert.Equal(foreign.Count, kit.Check(Cancel).Stale.Count);
        foreign.ToList().ForEach(File.Delete);
        Assert.Empty(kit.Check(Cancel).Stale);
    }

    [Fact]
    public void The_check_finds_another_codebook_among_a_users_own_files()
    {
        var placed = new EmitOptions { BaseAddress = 0x0800F000 };
        File.WriteAllBytes(work["out/rom/same.hex"], Emitter.EmitFile(Book, RomFormat.Hex, placed));
        File.WriteAllBytes(work["out/rom/other.hex"], Emitter.EmitFile(Other, RomFormat.Hex, placed));
        work.Write("out/rom/notes.txt", $"We once had codebook {Other.Fingerprint}.");
        Assert.Contains(
            "other.hex",
            Assert.Single(new Kit(Book, Up, Folder).Check(Cancel).Stale),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_trial_is_of_the_files_in_the_folder_and_adds_none()
    {
        Shell.Require("cc");
        string[] before = Listing();
        new Kit(Other, Up, new KitFolder(work["other"])).Write(force: false, warn: _ => { }, Cancel);
        var trial = new KitVerifier(Folder, Up);
        foreach ((int index, (_, string path)) in new Kit(Book, Up, Folder).Roms.Index())
        {
            Assert.Null(trial.ReadBackRoms()[index].Fault);
            File.Copy(work[$"other/{path}"], work[$"out/{path}"], overwrite: true);
            Assert.NotNull(trial.ReadBackRoms()[index].Fault);
        }

        File.Copy(work["other/firmware/up_tables.c"], work["out/firmware/up_tables.c"], overwrite: true);
        IEnumerable<VerificationResult> results = trial.Verify(NativeAgent.FindCompiler(Cancel).Compiler, Cancel);
        Assert.Equal([Verdict.Pass, Verdict.Mismatch], results.Select(result => result.Verdict));
        Assert.Equal(before, Listing());
    }

    [Theory]
    [InlineData("c", "out/firmware", "out/firmware/up_tables.c")]
    [InlineData("firmware", "out/firmware/", "out/firmware/up_tables.c")]
    [InlineData("verilog", "out/rom/up_rom.v", "out/rom/up_rom.v")]
    public void Emit_keeps_the_folders_prefix_and_its_codebook(string format, string path, string table)
    {
        string[] before = Listing();
        string[] emit = ["emit", "--format", format, "-o", path];
        File.Delete(work[table]);
        work.Svce([.. emit, "book.json", "--check"]).Expect(1);
        work.Svce([.. emit, "book.json"]).Expect(0);
        Assert.Contains(Book.Fingerprint, work.Svce([.. emit, "other.json"]).Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal(before, Listing());
        Assert.Empty(new Kit(Book, Up, Folder).Check(Cancel).Stale);

        File.Delete(work["out/.svce-manifest"]);
        work.Svce([.. emit, "book.json", "--check"]).Expect(0);
    }

    [Fact]
    public void Emit_does_not_turn_the_Makefile_to_another_prefix() =>
        Assert.Contains(
            "prefix 'up'",
            work.Svce("emit", "book.json", "--format", "firmware", "--prefix", "svc", "-o", "out/firmware")
                .Expect(2)
                .Error,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("--format hex -o out/mine.hex")]
    [InlineData("--format c --prefix down -o out/firmware")]
    public void Another_codebook_beside_the_folders_own_draws_a_warning(string options) =>
        Assert.Contains(
            $"is codebook {Book.Fingerprint}, not {Other.Fingerprint}",
            work.Svce(["emit", "other.json", .. options.Split(' ')]).Expect(0).Error,
            StringComparison.Ordinal
        );

    [Theory]
    [MemberData(nameof(FolderFormats))]
    public void A_folder_that_emit_wrote_keeps_its_prefix(string format)
    {
        string[] emit = ["emit", "book.json", "--format", format, "-o", "alone"];
        work.Svce([.. emit, "--prefix", "up_link"]).Expect(0);
        string[] before = Listing("alone");
        work.Svce(emit).Expect(0);
        work.Svce([.. emit, "--check"]).Expect(0);
        Assert.Equal(before, Listing("alone"));
    }

    [Fact]
    public void A_second_codebook_still_joins_a_folder_of_tables_but_not_in_silence()
    {
        work.Svce("emit", "book.json", "--format", "c", "--prefix", "up", "-o", "tables").Expect(0);
        RunResult second = work.Svce("emit", "other.json", "--format", "c", "-o", "tables").Expect(0);
        Assert.Contains("prefix 'up'", second.Error, StringComparison.Ordinal);
        Assert.Contains(Book.Fingerprint, work.Read("tables/up_tables.c"), StringComparison.Ordinal);
        Assert.Contains(Other.Fingerprint, work.Read("tables/svc_tables.c"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_compiler_that_cannot_compile_leaves_the_C_unchecked()
    {
        work.Write("stub/cc", "#!/bin/sh\necho 'no developer tools were found' >&2\nexit 1\n");
        string output = work.Bash("chmod +x stub/cc; svce=$(command -v svce); PATH=stub $svce generate book.json")
            .Expect(0)
            .Output;
        Assert.Matches("NOT checked: the C firmware(?s:.*)no developer tools", output);
    }

    [Fact]
    public void A_missing_temporary_folder_is_named() =>
        Assert.Matches(
            "temporary folder .*gone.*TMPDIR",
            work.Bash("TMPDIR=$PWD/gone svce generate book.json").Expect(3).Error
        );

    private string Digest(string path) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(work[path])));

    private string[] Listing(string folder = "out") =>
        [.. Directory.GetFiles(work[folder], "*", SearchOption.AllDirectories).Order()];
}
