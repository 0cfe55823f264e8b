using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Footprint;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Tests.Firmware;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>The C packet sender against the model, with and without planted mistakes.</summary>
public class PacketFirmwareTests
{
    private const string TransmitOnly = "TRANSMIT_ONLY=1";
    private const string Start = "~(network * SVC_PACKET_STRIDE);";
    private const string Finish = "svc_precode_until(fifo, end);";

    private static readonly Dictionary<string, (string Right, string Wrong)> Mistakes = new()
    {
        ["another polynomial"] = ("0x1021u", "0x8005u"),
        ["the seed is not inverted"] = (Start, "network * SVC_PACKET_STRIDE;"),
        ["the network's top bit is lost"] = (Start, "~((network & 0x7FFFu) * SVC_PACKET_STRIDE);"),
        ["network 0 is special"] = (Start, "network ? ~(network * SVC_PACKET_STRIDE) : 0u;"),
        ["the CRC's bytes are swapped"] = ("(uint16_t)crc;", "(uint16_t)(crc << 8 | (crc >> 8 & 0xFFu));"),
        ["one entry of a CRC table is wrong"] = (
            "crc ^= (unsigned)payload[n] << 8;",
            "crc ^= (unsigned)payload[n] << 8; crc ^= (crc >> 8 & 0xFFu) == 0xC7u;"
        ),
        ["a zero byte ends the payload"] = ("n < bytes; n++", "n < bytes && payload[n] != 0; n++"),
        ["the padding is ones"] = ("packet->crc : 0u", "packet->crc : 0xFFu"),
        ["a whole word of padding is added"] = ("packet->bit < 8u *", "packet->bit <= 8u *"),
        ["the position is counted from -1"] = ("packet->offset = 0;", "packet->offset = 0x61C9u;"),
        ["the half is rounded down"] = ("SVC_HALF_BITS ((SVC_BITS + 1) / 2)", "SVC_HALF_BITS (SVC_BITS / 2)"),
        ["the bit position has 8 bits"] = ("packet->bit / 8u + n", "(uint8_t)packet->bit / 8u + n"),
        ["32 bytes are refused"] = ("bytes <= SVC_PACKET_MAX_BYTES", "bytes < SVC_PACKET_MAX_BYTES"),
        ["33 bytes are accepted"] = ("bytes <= SVC_PACKET_MAX_BYTES", "bytes <= SVC_PACKET_MAX_BYTES + 1u"),
        ["0 bytes are accepted"] = ("bytes != 0 &&", ""),
        ["the signs before a codeword are lost"] = ("used != 0 ? bits[0] : 0u", "0u"),
        ["the buffer is taken to be clear"] = ("used != 0 ? bits[0] : 0u", "bits[0]"),
        ["a codeword's last signs are lost"] = (
            "bits[SVC_PACKED_BYTES] = (uint8_t)carry;",
            "bits[SVC_PACKED_BYTES] = 0;"
        ),
        ["the last byte is not cleared"] = ("*end++ = 0;", "end++;"),
        ["the length is wrong"] = ("(size_t)(end - fifo);", "(size_t)(end - fifo - 1);"),
        ["a byte too many is written"] = (Finish, Finish + " *end = 0;"),
        ["a byte before the buffer is written"] = (Finish, Finish + " fifo[-1] = 0xFF;"),
        ["the CRC is stored after the payload"] = (
            Finish,
            Finish + " ((uint8_t *)payload)[bytes] = (uint8_t)packet.crc;"
        ),
        ["the signs in the last byte are kept for the next call"] = ("unsigned used = 0;", "static unsigned used;"),
        ["the seed is kept while the network's low byte is the same"] = (
            "unsigned n, bit, crc = " + Start,
            "static uint16_t last; unsigned n, bit, crc; if ((uint8_t)last != (uint8_t)network || !(uint8_t)last) "
                + "last = network; crc = ~(last * SVC_PACKET_STRIDE);"
        ),
    };

    /// <summary>A codeword ends at each place within a byte, and may be shorter than one.</summary>
    public static TheoryData<int, int> Shapes =>
        TestHarness.SoakFactor > 1
            ? [.. from bits in Enumerable.Range(1, 16) from chips in Enumerable.Range(13, 8) select (bits, chips)]
            : [(1, 1), (1, 256), (2, 3), (5, 6), (8, 15), (9, 16), (13, 17), (15, 18), (16, 48)];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void C_equals_the_model_and_the_vectors_expose_every_ROM_bit(int bits, int chips)
    {
        Codebook book =
            chips == 1 ? FifoBuilds.BookOf("-+")
            : bits % 2 == 0 && bits > 2 ? TestCodebooks.Linear(Mapping.Grouped(bits, bits / 2, bits / 2 - 1), chips)
            : TestCodebooks.Colex(bits, chips);
        using var build = new FirmwareBuild(book);
        VerificationResult result = Verify(book, build.Make("-O0", TransmitOnly)).Expect(Verdict.Pass);
        Assert.Equal(chips * book.Mapping.Columns, result.Tallies[Operation.Packet].Rom!.Exposed);
    }

