using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Harness.Simulated;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Harness;

/// <summary>Devices whose frames are well formed, but have the wrong contents.</summary>
public class RogueDeviceTests
{
    private const int HelloReply = Frame.HelloType | Frame.ReplyBit;

    private static readonly Codebook Book = TestCodebooks.Colex(5, 12);
    private static readonly Hello ValidHello = SimulatedDevice.MakeHello(Book, lacks: [], window: 500);

    [Fact]
    public void Another_codebook_is_a_mismatch_before_any_vector()
    {
        VerificationResult result = Verify(ValidHello with { Fingerprint = "00000000000000ff" })
            .Expect(Verdict.Mismatch);
        Assert.Equal(
            (0, $"the device holds codebook 00000000000000ff, not {Book.Fingerprint}"),
            (result.Answered, result.Failure)
        );
    }

    [Fact]
    public void A_device_that_offers_nothing_does_not_pass() =>
        ExpectError(Verify(ValidHello with { Types = 0 }), "none of the vectors");

    [Fact]
    public void A_device_that_hides_its_results_does_not_pass() =>
        ExpectError(Verify(ValidHello with { Stages = 1 }), "without the stage");

    [Fact]
    public void A_later_protocol_version_is_named() =>
        ExpectError(
            Verify(ValidHello, reply => [reply with { Payload = [2, .. reply.Payload[1..]] }]),
            "protocol version 2"
        );

    [Fact]
    public void A_longer_hello_is_accepted() =>
        Verify(ValidHello, reply =>
                [reply.Type == HelloReply ? reply with { Payload = [.. reply.Payload, 1, 2] } : reply]
            )
            .Expect(Verdict.Pass);

    [Fact]
    public void A_wrong_CRC_is_told_from_noise()
    {
        var link = new ScriptedLink(new SimulatedDevice(Book, ValidHello), reply => [reply])
        {
            Damage = wire => [.. wire[..^1], 0, Frame.Flag],
        };
        ExpectError(
            TestHarness.Verify(Book, new Target("rogue", (_, _) => link), settings: new LinkSettings()),
            "fail their CRC"
        );
    }

    [Fact]
    public void A_short_reply_is_an_error_and_not_a_mismatch() =>
        ExpectError(
            Verify(ValidHello, reply =>
                [reply.Type == HelloReply ? reply : reply with { Payload = reply.Payload[..^1] }]
            ),
            "breaks the protocol"
        );

    [Fact]
    public void Right_answers_from_another_run_do_not_count() =>
        ExpectError(
            Verify(ValidHello, reply => [reply.Type == HelloReply ? reply : reply with { Nonce = reply.Nonce + 1 }]),
            "did not answer vector 0"
        );

    [Fact]
    public void One_answer_repeated_does_not_stand_for_the_rest()
    {
        Frame? first = null;
        Assert.Equal(
            1,
            Verify(ValidHello, reply => [reply.Type == HelloReply ? reply : first ??= reply])
                .Expect(Verdict.Error)
                .Answered
        );
    }

    [Fact]
    public void One_vector_that_is_never_answered_is_named()
    {
        byte[] seventh = new Payloads(Book, ValidHello).Reply(new VectorMaker(Book).Run(Stimulus.Encode("", 7)));
        ExpectError(Verify(ValidHello, reply => reply.Payload.SequenceEqual(seventh) ? [] : [reply]), "vector 7 ");
    }

    [Fact]
    public void A_wrong_answer_that_comes_late_counts_though_the_retry_was_right()
    {
        Frame? held = null;
        VerificationResult result = Verify(ValidHello, reply => reply.Sequence switch
            {
                3 => (held = reply) is null ? [reply] : [],
                60 => [reply, held! with { Payload = [.. held.Payload.Select(value => (byte)~value)] }],
                _ => [reply],
            });
        Assert.Equal((1, 1), (result.Expect(Verdict.Mismatch).Mismatches, result.Link.LateReplies));
    }

    [Fact]
    public void A_board_that_comes_back_from_a_reset_with_another_codebook_is_caught()
    {
        Hello other = ValidHello with { Fingerprint = "00000000000000ff" };
        VerificationResult result = Verify(ValidHello, reply => [
                reply.Sequence == 20 ? reply.Refuse(Refusal.NoSession)
                : reply.Sequence > 20 && reply.Type == HelloReply ? reply with { Payload = other.ToPayload() }
                : reply,
            ]);
        Assert.Contains("00000000000000ff", result.Expect(Verdict.Mismatch).Failure, StringComparison.Ordinal);
    }

    private static void ExpectError(VerificationResult result, string cause) =>
        Assert.Contains(cause, result.Expect(Verdict.Error).Error, StringComparison.Ordinal);

    private static VerificationResult Verify(Hello hello, Func<Frame, Frame[]>? tamper = null) =>
        TestHarness.Verify(
            Book,
            new Target("rogue", (_, _) =>
                new ScriptedLink(new SimulatedDevice(Book, hello), tamper ?? (reply => [reply]))
            ),
            settings: new LinkSettings()
        );
}
