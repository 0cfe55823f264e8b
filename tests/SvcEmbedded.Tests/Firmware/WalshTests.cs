using System.Globalization;
using System.Text.RegularExpressions;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>The C codec on linear matrices, and the tables that it links.</summary>
public class WalshTests
{
    private const string Sanitizers = "-O0 -fsanitize=address,undefined -fno-sanitize-recover=all";

    [Fact]
    public void C_equals_the_model_on_random_linear_codebooks_at_any_batch_size()
    {
        for (ulong seed = 0; seed < 14 + (2 * (ulong)TestHarness.SoakFactor); seed++)
        {
            var random = new SeededRandom(seed, stream: 3);
            int bits = 1 + random.Next(10);
            int iBits = random.Next(Math.Min(bits, 6) + 1);
            var mapping = Mapping.Grouped(bits, iBits, random.Next(Math.Min(bits - iBits, 6) + 1));
            var profile = new Profile { SoftBits = 2 + random.Next(15), MmpBreadth = 1 + random.Next(16) };
            Codebook book = TestCodebooks.Linear(mapping, chips: bits + random.Next(30), seed, profile);
            using var build = new FirmwareBuild(book);
            Target agent = build.Make($"{Sanitizers} -DSVC_WALSH_BYTES={16 << random.Next(10)}");
            TestHarness.VerifySubset(book, agent, count: 30, seeded: 30).Expect(Verdict.Pass);
        }
    }

    [Fact]
    public void Svc_correlation_gives_either_rail_of_any_column_in_any_batch()
    {
        using var build = new FirmwareBuild(TestCodebooks.Linear(Mapping.Grouped(7, 2, 1), 19));
        build.Write(
            "main.c",
            """
            #include "svc_codec.h"
            int main(void) {
                int16_t y[SVC_SAMPLES], h[SVC_SAMPLES];
                svc_decoder decoder; svc_decision decision; unsigned i, column;
                for (i = 0; i < SVC_SAMPLES; i++) { y[i] = (int16_t)(i * i * 37 % 201 - 100); h[i] = i % 2 == 0; }
                svc_decode_ml(&decoder, y, h, &decision);
                for (column = 0; column < 2 * SVC_COLUMNS; column++) {
                    long sum = 0;
                    for (i = 0; i < SVC_CHIPS; i++) {
                        int bit = svc_matrix[column / 2 * SVC_COLUMN_BYTES + i / 8] >> i % 8 & 1;
                        sum += (1 - 2 * bit) * y[2 * i + column % 2];
                    }
                    if (sum != svc_correlation(&decoder, column / 2, column % 2)) return 1;
                }
                return 0;
            }
            """
        );
        build.Bash("cc -DSVC_WALSH_BYTES=64 main.c svc_tables.c svc_decode.c -o main && ./main").Expect(0);
    }

    // With SVC_WALSH_BYTES=0 the decoder reads svc_matrix; the other builds read svc_checks. All but SVC_NO_MATRIX link
    // both tables.
    [Theory]
    [InlineData("")]
    [InlineData("-DSVC_NO_MATRIX")]
    [InlineData("-DSVC_WALSH_BYTES=0")]
    [InlineData("-DSVC_TRANSMIT_ONLY")]
    public void Every_bit_of_every_linked_table_is_verified(string define)
    {
        Codebook book = TestCodebooks.Linear(Mapping.Grouped(3, 1, 1), 3);
        using var build = new FirmwareBuild(book);
        bool hasMatrix = define != "-DSVC_NO_MATRIX";

        // One build serves for every bit: the tables are made writable, and at start-up the agent flips the bit whose
        // index is in a file.
        build.Bash("sed -i 's/const uint8_t/uint8_t/' svc_tables.[ch]").Expect(0);
        build.Write(
            "boards/host/flip.c",
            $$"""
            #include <stdio.h>
            #include "svc_tables.h"
            __attribute__((constructor)) static void flip(void) {
                FILE *file = fopen("{{build.Root}}/bit", "r");
                unsigned bit;
                if (file && fscanf(file, "%u", &bit) == 1) {
                    uint8_t *byte = svc_checks + bit / 8 % sizeof svc_checks;
                    {{(hasMatrix ? "if (bit / 8 >= sizeof svc_checks) byte = svc_matrix + (byte - svc_checks);" : "")}}
                    *byte = (uint8_t)(*byte ^ 1u << bit % 8);
                }
            }
            """
        );
        Target agent = build.Make($"-O0 {define}", define == "-DSVC_TRANSMIT_ONLY" ? ["TRANSMIT_ONLY=1"] : []);
        TestHarness.Verify(book, agent, count: 0).Expect(Verdict.Pass);
        int bytes = (4 * book.Chips) + (hasMatrix ? book.Matrix.Packed.Length : 0);

        // The transmitter's vectors alone are enough.
        CancellationToken cancel = TestContext.Current.CancellationToken;
        var plan = new TestPlan(VectorSet.ForOperations(book, [Operation.Encode], count: 0, seed: 1, cancel));
        for (int bit = 0; bit < 8 * bytes; bit++)
        {
            build.Write("bit", bit.ToString(CultureInfo.InvariantCulture));
            Verifier.Verify(book, agent, TestHarness.GenerousTimeouts, plan, cancel: cancel).Expect(Verdict.Mismatch);
        }
    }

