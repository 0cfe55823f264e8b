using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Tests.Firmware;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Harness;

public class MessageCoverageTests
{
    private static readonly Codebook NineBits = TestHarness.Shared(TestCodebooks.Colex(9, 12));

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public void A_message_is_possible_exactly_if_some_block_decodes_to_it()
    {
        // So few chips give equal, opposite and rotated columns, and every block of five levels can be tried.
        int impossible = 0;
        foreach (Mapping mapping in (Mapping[])[Mapping.Colex(3), Mapping.Grouped(4, 2, 2), Mapping.Grouped(3, 1, 1)])
        {
            Codebook book = TestCodebooks.Random(mapping, 3, profile: new() { MmpBreadth = 1 });
            foreach (DecoderType kind in Enum.GetValues<DecoderType>())
            {
                static short Level(int block, int site) => (short)((block / (int)Math.Pow(5, site) % 5) - 2);
                IEnumerable<Stimulus> blocks =
                    from block in Enumerable.Range(0, (int)Math.Pow(5, 6))
                    let y = Enumerable.Range(0, 6).Select(site => Level(block, site)).ToArray()
                    select Stimulus.Decode("", kind, y, [1, 0, 1, 0, 1, 0]);
                int[] given = [.. Answers(book, new VectorMaker(book).RunAll(blocks)).Distinct().Order()];
                Assert.Equal(
                    given,
                    Enumerable.Range(0, mapping.Messages).Where(new MessageCoverage(book, kind).IsMissed)
                );
                impossible += mapping.Messages - given.Length;
            }
        }

        Assert.NotEqual(0, impossible);
    }

    [Fact]
    public void At_13_bits_ml_gives_every_message()
    {
        Codebook book = TestCodebooks.Colex(13, 14);
        VectorSource source = VectorSet.ForOperations(book, [Operation.Ml], count: 0, seed: 1, Cancel);
        Assert.Equal(1 << 13, Answers(book, source.Vectors).Distinct().Count());
    }

    [Theory]
    [InlineData(9, "message < best->message) {", "message < best->message) if (message != 321) {")]
    [InlineData(14, "for (b = first + 1u; b <", "for (b = first + 1u + (first == 128u); b <")]
    public void A_blind_decoder_that_loses_one_message_fails(int bits, string original, string mutated)
    {
        Codebook book = TestCodebooks.Colex(bits, 20);
        using var build = new FirmwareBuild(book);
        build.Replace(original, mutated);
        build.Replace(FirmwareBuild.Operations, "1u << SVC_OP_BLIND");
        build.ShowOnlyResults();
        TestHarness.Verify(book, build.Make("-O1"), count: 0).Expect(Verdict.Mismatch);
    }

    [Fact]
    public void Missed_messages_are_reported_and_are_sent_if_required()
    {
        VerificationResult edges = Verify(TestPlan.Standard(NineBits, count: 0, seed: 1, Cancel), "all");
        Assert.Contains(
            "NOT proved that each message",
            Assert.Single(CoverageGaps.Of(edges.Expect(Verdict.Pass))),
            StringComparison.Ordinal
        );

        VerificationResult all = Verify(TestPlan.Standard(NineBits, count: 0, seed: 1, Cancel), "messages");
        Assert.Empty(CoverageGaps.Of(all.Expect(Verdict.Pass)));
        Assert.Equal(512, (int)JsonReport.Of(all)["operations"]!["ml"]!["messagesDecoded"]!);

        var stored = new TestPlan(VectorSet.For(NineBits, OperationSpec.All, VisibleStages.Everything, 0, 1, Cancel));
        Assert.Contains(
            "messages is required",
            Verify(stored, "messages").Expect(Verdict.Error).Error,
            StringComparison.Ordinal
        );
    }

    private static VerificationResult Verify(TestPlan plan, string required) =>
        Verifier.Verify(
            NineBits,
            TargetKinds.Parse("loopback", NineBits),
            new(),
            plan with
            {
                Required = Requirements.Parse([required]),
            },
            cancel: Cancel
        );

    private static IEnumerable<int> Answers(Codebook book, IEnumerable<TestVector> vectors)
    {
        var layout = new StageLayout(book);
        return vectors.Select(vector => layout.Slot(vector.Input.Operation, Stage.Message).Slice(vector.Outputs)[0]);
    }
}
