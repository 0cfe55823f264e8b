using System.Text.Json.Nodes;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Codegen.Import;

namespace SvcEmbedded.Tests.Emit;

public sealed class EmitCommandTests : IDisposable
{
    private readonly Workspace work = new();

    public EmitCommandTests() => work.Save(TestCodebooks.Colex(8, 15));

    public void Dispose() => work.Dispose();

    [Fact]
    public void Verilator_accepts_the_ROM_in_a_design_that_has_a_timescale()
    {
        Shell.Require("verilator");
        work.Svce("emit", "book.json", "--format", "verilog", "-o", "rom.v").Expect(0);
        work.Write(
            "top.v",
            "`timescale 1ns / 1ps\nmodule top;\n  svc_rom rom (.clk(), .addr(), .data());\nendmodule\n"
        );
        work.Bash("verilator --lint-only rom.v top.v --top-module top").Expect(0);
    }

    [Fact]
    public void The_library_describes_itself_to_PlatformIO_under_its_prefix()
    {
        work.Svce("emit", "book.json", "--format", "library", "--prefix", "up", "-o", "lib").Expect(0);
        JsonNode manifest = JsonNode.Parse(work.Read("lib/library.json"))!;
        Assert.Equal("up_codec", (string?)manifest["name"]);
        Assert.Contains(
            $"version={manifest["version"]}\n",
            work.Read("lib/library.properties"),
            StringComparison.Ordinal
        );
        Assert.True(File.Exists(work[$"lib/src/{manifest["headers"]}"]));
    }

    [Fact]
    public void Every_format_is_still_written_as_it_was_released_and_the_stored_images_still_open()
    {
        Codebook book = Importer.Load(Repository.Golden("rom/rom.csv"), new ImportOptions()).Book;
        foreach (RomFormat format in Enum.GetValues<RomFormat>().Where(format => !format.IsFolder()))
        {
            // Version 2 of the Verilog ROM adds a timescale.
            string version = format == RomFormat.Verilog ? ".v2" : "";
            Assert.Equal(
                File.ReadAllBytes(Repository.Golden($"rom/rom{version}{format.Extension()}")),
                Emitter.EmitFile(book, format, new EmitOptions())
            );
        }

        Assert.All(["bin", "hex", "srec"], name =>
            Assert.Equal(
                book.Fingerprint,
                Importer.Load(Repository.Golden($"rom/rom.{name}"), new ImportOptions()).Book.Fingerprint
            )
        );
    }

    [Fact]
    public void The_manual_shows_the_stored_image() =>
        Assert.Contains(
            File.ReadAllText(Repository.Golden("rom/rom.hex")),
            File.ReadAllText(Repository.PathOf("docs/rom-formats.md")),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("hex")]
    [InlineData("c")]
    public void Check_passes_a_crlf_checkout_fails_a_missing_or_stale_table_and_writes_nothing(string format)
    {
        work.Save(TestCodebooks.Colex(8, 15, seed: 2), "other.json");
        RunResult Check(string book) => work.Svce("emit", book, "--format", format, "--check", "-o", "out");
        Assert.Equal("out is missing\n", Check("book.json").Expect(1).Output);
        Assert.False(Path.Exists(work["out"]));
        work.Bash($"svce emit book.json --format {format} -o out; find out -type f -exec sed -i 's/$/\\r/' {{}} +")
            .Expect(0);
        Assert.Contains("is stale", Check("other.json").Expect(1).Output, StringComparison.Ordinal);
        Assert.Equal("out is up to date\n", Check("book.json").Expect(0).Output);
    }

    [Fact]
    public void A_folder_keeps_a_users_port_unless_forced()
    {
        string[] emit = ["emit", "book.json", "--format", "firmware", "-o", "out"];
        work.Svce(emit).Expect(0);
        work.Write("out/Makefile", "mine");
        Assert.Contains("Makefile was edited", work.Svce(emit).Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal("mine", work.Read("out/Makefile"));
        work.Svce([.. emit, "--force"]).Expect(0);
        Assert.NotEqual("mine", work.Read("out/Makefile"));
    }

    [Theory]
    [InlineData("--format bin --base-address 0", "--base-address does not apply to bin, only to hex, srec and mem")]
    [InlineData("--format hex --prefix up", "--prefix does not apply")]
    [InlineData("--format c --word-width 8", "--word-width does not apply")]
    [InlineData("--format srec --byte-order big", "--byte-order does not apply")]
    [InlineData("--format mif --byte-order big", "multiple of 8")]
    [InlineData("--format hex --base-address 0xFFFFFFB1", "pass the last 32-bit address")]
    [InlineData("--format hex --base-address 0x100000000", "--base-address must be")]
    [InlineData("--format hex --base-address 08000000", "0x before hexadecimal")]
    [InlineData("--format vhdl --prefix 9a", "prefix")]
    [InlineData("--format c --check --force", "--force has no use")]
    public void An_option_that_cannot_be_honoured_is_refused(string options, string cause)
    {
        Assert.Contains(
            cause,
            work.Svce(["emit", "book.json", .. options.Split(' '), "-o", "out"]).Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.False(Path.Exists(work["out"]));
    }
}