    [Fact]
    public void A_wrong_check_shows_in_the_correlations_of_a_device_that_only_decodes()
    {
        Codebook book = FirmwareBuild.Shapes["linear 18x1024"]();
        using var build = new FirmwareBuild(book);
        build.Replace(FirmwareBuild.Operations, "1u << SVC_OP_ML");
        string last = Regex.Match(build.Read("svc_tables.c"), @"0x\w\w(?=, /\* chip 9 )").Value;
        build.Replace($"{last}, /* chip 9 */", $"{last} ^ 1,");
        VerificationResult result = TestHarness.Verify(book, build.Make(), count: 0).Expect(Verdict.Mismatch);
        Assert.Equal(Stage.Correlation, result.FirstMismatches[0].Slot.Stage);
    }

    [Theory]
    [InlineData("cortex-m0", "arm-none-eabi-")]
    [InlineData("avr", "avr-")]
    public void A_board_links_the_checks_and_not_the_matrix(string board, string toolchain)
    {
        Shell.Require(toolchain + "gcc");
        using var build = new FirmwareBuild(FirmwareBuild.Shapes["linear 15x128"]());
        build.Run("make", $"BOARD={board}", "CFLAGS=-O2 -Werror");
        string symbols = build.Run(toolchain + "nm", $"svc-agent-{board}.elf").Output;
        Assert.Contains("svc_checks", symbols, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"svc_matrix\b", symbols);
    }

    [Fact]
    public void The_NR_benchmark_finds_the_best_codeword()
    {
        using var build = new FirmwareBuild(TestCodebooks.Linear(Mapping.Grouped(11, 3, 3), 25));
        build.Write("svc_decode.c", File.ReadAllText(Repository.PathOf("benchmarks/nr_walsh.c")));
        build.Write(
            "main.c",
            """
            #include <stdio.h>
            #include "svc_codec.h"
            int main(void) {
                int16_t y[SVC_SAMPLES], h[SVC_SAMPLES];
                svc_decoder decoder; svc_decision decision; unsigned i;
                for (;;) {
                    for (i = 0; i < SVC_SAMPLES; i++) { h[i] = i % 2 == 0; if (scanf("%hd", y + i) != 1) return 0; }
                    svc_decode_ml(&decoder, y, h, &decision);
                    printf("%d %d\n", decision.message, (int)decision.metric);
                }
            }
            """
        );
        var random = new SeededRandom(1);
        int[][] codewords = [.. Enumerable.Range(0, 2048).Select(message => NrCode.Codeword(message, 25))];
        int[] Block(int n) =>
            [.. codewords[random.Next(2048)].Select(sign => n % 2 == 0 ? 127 * sign : random.Next(255) - 127)];
        int[][] blocks = [.. Enumerable.Range(0, 200).Select(Block)];
        build.Write("blocks", string.Join(' ', blocks.SelectMany(block => block)));
        string output = build.Bash("cc -O1 main.c svc_decode.c -o main && ./main <blocks").Expect(0).Output;

        string[] lines = output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(blocks.Length, lines.Length);
        foreach ((int[] block, string line) in blocks.Zip(lines))
        {
            int[] metrics = [.. codewords.Select(signs => signs.Zip(block, (sign, value) => sign * value).Sum())];
            int[] decision = [.. line.Split(' ').Select(word => int.Parse(word, CultureInfo.InvariantCulture))];
            Assert.Equal((metrics.Max(), metrics.Max()), (metrics[decision[0]], decision[1]));
        }
    }
}
