using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Footprint;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Tests.Firmware;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>svc_encode_fifo against the model, with and without planted mistakes.</summary>
public class FifoFirmwareTests
{
    private const string TransmitOnly = "TRANSMIT_ONLY=1";

    private static readonly string[] Kinds = ["colex", "grouped", "linear"];

    private static readonly Dictionary<string, (string Right, string Wrong)> Mistakes = new()
    {
        ["the tones are swapped"] = ("SVC_STEADY_TONES 0x55u", "SVC_STEADY_TONES 0xAAu"),
        ["the nibbles are swapped"] = ("first << 4 | second", "second << 4 | first"),
        ["one table entry is wrong"] = ("{0, 8, 4,", "{1, 8, 4,"),
        ["there are 3 guard bits"] = ("(unsigned)*fifo << 5", "(unsigned)*fifo << 4"),
        ["the last byte is not precoded"] = ("fifo + SVC_FIFO_BYTES)", "fifo + SVC_PACKED_BYTES)"),
        ["one byte too many is written"] = ("fifo + SVC_FIFO_BYTES)", "fifo + SVC_FIFO_BYTES + 1)"),
        ["the last byte is not cleared"] = ("fifo[SVC_PACKED_BYTES] = 0;", ""),
        ["a trailing guard sign is negative"] = ("fifo[SVC_PACKED_BYTES] = 0;", "fifo[SVC_PACKED_BYTES] = 8;"),
        ["the last message is wrong"] = (
            "svc_encode_bits(message, fifo);",
            "svc_encode_bits((uint16_t)(message % (SVC_MESSAGES - 1u)), fifo);"
        ),
        ["no sign is carried between bytes"] = ("signs = signs >> 8 |", "signs = (signs >> 8 & 0x1Eu) |"),
    };

    public static TheoryData<int> Lengths =>
        TestHarness.SoakFactor > 1 ? [.. Enumerable.Range(1, 256)] : [1, 2, 3, 4, 5, 255, 256];

    [Theory]
    [MemberData(nameof(Lengths))]
    public void C_equals_the_model_at_each_length(int chips)
    {
        Codebook book = FifoBuilds.Book(Kinds[chips % Kinds.Length], chips);
        using var build = new FirmwareBuild(book);
        FifoBuilds.Verify(book, build.Make("-O0", TransmitOnly), seeded: 20).Expect(Verdict.Pass);
    }

    [Theory]
    [InlineData("colex", 1)]
    [InlineData("grouped", 7)]
    [InlineData("linear", 25)]
    [InlineData("colex", 256)]
    public void Each_planted_mistake_is_caught_and_not_blamed_on_the_ROM(string kind, int chips)
    {
        Codebook book = FifoBuilds.Book(kind, chips);
        using var build = new FirmwareBuild(book);
        string original = build.Read("svc_encode.c");

        // Only svc_encode.c changes, so the rest is compiled once.
        build.Bash("cc -DSVC_TRANSMIT_ONLY -I. -c svc_{tables,dut,agent}.c boards/host/board.c").Expect(0);
        Target agent = TargetKinds.Parse($"exec:'{build.Root}/svc-agent'", book);
        foreach ((string name, (string right, string wrong)) in Mistakes)
        {
            // A codeword of one chip ends within the first byte, so only + signs are carried.
            if (chips == 1 && name == "no sign is carried between bytes")
                continue;
            build.Write("svc_encode.c", original);
            build.Replace(right, wrong);
            build.Bash("cc svc_encode.c *.o -o svc-agent").Expect(0);
            VerificationResult result = FifoBuilds.Verify(book, agent);
            Assert.True(result.Verdict == Verdict.Mismatch, name);
            Assert.Equal(Stage.Fifo, result.FirstMismatches[0].Slot.Stage);
            Assert.Empty(result.WrongRomBits);
        }
    }

    [Fact]
    public void The_standard_vectors_catch_an_overrun_and_the_report_explains_the_zero()
    {
        Codebook book = FifoBuilds.Book("colex", 8);
        using var build = new FirmwareBuild(book);
        (string right, string wrong) = Mistakes["one byte too many is written"];
        build.Replace(right, wrong);
        VerificationResult result = TestHarness.Verify(book, build.Make(), count: 0).Expect(Verdict.Mismatch);
        Assert.Contains(TextReport.Details(result), line => line.Contains("writes past", StringComparison.Ordinal));
    }

    // Each of these is right with a 32-bit int and one address space.
    [Theory]
    [InlineData("SVC_ROM_BYTE(svc_reversed_nibbles + (changes & 0x0Fu))", "svc_reversed_nibbles[changes & 0x0Fu]")]
    [InlineData("(unsigned)*fifo << 5", "(unsigned)*fifo << 13 >> 8")]
    public void A_mistake_that_shows_only_on_the_AVR_is_caught_there(string right, string wrong)
    {
        Shell.Require("avr-gcc", "qemu-system-avr");
        Codebook book = FifoBuilds.Book("grouped", 15);
        using var build = new FirmwareBuild(book);
        build.Replace(right, wrong);
        FifoBuilds.Verify(book, build.Make("-O0", TransmitOnly)).Expect(Verdict.Pass);
        build.Write("Makefile", $"{TransmitOnly}\n{build.Read("Makefile")}");
        FifoBuilds.Verify(book, TargetKinds.Parse("qemu:avr", book, build.Root)).Expect(Verdict.Mismatch);
    }

    [Fact]
    public void At_25_chips_the_precoder_takes_at_most_200_Cortex_M0_instructions()
    {
        var board = Board.Find("cortex-m0");
        Shell.Require(FootprintProfiler.RequiredTools(board));
        using var profiler = new FootprintProfiler(TestCodebooks.Colex(11, 25), board, "-O2");
        long Worst(CodecFunction function) =>
            profiler.Measure(function, TestContext.Current.CancellationToken).Bound.Instructions;
        Assert.InRange(Worst(CodecFunction.EncodeFifo) - Worst(CodecFunction.EncodeBits), 1, 200);
    }

    [Fact]
    public void Footprint_leaves_the_function_out_of_a_released_codec()
    {
        var board = Board.Find("cortex-m0");
        Shell.Require(FootprintProfiler.RequiredTools(board));
        Codebook book = TestCodebooks.Colex(4, 8);
        using var build = new FirmwareBuild(book);
        build.Write("svc_codec.h", File.ReadAllText(Repository.Golden("c-v1/codec/svc_codec.h")));
        using var profiler = new FootprintProfiler(
            book,
            board,
            "-O2",
            new FirmwareSources(build.Root, IsLibrary: false)
        );
        Assert.True(profiler.Has(CodecFunction.Encode));
        Assert.False(profiler.Has(CodecFunction.EncodeFifo));
    }
}
