using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Tests.Hdl;

/// <summary>A user's SystemVerilog, with checks of its own.</summary>
public class OwnChecksTests
{
    private const string Wrapper = "svc_dut_decoder";

    // Only a vector with every soft value at its limit gives this metric: 2 rails, 5 chips, and 127 each.
    private const string AtFullScale = "!rst && m_axis_tvalid && m_axis_tdata[47:16] == 1270";

    private static readonly Codebook Book = TestCodebooks.Colex(3, 5);

    [Theory]
    [InlineData("icarus", $"if ({AtFullScale}) $error(\"too loud\");")]
    [InlineData("icarus", $"if ({AtFullScale}) $fatal(1, \"too loud\");")]
    [InlineData("icarus", $"assert (!({AtFullScale}));")]
    [InlineData("verilator", $"assert (!({AtFullScale}));")]
    public void A_check_that_fails_is_a_mismatch_that_names_its_line(string simulator, string check)
    {
        using HdlBuild build = WithCheck(check);
        File.Move(build.Work[Wrapper + ".v"], build.Work[Wrapper + ".sv"]);
        VerificationResult result = build.Verify(build.TargetFor(simulator), HdlBuild.StandardVectors(Book, count: 0));
        Assert.Matches($"own checks failed: .*{Wrapper}.sv:[0-9]+", result.Expect(Verdict.Mismatch).Failure);
    }

    [Fact]
    public void An_error_fails_the_bench()
    {
        using HdlBuild build = WithCheck("if (m_axis_tvalid === 1'b1) $error(\"too loud\");");
        string output = build.RunBench(HdlBuild.SampledVectors(Book, 5)).Expect(2).Output;
        Assert.Contains("FAIL", output, StringComparison.Ordinal);
        Assert.DoesNotContain("PASS", output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_check_that_holds_passes_and_its_packages_are_compiled_first()
    {
        using HdlBuild build = WithCheck("assert (x_pkg::LIMIT == 3);");
        File.Move(build.Work[Wrapper + ".v"], build.Work[Wrapper + ".sv"]);
        build.Work.Write("x_pkg.sv", "package x_pkg;\nlocalparam LIMIT = y_pkg::BASE + 1;\nendpackage\n");
        build.Work.Write("y_pkg.sv", "package y_pkg;\nlocalparam BASE = 2;\nendpackage\n");
        build.Verify(build.TargetFor("icarus"), HdlBuild.SampledVectors(Book, 5)).Expect(Verdict.Pass);
    }

    private static HdlBuild WithCheck(string check)
    {
        var build = new HdlBuild(Book);
        build.Replace(Wrapper + ".v", "endmodule", $"always @(posedge clk) {check}\nendmodule");
        return build;
    }
}
