using System.Text.RegularExpressions;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Hdl;

/// <summary>Verilog with one planted mistake, on codebooks small enough for Icarus.</summary>
public class MistakeTests
{
    private static readonly Codebook Colex = TestCodebooks.Colex(4, 7, profile: new() { ErasureThreshold = 255 });
    private static readonly Codebook Grouped = TestCodebooks.Random(Mapping.Grouped(4, 1, 2), 7);

    private static readonly Dictionary<string, HdlMutation> Mutations = new()
    {
        ["a wrong column"] = new(Grouped, "support", "I_COLUMNS[15:0] + k", "I_COLUMNS[15:0] + i", Stage.Support),
        ["a step down is missed"] = new(
            Grouped,
            "support",
            "kept <= payload;",
            "kept <= kept === 16'd15 && payload == 16'd14 ? kept : payload;",
            Stage.Support
        ),
        ["ones' complement"] = new(Colex, "encoder", "q[0] ? -AMPLITUDE", "q[0] ? ~AMPLITUDE", Stage.Samples),
        ["-32768 kept"] = new(Colex, "matched", "value[0] || is_lowest", "value[0]", Stage.Matched),
        ["missing conjugate"] = new(Colex, "matched", "hi_yq - hq_yi", "hi_yq + hq_yi", Stage.Matched),
        ["ones' complement magnitude"] = new(Colex, "shift", " + {TOP{value[TOP]}})", ")", Stage.Shift),
        ["truncation for rounding"] = new(Colex, "soft", "NEAREST == 1", "NEAREST == 0", Stage.Soft),
        ["wrap for saturation"] = new(Colex, "soft", " && whole != LIMIT", "", Stage.Soft),
        ["-128 kept"] = new(Colex, "soft", "rounds_up || is_lowest", "rounds_up", Stage.Soft),
        ["a sign not extended"] = new(Colex, "correlation", "{terms[TERMS*TERM-1],", "{1'b0,", Stage.Correlation),
        ["last a wins a tie"] = new(Colex, "search", "u > best_u", "u >= best_u", Stage.Message),
        ["last Q index wins a tie"] = new(Grouped, "search", "v > pair_v", "v >= pair_v", Stage.Message),
        ["last group wins a tie"] = new(Grouped, "search", "metric > metric", "metric >= metric", Stage.Message),
        ["a support past the last message"] = new(Colex, "search", "!= LAST_B;", "== LAST_B;", Stage.Message),
        ["confidence of silence"] = new(Colex, "confidence", "goes_in && is_positive", "goes_in", Stage.Confidence),
        ["erased at the threshold"] = new(Colex, "confidence", "< THRESHOLD", "<= THRESHOLD", Stage.Erased),
    };

    public static TheoryData<string> MistakeNames => [.. Mutations.Keys];

    [Theory]
    [MemberData(nameof(MistakeNames))]
    public void Verify_catches_a_mistake_at_its_own_stage(string name)
    {
        HdlMutation mutation = Mutations[name];
        using var build = new HdlBuild(mutation.Book);
        build.Replace($"svc_{mutation.Module}.v", mutation.Original, mutation.Mutated);
        VerificationResult result = build
            .Verify(build.TargetFor("icarus"), HdlBuild.StandardVectors(mutation.Book, count: 0))
            .Expect(Verdict.Mismatch);
        Assert.Equal(mutation.FirstWrongStage, result.FirstMismatches[0].Slot.Stage);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_wrong_ROM_bit_fails_verify_and_the_bench(bool grouped)
    {
        Codebook book = grouped ? Grouped : Colex;
        using var build = new HdlBuild(book);
        Match word = Regex.Match(build.Work.Read("svc_column_rom.v"), @"words\[2\] = {7'h(..)");
        string flipped = $"{Convert.ToInt32(word.Groups[1].Value, 16) ^ (1 << 5):X2}";
        build.Replace("svc_column_rom.v", word.Value, word.Value[..^2] + flipped);

        // Under grouped, the top of word 2 is the third Q column of a group that has two I columns.
        VerificationResult result = TestHarness
            .Verify(book, build.TargetFor("icarus"), count: 0)
            .Expect(Verdict.Mismatch);
        Assert.Equal([(5, grouped ? 4 : 2)], result.WrongRomBits);
        Assert.Contains(
            "FAIL",
            build.RunBench(HdlBuild.SampledVectors(book, 30)).Expect(2).Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("decoder", "if (gives_decision) begin", "if (m_axis_tvalid) begin", "must hold")]
    [InlineData("decoder", " && s_axis_tready;", ";", "(overlap)")]
    [InlineData("encoder", " && m_axis_tready", " && (m_axis_tready || !m_axis_tlast)", "must hold")]
    [InlineData("decoder", "u_valid && has_u", "1'b0", "too few values")]
    [InlineData("dut_encoder", "(m_axis_tlast)\n    );", "()\n    );", "m_axis_tlast must mark")]
    public void The_bench_catches_a_broken_handshake_or_reset(string module, string right, string wrong, string says)
    {
        using var build = new HdlBuild(Colex);
        build.Replace($"svc_{module}.v", right, wrong);
        string output = build.RunBench(HdlBuild.SampledVectors(Colex, 200)).Expect(2).Output;
        Assert.Contains(says, output, StringComparison.Ordinal);
        Assert.Contains("FAIL", output, StringComparison.Ordinal);
    }

    private sealed record HdlMutation(
        Codebook Book,
        string Module,
        string Original,
        string Mutated,
        Stage FirstWrongStage
    );
}
