namespace SvcEmbedded.Tests.Firmware;

/// <summary>A seeded sample of the mutants behind docs/results/vectors.md. SOAK multiplies the sample.</summary>
public class MutantSampleTests
{
    [Fact]
    public void No_sampled_mutant_of_the_C_escapes()
    {
        Shell.Require("python3", "cc");
        Assert.Matches("[1-9][0-9]* caught", Run("mutants.py", sample: 20));
    }

    [Fact]
    public void No_sampled_mutant_of_the_Verilog_escapes()
    {
        Assert.SkipUnless(TestHarness.SoakFactor > 1, "only where SOAK is set");
        Shell.Require("python3", "yosys", "verilator", "make", "g++");
        Assert.Matches("[1-9][0-9]* caught", Run("mutants_hdl.py", sample: 5));
    }

    private static string Run(string script, int sample)
    {
        using var work = new Workspace();
        string[] args = ["colex", "--sample", $"{sample * TestHarness.SoakFactor}", "--blocks", "3000"];
        return work.Run("python3", ["-B", Repository.PathOf($"benchmarks/{script}"), .. args]).Expect(0).Output;
    }
}
