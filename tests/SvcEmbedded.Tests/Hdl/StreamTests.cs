using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Tests.Hdl;

/// <summary>Cores that compute the right values, but break the stream rules of docs/fpga.md.</summary>
public class StreamTests
{
    private const string Ready = ".s_axis_tready(s_axis_tready)";
    private const string Valid = ".m_axis_tvalid(m_axis_tvalid)";
    private const string End = "endmodule";
    private const string Patient = "reg [10:0] n;\nalways @(posedge clk) n <= rst || !(WAITS) ? 0 : n + 1;\n";

    private static readonly Codebook Book = TestCodebooks.Colex(3, 5);

    private static readonly Dictionary<string, Breach> Breaches = new()
    {
        ["encoder: tready stuck high"] = StuckReady("encoder"),
        ["decoder: tready stuck high"] = StuckReady("decoder"),
        ["encoder: tvalid waits for tready"] = ValidWaits("encoder"),
        ["decoder: tvalid waits for tready"] = ValidWaits("decoder"),
        ["encoder: only the first reset works"] = FirstResetOnly("encoder"),
        ["decoder: only the first reset works"] = FirstResetOnly("decoder"),
        ["encoder: a long stall drops the block"] = TimesOut("encoder", "m_axis_tvalid && !m_axis_tready", "hold"),
        ["decoder: a long stall drops the block"] = TimesOut("decoder", "m_axis_tvalid && !m_axis_tready", "hold"),
        ["decoder: a long pause drops the block"] = TimesOut("decoder", "s_axis_tready && !s_axis_tvalid", "a stall"),
        ["encoder: no mask"] = new("support", "(mask)", "mask", ("message & MESSAGE_MASK[15:0]", "message")),
        ["encoder: tuser changes in a stall"] = new(
            "dut_encoder",
            "hold",
            Waiver: null,
            (".m_axis_tuser(m_axis_tuser)", ".m_axis_tuser(user)"),
            ("assign stages", "wire [31:0] user;\nassign m_axis_tuser = m_axis_tready ? user : 0;\nassign stages")
        ),
        ["encoder: takes an input while busy"] = new(
            "encoder",
            "(overlap)",
            "overlap",
            ("s_axis_tvalid && s_axis_tready", "s_axis_tvalid")
        ),
        ["decoder: an early tlast is ignored"] = new("decoder", "early", "tlast", (" || s_axis_tlast", "")),
        ["decoder: tlast is needed"] = new(
            "decoder",
            "not need",
            "tlast",
            ("is_last_chip || s_axis_tlast ?", "s_axis_tlast ?")
        ),
        ["decoder: a reset misses one register"] = new(
            "confidence",
            "(reset)",
            "reset",
            ("rst ? 9'b0", "rst && ^progress === 1'bx ? 9'b0")
        ),
        ["decoder: latency depends on the data"] = new(
            "confidence",
            "(latency)",
            "latency",
            (
                "assign done =",
                "reg late;\nalways @(posedge clk) late <= !rst && progress[8];\nassign done = !is_positive ? late :"
            )
        ),
    };

    public static TheoryData<string> BreachNames => [.. Breaches.Keys];

    [Theory]
    [MemberData(nameof(BreachNames))]
    public void A_breach_fails_verify_and_the_bench_unless_the_core_waives_the_rule(string name)
    {
        Breach breach = Breaches[name];
        using var build = new HdlBuild(Book);
        foreach ((string original, string mutated) in breach.Edits)
            build.Replace($"svc_{breach.Module}.v", original, mutated);
        string failure = Verify(build).Expect(Verdict.Mismatch).Failure!;
        Assert.Matches("at clock [0-9]+", failure);
        Assert.Contains(breach.Rule, failure, StringComparison.Ordinal);
        Assert.Contains(breach.Rule, Bench(build).Expect(2).Output, StringComparison.Ordinal);
        if (breach.Waiver is null)
            return;

        string core = name[..name.IndexOf(':', StringComparison.Ordinal)];
        string define = $"`define SVC_{core.ToUpperInvariant()}_WAIVES \"other, {breach.Waiver}\"\n";
        build.Replace($"svc_dut_{core}.v", "`timescale", define + "`timescale");
        Assert.Contains(CoverageGaps.Of(Verify(build).Expect(Verdict.Pass)), gap =>
            gap.EndsWith($"waives it: the stream rule {breach.Waiver}", StringComparison.Ordinal)
        );
        Assert.Contains($"WAIVED: {breach.Waiver}", Bench(build).Expect(0).Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("if (1'b0)", "the core hangs")]
    [InlineData("if (decided && metric != METRIC)", "a core has stalled")]
    public void A_core_that_hangs_is_not_blamed_on_a_wire(string mutated, string says)
    {
        using var build = new HdlBuild(Book);

        // The outputs of a decoder end with the metric, the confidence and erased.
        int lastMetric = HdlBuild.SampledVectors(Book, 10).Vectors.Last().Outputs[^3];
        build.Replace(
            "svc_decoder.v",
            "if (decided)",
            mutated.Replace("METRIC", $"{lastMetric}", StringComparison.Ordinal)
        );
        VerificationResult result = Verify(build);
        Assert.Contains(says, result.Failure ?? result.Error, StringComparison.Ordinal);
        Assert.DoesNotMatch("baud|cable|link|power", result.Failure ?? result.Error);
    }

    private static VerificationResult Verify(HdlBuild build) =>
        build.Verify(
            build.TargetFor("icarus"),
            HdlBuild.SampledVectors(Book, 10),
            settings: new LinkSettings { Timeout = TimeSpan.FromSeconds(0.1) }
        );

    private static RunResult Bench(HdlBuild build)
    {
        build.WriteVectors(HdlBuild.SampledVectors(Book, 20));
        return build.Make("bench", "DEFINES=-DSVC_PATIENCE=5000");
    }

    private static Breach StuckReady(string core) =>
        new(
            $"dut_{core}",
            "(overlap)",
            "overlap",
            (Ready, ".s_axis_tready()"),
            (End, "assign s_axis_tready = 1;\n" + End)
        );

    private static Breach ValidWaits(string core) =>
        new(
            $"dut_{core}",
            "(valid)",
            "valid",
            (Valid, ".m_axis_tvalid(valid)"),
            ("assign stages", "wire valid;\nassign m_axis_tvalid = valid && m_axis_tready;\nassign stages")
        );

    private static Breach FirstResetOnly(string core) =>
        new(
            $"dut_{core}",
            "(reset)",
            "reset",
            (".rst(rst)", ".rst(rst && is_new)"),
            ("assign stages", "reg is_new = 1;\nalways @(posedge clk) is_new <= 0;\nassign stages")
        );

    private static Breach TimesOut(string core, string waits, string rule) =>
        new(
            $"dut_{core}",
            rule,
            Waiver: null,
            (".rst(rst)", ".rst(rst || n == 1000)"),
            ("assign stages", Patient.Replace("WAITS", waits, StringComparison.Ordinal) + "assign stages")
        );

    /// <summary>Edits to one module, the words that name the broken rule, and the rule's waiver if any.</summary>
    private sealed record Breach(string Module, string Rule, string? Waiver, params (string, string)[] Edits);
}
