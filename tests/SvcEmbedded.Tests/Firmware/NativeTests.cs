using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Firmware;

public class NativeTests
{
    private const string Sanitizers = "-O1 -fsanitize=address,undefined -fno-sanitize-recover=all";

    public static TheoryData<string> Shapes => [.. FirmwareBuild.Shapes.Keys];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void C_equals_the_model_at_every_stage_under_sanitizers(string shape)
    {
        Codebook book = FirmwareBuild.Shapes[shape]();
        using var build = new FirmwareBuild(book);
        VerificationResult result = TestHarness
            .Verify(
                book,
                build.Make(Sanitizers),
                count: 1000 * TestHarness.SoakFactor,
                seeded: 300 * TestHarness.SoakFactor
            )
            .Expect(Verdict.Pass);
        Assert.Equal(Names.All<Stage>(), TextReport.Stages(result, shown: true));
    }

    [Fact]
    public void C_equals_the_model_on_random_codebooks_with_and_without_partial_sums()
    {
        for (ulong seed = 0; seed < 12 + (ulong)TestHarness.SoakFactor; seed++)
        {
            Codebook book = TestCodebooks.Any(seed);
            using var build = new FirmwareBuild(book);
            TestHarness
                .Verify(book, build.Make(seed % 2 == 0 ? "-O0" : "-O0 -DSVC_PARTIAL_SUMS=0"), seeded: 100)
                .Expect(Verdict.Pass);
        }
    }

    [Theory]
    [InlineData("clang", "")]
    [InlineData("arm-none-eabi-gcc", "-mcpu=cortex-m0")]
    [InlineData("avr-gcc", "-mmcu=atmega328p")]
    public void Every_shape_compiles_without_a_warning(string compiler, string cpu)
    {
        foreach (Func<Codebook> shape in FirmwareBuild.Shapes.Values)
        {
            using var build = new FirmwareBuild(shape());
            string command =
                "-std=c99 -Wall -Wextra -Wconversion -Wshadow -Wundef -pedantic -Werror -ffreestanding "
                + $"-fsyntax-only {cpu} svc_tables.c svc_encode.c svc_decode.c svc_dut.c svc_agent.c";
            Assert.Empty(build.Run(compiler, command.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Error);
        }
    }

    // Some warnings come only from the optimiser.
    [Theory]
    [InlineData("31 chips, truncating")]
    [InlineData("grouped 15x128")]
    [InlineData("linear 18x1024")]
    [InlineData("linear, wide")]
    public void An_optimised_build_is_free_of_warnings_and_bit_exact(string shape)
    {
        Codebook book = FirmwareBuild.Shapes[shape]();
        using var build = new FirmwareBuild(book);
        foreach (string level in (string[])["-O3", "-Os"])
            TestHarness.Verify(book, build.Make(level)).Expect(Verdict.Pass);
    }

    [Theory]
    [InlineData("25x65", "-O2")]
    [InlineData("grouped 25x512", "-Os")]
    [InlineData("linear 18x1024", "-O3")]
    public void On_a_Cortex_M0_it_needs_no_library_and_the_codec_has_no_state(string shape, string level)
    {
        using var build = new FirmwareBuild(FirmwareBuild.Shapes[shape]());
        build.Run(
            "arm-none-eabi-gcc",
            "-mcpu=cortex-m0",
            level,
            "-ffreestanding",
            "-nostdlib",
            "-r",
            "svc_tables.c",
            "svc_encode.c",
            "svc_decode.c",
            "-o",
            "codec.o"
        );
        Assert.DoesNotMatch(" [UbBdDC] ", build.Run("arm-none-eabi-nm", "codec.o").Output);
    }

    [Fact]
    public void A_transmit_only_build_has_no_decoder_and_is_reported_as_such()
    {
        Codebook book = TestCodebooks.Colex(8, 15);
        using var build = new FirmwareBuild(book);
        VerificationResult result = TestHarness
            .Verify(book, build.Make(Sanitizers, "TRANSMIT_ONLY=1"), seeded: 50)
            .Expect(Verdict.Pass);
        Assert.Equal([Operation.Encode, Operation.Fifo, Operation.Packet], result.Tested);
        Assert.InRange(result.Answered, 256 + 256 + 50, 2 * (256 + 256));
        Assert.Contains(TextReport.Details(result), line => line.StartsWith("NOT tested", StringComparison.Ordinal));
        Assert.DoesNotContain("svc_decode", build.Run("nm", "svc-agent").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_receiver_that_shows_only_its_decision_is_tested_on_that()
    {
        Codebook book = TestCodebooks.Colex(8, 15);
        using var build = new FirmwareBuild(book);
        build.Replace(FirmwareBuild.Operations, "1u << SVC_OP_ML");
        build.Replace("(1u << SVC_STAGES) - 1u", "1u << SVC_STAGE_MESSAGE | 1u << SVC_STAGE_METRIC");
        Assert.Equal(
            ["message", "metric"],
            TextReport.Stages(TestHarness.Verify(book, build.Make(), seeded: 50).Expect(Verdict.Pass), shown: true)
        );

        byte[] column = book.Matrix.Column(9).ToArray();
        build.Replace($"0x{column[1]:x2}, /* 9 */", $"0x{column[1] ^ 4:x2}, /* 9 */");
        Assert.Equal([(10, 9)], TestHarness.Verify(book, build.Make()).Expect(Verdict.Mismatch).WrongRomBits);
    }

    [Fact]
    public void Two_codebooks_link_into_one_C_plus_plus_program()
    {
        Shell.Require("cc", "c++");
        using var work = new Workspace();
        foreach (
            (string prefix, Codebook book) in new[]
            {
                ("up", TestCodebooks.Colex(8, 15)),
                ("down", TestCodebooks.Random(Mapping.Grouped(6, 1, 2), 20)),
            }
        )
        {
            foreach (GeneratedFile file in FirmwareFolder.Files(book, Prefix.Parse(prefix)))
                work.Write(file.Path, System.Text.Encoding.UTF8.GetString(file.Bytes));
        }

        work.Write(
            "main.cpp",
            """
            #include <cstdio>
            #include "down_codec.h"
            #include "up_codec.h"
            extern "C" int svce_board_read(void) { return -1; }
            extern "C" void svce_board_write(uint8_t) {}
            int main() {
                int16_t x[DOWN_SAMPLES], h[DOWN_SAMPLES];
                for (unsigned i = 0; i < DOWN_SAMPLES; i++) h[i] = i % 2 ? 0 : 1000;
                up_decoder up; up_decision one;
                down_decoder down; down_decision two;
                up_encode(201, x); up_decode_ml(&up, x, h, &one);
                down_encode(45, x); down_decode_mmp(&down, x, h, &two);
                std::printf("%d %d", one.message, two.message);
            }
            """
        );
        Assert.Equal(
            "201 45",
            work.Bash(
                    "cc -c {up,down}_{tables,encode,decode,dut,agent}.c "
                        + "&& c++ -Wall -Wextra -Werror main.cpp *.o -o both && ./both"
                )
                .Expect(0)
                .Output
        );
    }
}
