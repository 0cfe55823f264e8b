using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>The C codec under the compiler flags, prefixes and build mistakes that users may have.</summary>
public class BuildTests
{
    private const string Caller = """
        #include "svc_codec.h"
        extern svc_decoder decoder;
        int16_t y[SVC_SAMPLES];
        int main(void) { svc_decision decision; svc_decode_ml(&decoder, y, y, &decision); return decision.message; }
        """;

    [Theory]
    [InlineData("arm-none-eabi-", "-mcpu=cortex-m0")]
    [InlineData("arm-none-eabi-", "-mcpu=cortex-m4")]
    [InlineData("riscv64-unknown-elf-", "-march=rv32imac -mabi=ilp32")]
    public void The_codec_needs_no_C_library_at_any_level(string toolchain, string cpu)
    {
        Shell.Require(toolchain + "gcc");
        foreach (string shape in (string[])["25x65", "33 chips, wide", "grouped, uneven", "linear, sums fill 16 bits"])
        {
            using var build = new FirmwareBuild(FirmwareBuild.Shapes[shape]());
            string script = $"""
                for level in -O0 -Og -Os; do
                    {toolchain}gcc {cpu} $level -ffreestanding -nostdlib -r svc_tables.c svc_??code.c -o codec.o
                    {toolchain}nm -u codec.o
                done
                """;
            Assert.Empty(build.Bash(script).Expect(0).Output);
        }
    }

    [Theory]
    [InlineData("cortex-m0", "15x24", "-O0")]
    [InlineData("rv32", "linear 15x128", "-Og")]
    [InlineData("avr", "linear 15x128", "-O0")]
    [InlineData("avr", "15x24", "-O2 -DSVC_ROM=__flash")]
    [InlineData("avr", "15x24", "-Os -std=gnu99 -DSVC_ROM=__flash")]
    [InlineData("avr", "linear 15x128", "-O2 -std=gnu99 -DSVC_ROM=__memx")]
    public void A_board_passes_under_other_flags(string board, string shape, string flags)
    {
        Shell.Require("make", Board.Find(board).Toolchain + "gcc", Board.Find(board).Qemu);
        Codebook book = FirmwareBuild.Shapes[shape]();
        using var build = new FirmwareBuild(book);
        build.Write("Makefile", $"CFLAGS = {flags} -Werror\n{build.Read("Makefile")}");
        Target target = TargetKinds.Parse($"qemu:{board}", book, build.Root);
        TestHarness.VerifySubset(book, target, count: 0).Expect(Verdict.Pass);
    }

