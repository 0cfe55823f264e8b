using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>What --require asks of devices and vector files that have no fifo.</summary>
public class FifoRequirementTests
{
    private static readonly Codebook Book = TestCodebooks.Colex(4, 8);

    [Theory]
    [InlineData("no-fifo", true, "all", 0, null)]
    [InlineData("no-fifo", false, "all", 0, null)]
    [InlineData("", false, "all", 0, null)]
    [InlineData("", false, "all", 5, null)]
    [InlineData("", true, "all,fifo", 0, null)]
    [InlineData("transmit-only", true, "encode,fifo,rom", 0, null)]
    [InlineData("no-fifo", true, "fifo", 0, "fifo is required, but the device does not offer it")]
    [InlineData("no-fifo", true, "all,fifo", 0, "fifo is required, but the device does not offer it")]
    [InlineData("", false, "fifo", 0, "fifo is required, but no vector tests it")]
    [InlineData("", false, "fifo,rom", 5, "the vectors miss 40 under fifo")]
    public void Only_naming_fifo_insists_on_it(
        string faults,
        bool hasVectors,
        string required,
        int seeded,
        string? error
    )
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        Operation[] operations = [.. OperationSpec.All.Where(operation => hasVectors || operation != Operation.Fifo)];
        var plan = new TestPlan(VectorSet.ForOperations(Book, operations, count: 0, seed: 1, cancel))
        {
            Required = Requirements.Parse([required]),
            SeededCount = seeded,
        };
        Target target = TargetKinds.Parse($"loopback:{faults}", Book);
        VerificationResult result = Verifier.Verify(Book, target, new LinkSettings(), plan, cancel: cancel);
        Assert.Equal(error is null ? Verdict.Pass : Verdict.Error, result.Verdict);
        Assert.Contains(error ?? "", result.Error ?? "", StringComparison.Ordinal);
    }

    [Fact]
    public void A_wrong_ROM_bit_shows_in_the_bursts_and_is_still_named()
    {
        VerificationResult result = TestHarness.Loopback(Book, "transmit-only,rom=3:2").Expect(Verdict.Mismatch);
        Assert.Equal(
            [Operation.Encode, Operation.Fifo, Operation.Packet],
            result.Tested.Where(operation => result.Tallies[operation].Mismatches > 0)
        );
        Assert.Equal([(3, 2)], result.WrongRomBits);
    }
}
