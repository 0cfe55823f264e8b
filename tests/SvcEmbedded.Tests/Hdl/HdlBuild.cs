using System.Text;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Hdl;

/// <summary>An emitted hdl folder that a test can alter, simulate and synthesise.</summary>
internal sealed class HdlBuild : IDisposable
{
    private readonly Codebook book;

    public HdlBuild(Codebook book)
    {
        this.book = book;
        Write("", HdlFolder.Files(book, Prefix.Default));
    }

    public Workspace Work { get; } = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static VectorSource Source(IReadOnlyCollection<TestVector> vectors) =>
        new(vectors, OperationSpec.All.ToDictionary(each => each, each => (long)Of(each, vectors).Count()));

    public static IEnumerable<TestVector> Of(Operation operation, IEnumerable<TestVector> vectors) =>
        vectors.Where(vector => vector.Input.Operation == operation);

    /// <summary>The vectors that verify makes for our cores, or for cores that show less.</summary>
    public static VectorSource StandardVectors(
        Codebook book,
        long count = VectorSet.DefaultCount,
        VisibleStages? sight = null
    ) =>
        VectorSet.For(
            TestHarness.Shared(book),
            [Operation.Encode, Operation.Ml],
            sight ?? VisibleStages.Everything,
            count,
            seed: 1,
            Cancel
        );

    /// <summary>
    /// An evenly spaced subset of the standard vectors, of about the given size per core, for a slow simulator.
    /// </summary>
    public static VectorSource SampledVectors(Codebook book, int each)
    {
        VectorSource all = StandardVectors(book);
        return Source([.. Spread(Operation.Encode), .. Spread(Operation.Ml)]);

        IEnumerable<TestVector> Spread(Operation operation)
        {
            // An odd stride hits every phase of a pattern with period 2 or 4. The last vector is always included.
            long count = all.Counts[operation];
            long stride = (count / each) | 1;
            return Of(operation, all.Vectors).Where((_, index) => (count - 1 - index) % stride == 0);
        }
    }

    /// <summary>Changes text that the file holds exactly once.</summary>
    public void Replace(string file, string original, string replacement)
    {
        string[] parts = Work.Read(file).Split(original);
        Assert.True(parts.Length == 2, $"{file} has '{original}' {parts.Length - 1} times");
        Work.Write(file, string.Join(replacement, parts));
    }

    public RunResult Make(params string[] args)
    {
        Shell.Require("make");
        return Work.Run("make", ["-s", .. args]);
    }

    public void WriteVectors(VectorSource source)
    {
        using var vectors = new HdlVectors(book, source, Prefix.Default, Cancel);
        OutputFolder.Write(Work["vectors"], vectors.Files, force: true, warn: _ => { }, Cancel);
    }

    public RunResult RunBench(VectorSource source)
    {
        Shell.Require("iverilog", "vvp");
        WriteVectors(source);
        return Make("bench", "DEFINES=-DSVC_SHORT_BLOCKS");
    }

    public Target TargetFor(string simulator, string folder = "")
    {
        Shell.Require(simulator == "icarus" ? ["iverilog", "vvp"] : ["verilator", "make", "g++"]);
        return TargetKinds.Parse($"hdl:{simulator}", book, Work[folder]);
    }

    /// <summary>Verifies a target, with the default timeouts unless given, and stops at the first mismatch.</summary>
    public VerificationResult Verify(Target target, VectorSource source, long seeded = 0, LinkSettings? settings = null)
    {
        var result = new VerificationResult(target.Text, book);
        IEnumerable<TestVector> untilWrong = source.Vectors.TakeWhile(_ => result.Mismatches == 0);
        var plan = new TestPlan(source with { Vectors = untilWrong }) { SeededCount = seeded };
        Verifier.WithDevice(result, target, settings ?? new(), null, null, verifier => verifier.Run(plan), Cancel);
        return result;
    }

    public void Dispose() => Work.Dispose();

    private void Write(string folder, IEnumerable<GeneratedFile> files)
    {
        foreach (GeneratedFile file in files)
            Work.Write(folder + file.Path, Encoding.UTF8.GetString(file.Bytes));
    }
}
