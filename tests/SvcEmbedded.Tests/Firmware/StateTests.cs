using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>Mistakes that carry state from one call to the next, in a device that shows only its results.</summary>
public class StateTests
{
    private const string EncodeStart = "unsigned a, b; svc_to_support(message & SVC_MESSAGE_MASK, &a, &b); #if";
    private const string EncodeRest = "unsigned a, b; svc_to_support(message & SVC_MESSAGE_MASK, &a, &b);\n#if";

    private static readonly Codebook Book = FirmwareBuild.Shapes["15x24"]();

    private static readonly Dictionary<string, (string Original, string Mutated)> Mistakes = new()
    {
        ["the search starts from the last column"] = (
            "*a = message - (unsigned)svc_pairs(second);",
            "{ static unsigned last; if (message != 0 && second < last) second = last; last = second; }"
                + "*a = (message - (unsigned)svc_pairs(second)) % SVC_COLUMNS;"
        ),
        ["a cache ignores the top bit"] = (
            EncodeStart,
            "static uint16_t last; if ((message ^ last) == 128) message = last; last = message;" + EncodeRest
        ),
        ["a message never repeats"] = (
            EncodeStart,
            "static int last = -1; if (message == last) message ^= 1; last = message;" + EncodeRest
        ),
        ["ml after blind keeps the decision"] = (
            "if (operation == SVC_OP_ML) svc_decode_ml",
            "if (operation == SVC_OP_ML && !svc_dut_was_blind) svc_decode_ml"
        ),
        ["the 200th call is wrong"] = (
            EncodeStart,
            "static unsigned calls; if (++calls == 200) message ^= 1;" + EncodeRest
        ),
    };

    public static TheoryData<string> MistakeNames => [.. Mistakes.Keys];

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(MistakeNames))]
    public void A_mistake_fails_and_so_does_the_replay_of_its_failures(string name)
    {
        using var build = new FirmwareBuild(Book);
        build.Replace(Mistakes[name].Original, Mistakes[name].Mutated);
        build.ShowOnlyResults();
        Target target = build.Make();
        VerificationResult result = TestHarness.Verify(Book, target, count: 0).Expect(Verdict.Mismatch);

        var replay = new TestPlan(VectorSource.Of(result.Replay.Vectors));
        VerificationResult again = Verifier.Verify(Book, target, TestHarness.GenerousTimeouts, replay, cancel: Cancel);
        Assert.Same(result.FirstMismatches[0].Vector, again.Expect(Verdict.Mismatch).FirstMismatches[0].Vector);
    }

    [Fact]
    public void Every_operation_follows_every_operation_whichever_the_device_skips()
    {
        VectorSource source = VectorSet.ForAnyDevice(TestHarness.Shared(Book), count: 0, seed: 1, Cancel);
        Operation[] sent = [.. source.Vectors.Select(vector => vector.Input.Operation)];
        Assert.Equal(OperationSpec.All.Count * OperationSpec.All.Count, sent.Zip(sent.Skip(1)).Distinct().Count());
    }
}