    [Fact]
    public void Each_planted_mistake_is_caught_and_not_blamed_on_the_ROM()
    {
        Codebook book = TestCodebooks.Colex(11, 15);
        using var build = new FirmwareBuild(book);
        string original = build.Read("svc_encode.c");

        // Only svc_encode.c changes, so the rest is compiled once.
        build.Bash("cc -DSVC_TRANSMIT_ONLY -I. -c svc_{tables,dut,agent}.c boards/host/board.c").Expect(0);
        Target agent = TargetKinds.Parse($"exec:'{build.Root}/svc-agent'", book);
        foreach ((string name, (string right, string wrong)) in Mistakes)
        {
            build.Write("svc_encode.c", original);
            build.Replace(right, wrong);
            build.Bash("cc svc_encode.c *.o -o svc-agent").Expect(0);
            VerificationResult result = Verify(book, agent);
            Assert.True(result.Verdict == Verdict.Mismatch, name);
            Assert.Empty(result.WrongRomBits);
            if (name == "a byte too many is written")
                Assert.Contains(TextReport.Details(result), line =>
                    line.Contains("outside its buffer", StringComparison.Ordinal)
                );
        }
    }

    [Fact]
    public void A_mistake_that_needs_a_16_bit_int_is_caught_on_the_AVR()
    {
        Shell.Require("avr-gcc", "qemu-system-avr");
        Codebook book = TestCodebooks.Colex(11, 13);
        using var build = new FirmwareBuild(book);
        build.Write("Makefile", $"{TransmitOnly}\n{build.Read("Makefile")}");
        build.Replace("uint32_t window = 0;", "unsigned window = 0;");
        Verify(book, build.Make()).Expect(Verdict.Pass);

        CancellationToken cancel = TestContext.Current.CancellationToken;
        TestVector packet = new VectorMaker(book).Run(PacketVectors.Numbered("one", 1));
        Target avr = TargetKinds.Parse("qemu:avr", book, build.Root);
        Verifier
            .Verify(book, avr, TestHarness.GenerousTimeouts, new TestPlan(VectorSource.Of([packet])), cancel: cancel)
            .Expect(Verdict.Mismatch);
    }

    [Fact]
    public void The_sender_stays_within_buffers_of_the_exact_size()
    {
        using var build = new FirmwareBuild(TestCodebooks.Colex(7, 13));
        build.Write(
            "main.c",
            """
            #include <stdlib.h>
            #include "svc_codec.h"
            int main(void) {
                for (size_t bytes = 1; bytes <= 32; bytes++) {
                    uint8_t *payload = calloc(bytes, 1), *fifo = malloc(SVC_PACKET_FIFO_BYTES(bytes));
                    uint16_t *messages = malloc(2 * SVC_PACKET_MESSAGES(bytes));
                    if (svc_encode_packet_fifo(payload, bytes, 65535, fifo) != SVC_PACKET_FIFO_BYTES(bytes)) return 1;
                    if (svc_packet_messages(payload, bytes, 65535, messages) != (8 * bytes + 22) / 7) return 2;
                    free(payload), free(fifo), free(messages);
                }
                return 0;
            }
            """
        );
        build
            .Bash(
                "cc -fsanitize=address,undefined -fno-sanitize-recover=all main.c svc_{tables,encode}.c -o main; ./main"
            )
            .Expect(0);
    }

    [Fact]
    public void The_golden_vectors_pass_and_only_naming_packet_insists_on_it()
    {
        using var work = new Workspace();
        string[] verify = ["verify", Repository.Golden("grouped-v1.json"), "--target"];
        work.Svce([.. verify, "loopback", "--vectors", Repository.Golden("vectors-v3.json"), "--require", "packet"])
            .Expect(0);
        work.Svce([.. verify, "loopback:no-packet", "--require", "all,fifo"]).Expect(0);
        RunResult refused = work.Svce([.. verify, "loopback:no-packet", "--require", "all,packet"]).Expect(3);
        Assert.Contains("packet is required", refused.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_senders_stack_does_not_grow_with_the_payload()
    {
        var board = Board.Find("cortex-m0");
        Shell.Require(FootprintProfiler.RequiredTools(board));
        ResourceUsage Measure(int bytes)
        {
            using var profiler = new FootprintProfiler(TestCodebooks.Colex(16, 13), board, "-O2")
            {
                PacketBytes = bytes,
            };
            return profiler.Measure(CodecFunction.EncodePacketFifo, TestContext.Current.CancellationToken);
        }

        (ResourceUsage shortest, ResourceUsage longest) = (Measure(1), Measure(32));
        Assert.Equal((shortest.StackBytes, 0), (longest.StackBytes, longest.RamBytes));
        Assert.InRange(longest.StackBytes, 1, 128);
        Assert.InRange(
            longest.Bound.Instructions,
            5 * shortest.Bound.Instructions,
            2 * longest.MaxObserved.Instructions
        );
    }

    private static VerificationResult Verify(Codebook book, Target target) =>
        FifoBuilds.Verify(book, target, operation: Operation.Packet);
}
