using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;

namespace SvcEmbedded.Tests.Emit;

/// <summary>Third-party tools read each emitted format, and must find the same matrix.</summary>
public sealed class ReadBackTests : IDisposable
{
    private readonly Workspace work = new();

    /// <summary>Chips, word width (0 for the default), big-endian, grouped.</summary>
    public static TheoryData<int, int, bool, bool> Layouts =>
        new()
        {
            { 15, 0, false, false },
            { 25, 8, false, true },
            { 33, 16, true, false },
            { 40, 9, false, false },
            { 65, 32, true, true },
            { 256, 0, false, false },
        };

    public void Dispose() => work.Dispose();

    // The image has 80 bytes. The base addresses put it at, just before and across the limits of the address widths.
    [Theory]
    [InlineData(0u, "S1", "S9")]
    [InlineData(0xFFB0u, "S1", "S9")]
    [InlineData(0xFFB1u, "S2", "S8")]
    [InlineData(0xFFF9u, "S2", "S8")]
    [InlineData(0x10000u, "S2", "S8")]
    [InlineData(0xFFFFB0u, "S2", "S8")]
    [InlineData(0xFFFFF3u, "S3", "S7")]
    [InlineData(0x0800FFFDu, "S3", "S7")]
    [InlineData(0xFFFFFFB0u, "S3", "S7")]
    public void Hex_and_srec_hold_the_binary_image_at_the_base_address(uint address, string data, string end)
    {
        Shell.Require("srec_cat", "objcopy");
        Codebook book = TestCodebooks.Colex(8, 15);
        byte[] image = Emitter.EmitFile(book, RomFormat.Bin, new EmitOptions());
        Assert.Equal(80, image.Length);
        (RomFormat Format, string Srecord, string Binutils)[] names =
        [
            (RomFormat.Hex, "-intel", "ihex"),
            (RomFormat.Srec, "-motorola", "srec"),
        ];
        foreach ((RomFormat format, string srecord, string binutils) in names)
        {
            string file = Emit(book, format, new EmitOptions { BaseAddress = address });
            Assert.Equal(
                "",
                work.Run("srec_cat", file, srecord, "-offset", $"-{address}", "-o", "a.bin", "-binary").Expect(0).Error
            );
            work.Run("objcopy", "-I", binutils, "-O", "binary", file, "b.bin").Expect(0);
            Assert.Equal(image, File.ReadAllBytes(work["a.bin"]));
            Assert.Equal(image, File.ReadAllBytes(work["b.bin"]));
        }

        string[] lines = File.ReadAllLines(work["rom.srec"]);
        Assert.Equal([data, end], [lines[1][..2], lines[^1][..2]]);
    }