    [Fact]
    public void On_AVR_an_attribute_with_no_way_to_read_it_is_an_error()
    {
        Shell.Require("avr-gcc");
        using var build = new FirmwareBuild(TestCodebooks.Colex(4, 8));
        RunResult run = build.Bash("avr-gcc -mmcu=atmega328p '-DSVC_ROM=__attribute__((progmem))' -c svc_encode.c");
        Assert.Contains("svc_rom_needs_ROM_BYTE_too", run.Expect(1).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void On_AVR_a_matrix_of_32_KiB_builds_if_it_is_linear_and_is_otherwise_refused_by_name()
    {
        Shell.Require("avr-gcc");
        const string Compile = "avr-gcc -mmcu=atmega2560 -Os -Wall -Werror -c svc_*.c";
        using var linear = new FirmwareBuild(TestCodebooks.Linear(Mapping.Grouped(13, 2, 2), 64));
        linear.Bash(Compile).Expect(0);
        using var random = new FirmwareBuild(TestCodebooks.Random(Mapping.Grouped(13, 2, 2), 64));
        Assert.Contains(
            "32768 bytes, and avr-gcc allows 32767",
            random.Bash(Compile).Expect(1).Error,
            StringComparison.Ordinal
        );
    }

    // With GCC, the mismatch is caught even in a file that only defines a decoder variable.
    [Theory]
    [InlineData("gcc -O2", "15x24", "holder.c", "SVC_PARTIAL_SUMS=0")]
    [InlineData("gcc -O2 -flto", "15x24", "main.c", "SVC_PARTIAL_SUMS=0")]
    [InlineData("gcc -ffunction-sections -Wl,--gc-sections", "linear 15x128", "svc_decode.c", "SVC_WALSH_BYTES=64")]
    [InlineData("avr-gcc -mmcu=atmega328p -Os -flto", "15x24", "holder.c", "SVC_PARTIAL_SUMS=1")]
    [InlineData("clang -O2", "15x24", "main.c", "SVC_PARTIAL_SUMS=0")]
    [InlineData("clang", "linear 15x128", "svc_decode.c", "SVC_PARTIAL_SUMS=0")]
    public void Files_that_disagree_on_a_setting_do_not_link(string compiler, string shape, string file, string setting)
    {
        Shell.Require(compiler.Split(' ')[0]);
        using var build = new FirmwareBuild(FirmwareBuild.Shapes[shape]());
        build.Write("main.c", Caller);
        build.Write("holder.c", "#include \"svc_codec.h\"\nsvc_decoder decoder;\n");
        build.Bash($"{compiler} -c main.c holder.c svc_tables.c svc_decode.c && {compiler} *.o").Expect(0);
        RunResult mixed = build.Bash($"{compiler} -D{setting} -c {file} && {compiler} *.o").Expect(1);
        Assert.Matches("(?i)partial_sums", mixed.Error);
    }

    [Fact]
    public void Codecs_of_any_prefix_share_one_translation_unit()
    {
        Shell.Require("cc");
        using var work = new Workspace();
        string[] prefixes = ["run", "stage", "svc", "search", "board"];
        string[] shapes = ["15x24", "linear 15x128", "grouped 15x128", "linear, wide", "33 chips, wide"];
        string source =
            "int svce_board_read(void) { return -1; }\nvoid svce_board_write(unsigned char c) { (void)c; }\n";
        foreach ((string prefix, string shape) in prefixes.Zip(shapes))
        {
            foreach (GeneratedFile file in FirmwareFolder.Files(FirmwareBuild.Shapes[shape](), Prefix.Parse(prefix)))
            {
                work.Write(file.Path, System.Text.Encoding.UTF8.GetString(file.Bytes));
                if (Regex.IsMatch(file.Path, @"^\w+\.c$"))
                    source += $"#include \"{file.Path}\"\n";
            }

            source += $$"""
                static int {{prefix}}_works(void) {
                    int16_t y[{{prefix.ToUpperInvariant()}}_SAMPLES], h[sizeof y / 2];
                    {{prefix}}_decoder memory; {{prefix}}_decision result;
                    for (unsigned i = 0; i < sizeof y / 2; i++) h[i] = i % 2 ? 0 : 1000;
                    {{prefix}}_encode(21, y); {{prefix}}_decode_ml(&memory, y, h, &result);
                    return result.message == 21;
                }

                """;
        }

        string all = string.Join(" && ", prefixes.Select(prefix => $"{prefix}_works()"));
        work.Write("all.c", $"{source}int main(void) {{ return !({all}); }}\n");
        work.Bash("cc -std=c99 -Wall -Wextra -Wshadow -Werror all.c -o all && ./all").Expect(0);
    }

    [Fact]
    public void No_prefix_can_turn_one_of_our_names_into_another()
    {
        string[] names =
        [
            .. FirmwareFolder
                .Files(FirmwareBuild.Shapes["linear 15x128"](), Prefix.Default)
                .Where(file => Regex.IsMatch(file.Path, @"^svc_|^boards/.*\.[ch]$"))
                .Select(file =>
                    Regex.Replace(
                        System.Text.Encoding.UTF8.GetString(file.Bytes),
                        @"(?s)/\*.*?\*/|""[^""\n]*""|<\S+>",
                        ""
                    )
                )
                .SelectMany(code => Regex.Matches(code, @"(?<![\w.>])[A-Za-z]\w*").Select(name => name.Value))
                .Distinct(),
        ];
        ILookup<bool, string> byIsRenamed = names.ToLookup(name => Regex.IsMatch(name, "^(svc|SVC)_"));
        IEnumerable<string> clashes =
            from renamed in byIsRenamed[true]
            from kept in byIsRenamed[false]
            where kept.EndsWith(renamed[3..], StringComparison.Ordinal)
            select $"{kept} and {renamed}";
        Assert.Empty(clashes.ToArray());
    }
}
