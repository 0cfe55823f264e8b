using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>The standard vectors, with no random blocks, against a C codec with one porting mistake.</summary>
public class MutationTests
{
    public static TheoryData<string> MistakeNames => [.. FirmwareMutations.All.Keys];

    public static TheoryData<string> MistakesThatChangeAResult =>
        [.. FirmwareMutations.All.Where(each => each.Value.FirstWrongStage <= Stage.Message).Select(each => each.Key)];

    [Theory]
    [MemberData(nameof(MistakeNames))]
    public void A_porting_mistake_is_caught_at_its_own_stage_and_not_blamed_on_the_ROM(string name)
    {
        FirmwareMutation mutation = FirmwareMutations.All[name];
        using FirmwareBuild build = mutation.Apply();
        VerificationResult result = TestHarness
            .Verify(mutation.Book(), build.Make(FirmwareMutation.Flags), count: 0)
            .Expect(Verdict.Mismatch);
        Assert.Equal(mutation.FirstWrongStage, result.FirstMismatches[0].Slot.Stage);
        Assert.Empty(result.WrongRomBits);
    }

    [Theory]
    [MemberData(nameof(MistakesThatChangeAResult))]
    public void It_is_caught_too_where_the_device_shows_only_what_it_must(string name)
    {
        FirmwareMutation mutation = FirmwareMutations.All[name];
        using FirmwareBuild build = mutation.Apply();
        build.Replace("(1u << SVC_STAGES) - 1u", "1u << SVC_STAGE_SAMPLES | 1u << SVC_STAGE_MESSAGE");
        TestHarness.Verify(mutation.Book(), build.Make(FirmwareMutation.Flags), count: 0).Expect(Verdict.Mismatch);
    }

    [Theory]
    [InlineData("return SVC_SAMPLE_LIMIT;", "return SVC_SAMPLE_LIMIT - 1;")]
    [InlineData("? -SVC_SAMPLE_LIMIT :", "? 1 - SVC_SAMPLE_LIMIT :")]
    [InlineData("yq = svc_sample_at(y, offset);", "yq = svc_sample_at(y, offset); yq -= yq == SVC_SAMPLE_LIMIT;")]
    [InlineData("hq = svc_sample_at(h, offset);", "hq = svc_sample_at(h, offset); hq += hq == -SVC_SAMPLE_LIMIT;")]
    public void Saturation_one_step_early_changes_a_message_under_few_soft_bits(string right, string wrong)
    {
        Codebook book = FirmwareBuild.Shapes["32 chips, narrow"]();
        using var build = new FirmwareBuild(book);
        build.Replace(right, wrong);
        build.Replace("(1u << SVC_STAGES) - 1u", "1u << SVC_STAGE_SAMPLES | 1u << SVC_STAGE_MESSAGE");
        VerificationResult result = TestHarness.Verify(book, build.Make(), count: 0).Expect(Verdict.Mismatch);
        Assert.All([Operation.Ml, Operation.Mmp], decoder => Assert.NotEqual(0, result.Tallies[decoder].Mismatches));
    }

    [Fact]
    public void A_blind_search_that_pairs_a_tiles_last_column_with_itself_changes_a_message()
    {
        Codebook book = FirmwareBuild.Shapes["32 chips, narrow"]();
        using var build = new FirmwareBuild(book);
        build.Replace("b - first < SVC_TILE ?", "b - first < SVC_TILE - 1u ?");
        build.Replace("(1u << SVC_STAGES) - 1u", "1u << SVC_STAGE_SAMPLES | 1u << SVC_STAGE_MESSAGE");
        VerificationResult result = TestHarness.Verify(book, build.Make(), count: 0).Expect(Verdict.Mismatch);
        Assert.Equal("no-codeword", result.FirstMismatches[0].Vector.Input.Name);
    }

    [Fact]
    public void A_wrong_digest_is_narrowed_down_to_the_vector_and_its_stage()
    {
        // A fault that only one particular sample value triggers.
        Codebook book = TestCodebooks.Colex(8, 15);
        using var build = new FirmwareBuild(book);
        build.Replace("matched[0] = real +", "matched[0] = (offset == 14 && yi == 77 && hi < 0) + real +");
        VerificationResult result = TestHarness
            .Verify(book, build.Make(), count: 0, seeded: 60_000)
            .Expect(Verdict.Mismatch);
        Mismatch found = Assert.Single(result.FirstMismatches);
        Assert.Equal(
            ("seeded", Stage.Matched, 6, (short)77),
            (found.Vector.Input.Name, found.Slot.Stage, found.Element, found.Vector.Input.Block[6])
        );
    }

    [Fact]
    public void A_wrong_generator_is_a_mismatch_that_says_so()
    {
        Codebook book = TestCodebooks.Colex(8, 15);
        using var build = new FirmwareBuild(book);
        build.Replace("1664525", "1664521");
        Assert.Contains(
            "generator",
            TestHarness.Verify(book, build.Make(), count: 0, seeded: 100).Expect(Verdict.Mismatch).Failure,
            StringComparison.Ordinal
        );
    }
}