    [Fact]
    public void The_largest_image_spans_three_pages_and_its_crc_is_the_standard_one()
    {
        Shell.Require("srec_cat");
        Codebook book = TestCodebooks.Random(Mapping.Grouped(16, 5, 5), 256);
        byte[] image = Emitter.EmitFile(book, RomFormat.Bin, new EmitOptions());
        string body = $"{image.Length - 4}";
        string hex = Emit(book, RomFormat.Hex, new EmitOptions());
        work.Run("srec_cat", hex, "-intel", "-crop", "0", body, "-crc32-l-e", body, "-o", "a.bin", "-binary").Expect(0);
        Assert.Equal(image, File.ReadAllBytes(work["a.bin"]));
        Assert.Equal(book.Matrix.Packed, image.AsSpan(28, 4096 * 32));
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Icarus_reads_the_mem_file_and_the_verilog_rom_before_and_after_synthesis(
        int chips,
        int width,
        bool big,
        bool grouped
    )
    {
        Shell.Require("iverilog", "vvp", "yosys");
        (Codebook book, EmitOptions options, string[] words) = Case(chips, width, big, grouped);
        Emit(book, RomFormat.Mem, options with { BaseAddress = 0x20 });
        Emit(book, RomFormat.Verilog, options with { Prefix = Prefix.Parse("up") });
        string synthesis =
            "read_verilog rom.v; synth -noabc -top up_rom; check -assert; "
            + "select -assert-none t:$_DLATCH*; write_verilog -noattr gates.v";
        work.Run("yosys", "-q", "-e", ".", "-p", synthesis).Expect(0);
        work.Write(
            "bench.v",
            $"""
            module bench;
                reg clk = 0;
                reg [{AddressBits(words) - 1}:0] addr;
                wire [{words[0].Length - 1}:0] data;
                reg [{words[0].Length - 1}:0] mem [32:{32 + words.Length - 1}];
                integer i;
                up_rom rom(.clk(clk), .addr(addr), .data(data));
                initial begin
                    $readmemh("rom.mem", mem);
                    for (i = 0; i < {words.Length}; i = i + 1) $display("%b", mem[32 + i]);
                    for (i = 0; i < {1 << AddressBits(words)}; i = i + 1) begin
                        addr = i; #1 clk = 1; #1 clk = 0; $display("%b", data);
                    end
                end
            endmodule
            """
        );
        foreach (string rom in new[] { "rom.v", "gates.v" })
        {
            Assert.Equal(
                "",
                work.Run("iverilog", "-g2001", "-Wportbind", "-o", "bench", "bench.v", rom).Expect(0).Error
            );
            Assert.Equal([.. words, .. Padded(words)], Lines(work.Run("vvp", "bench")));
        }
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Ghdl_synthesises_and_reads_the_vhdl_rom(int chips, int width, bool big, bool grouped)
    {
        Shell.Require("ghdl");
        (Codebook book, EmitOptions options, string[] words) = Case(chips, width, big, grouped);
        Emit(book, RomFormat.Vhdl, options);
        Assert.Contains(
            "found ROM",
            work.Run("ghdl", "--synth", "--std=93", "-Werror", "rom.vhd", "-e", "svc_rom").Expect(0).Error,
            StringComparison.Ordinal
        );
        work.Write(
            "bench.vhd",
            $"""
            library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use std.textio.all;
            entity bench is end;
            architecture test of bench is
                signal clk : std_logic := '0';
                signal addr : std_logic_vector({AddressBits(words) - 1} downto 0);
                signal data : std_logic_vector({words[0].Length - 1} downto 0);
            begin
                rom : entity work.svc_rom port map (clk, addr, data);
                process variable text : line; begin
                    for i in 0 to 2 ** addr'length - 1 loop
                        addr <= std_logic_vector(to_unsigned(i, addr'length));
                        wait for 1 ns; clk <= '1'; wait for 1 ns; clk <= '0';
                        write(text, data); writeline(output, text);
                    end loop;
                    wait;
                end process;
            end;
            """
        );
        work.Run("ghdl", "-a", "--std=08", "rom.vhd", "bench.vhd").Expect(0);
        Assert.Equal(Padded(words), Lines(work.Run("ghdl", "--elab-run", "--std=08", "bench")));
    }

    [Theory]
    [InlineData(8, false)]
    [InlineData(16, false)]
    [InlineData(32, true)]
    public void Srecord_reads_the_mif_file(int width, bool big)
    {
        Shell.Require("srec_cat");
        (Codebook book, EmitOptions options, string[] words) = Case(40, width, big, grouped: big);
        work.Run("srec_cat", Emit(book, RomFormat.Mif, options), "-mif", "-o", "a.bin", "-binary").Expect(0);

        // srec_cat stores a word's low byte first.
        Assert.Equal(
            words,
            File.ReadAllBytes(work["a.bin"])
                .Chunk(width / 8)
                .Select(word => string.Concat(word.Reverse().Select(part => $"{part:B8}")))
        );
    }

    // No open tool reads COE, so this follows its grammar: comments, the radix, then the vector and one semicolon.
    [Theory]
    [MemberData(nameof(Layouts))]
    public void The_coe_file_ends_in_its_vector(int chips, int width, bool big, bool grouped)
    {
        (Codebook book, EmitOptions options, string[] words) = Case(chips, width, big, grouped);
        Match match = Regex.Match(
            work.Read(Emit(book, RomFormat.Coe, options)),
            @"\A(;[^;\n]*\n)*memory_initialization_radix=16;\nmemory_initialization_vector=\n"
                + @"((?<word>[0-9A-F]+),\n)*(?<word>[0-9A-F]+);\n\z"
        );
        static string Binary(Capture hex) =>
            string.Concat(hex.Value.Select(digit => $"{Convert.ToInt32($"{digit}", 16):B4}"));
        Assert.Equal(
            words.Select(word => word.PadLeft((word.Length + 3) / 4 * 4, '0')),
            match.Groups["word"].Captures.Select(Binary)
        );
    }

    [Fact]
    public void Awk_reads_the_csv_file()
    {
        Shell.Require("awk");
        Codebook book = TestCodebooks.Random(Mapping.Grouped(6, 2, 2), 11);
        RunResult entries = work.Run(
            "awk",
            "-F,",
            "{ for (i = 1; i <= NF; i++) print NR - 1, i - 1, $i + 0 }",
            Emit(book, RomFormat.Csv, new EmitOptions())
        );
        Assert.Equal(
            from chip in Enumerable.Range(0, 11)
            from column in Enumerable.Range(0, 32)
            select $"{chip} {column} {book.Matrix[chip, column]}",
            Lines(entries)
        );
    }

    [Fact]
    public void The_csharp_compiler_takes_two_codebooks_in_one_program()
    {
        string runtime = RuntimeEnvironment.GetRuntimeDirectory();
        string dotnet = Path.GetFullPath(Path.Combine(runtime, "../../.."));
        string compiler = Directory
            .GetDirectories(Path.Combine(dotnet, "sdk"))
            .Select(sdk => Path.Combine(sdk, "Roslyn/bincore/csc.dll"))
            .Last(File.Exists);
        Codebook up = TestCodebooks.Colex(8, 15);
        Codebook down = TestCodebooks.Random(Mapping.Grouped(7, 2, 3), 33, profile: new Profile { SampleBits = 12 });
        File.Move(work[Emit(up, RomFormat.Csharp, new EmitOptions())], work["up.cs"]);
        Emit(down, RomFormat.Csharp, new EmitOptions { Prefix = Prefix.Parse("down_link") });
        work.Write(
            "main.cs",
            """
            static class Program
            {
                static void Main() => System.Console.Write(string.Join(" ",
                    System.Convert.ToHexString(SvcCodebook.Packed), SvcCodebook.Fingerprint,
                    SvcCodebook.Bits, SvcCodebook.Chips, SvcCodebook.Columns,
                    System.Convert.ToHexString(Down_linkCodebook.Packed), Down_linkCodebook.Mapping,
                    Down_linkCodebook.IBits, Down_linkCodebook.QBits, Down_linkCodebook.Amplitude));
            }
            """
        );
        work.Write(
            "main.runtimeconfig.json",
            $$"""
            {
              "runtimeOptions": {
                "framework": { "name": "Microsoft.NETCore.App", "version": "{{Environment.Version}}" }
              }
            }
            """
        );
        string[] references = ["System.Private.CoreLib", "System.Runtime", "System.Console"];
        string host = Path.Combine(dotnet, "dotnet");
        work.Run(
                host,
                [
                    compiler,
                    "-nologo",
                    "-warnaserror",
                    "-langversion:7.3",
                    "-out:main.dll",
                    "main.cs",
                    "up.cs",
                    "rom.cs",
                    .. references.Select(name => $"-r:{runtime}{name}.dll"),
                ]
            )
            .Expect(0);
        Assert.Equal(
            $"{Convert.ToHexString(up.Matrix.Packed)} {up.Fingerprint} 8 15 24 "
                + $"{Convert.ToHexString(down.Matrix.Packed)} grouped 2 3 1448",
            work.Run(host, "main.dll").Expect(0).Output
        );
    }

    /// <summary>
    /// A test case. Its expected words are binary digits, computed on strings from the documented layout.
    /// </summary>
    private static (Codebook Book, EmitOptions Options, string[] Words) Case(
        int chips,
        int width,
        bool big,
        bool grouped
    )
    {
        Codebook book = TestCodebooks.Random(grouped ? Mapping.Grouped(4, 1, 1) : Mapping.Colex(5), chips);
        int bits = width == 0 ? chips : width;
        List<string> words = [];
        for (int column = 0; column < book.Columns; column++)
        {
            IEnumerable<char> digits = Enumerable
                .Range(0, chips)
                .Select(chip => book.Matrix[chip, column] < 0 ? '1' : '0');
            foreach (char[] piece in digits.Chunk(bits))
            {
                string word = string.Concat(piece.Reverse()).PadLeft(bits, '0');
                words.Add(big ? string.Concat(word.Chunk(8).Reverse().SelectMany(part => part)) : word);
            }
        }

        var options = new EmitOptions { WordWidth = width == 0 ? null : width, ByteOrder = big ? ByteOrder.Big : null };
        return (book, options, [.. words]);
    }

    private static int AddressBits(string[] words) =>
        (words.Length - 1).ToString("B", CultureInfo.InvariantCulture).Length;

    private static string[] Padded(string[] words) =>
        [.. words, .. Enumerable.Repeat(new string('0', words[0].Length), (1 << AddressBits(words)) - words.Length)];

    private static string[] Lines(RunResult result) =>
        result.Expect(0).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private string Emit(Codebook book, RomFormat format, EmitOptions options)
    {
        string name = "rom" + format.Extension();
        File.WriteAllBytes(work[name], Emitter.EmitFile(book, format, options));
        return name;
    }
}
