using System.Collections.Concurrent;
using System.Globalization;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Support;

/// <summary>Runs the verifier inside the test process.</summary>
internal static class TestHarness
{
    private static readonly ConcurrentDictionary<string, Codebook> SharedBooks = [];

    /// <summary>
    /// SOAK=N in the environment multiplies the vectors and the fault schedules, and adds shapes on the boards.
    /// </summary>
    public static int SoakFactor { get; } =
        int.Parse(Environment.GetEnvironmentVariable("SOAK") ?? "1", CultureInfo.InvariantCulture);

    /// <summary>Real devices get ample time, so that a busy machine fails no test.</summary>
    public static LinkSettings GenerousTimeouts { get; } =
        new() { Timeout = TimeSpan.FromMinutes(2), RetryAfter = TimeSpan.FromSeconds(2) };

    /// <summary>
    /// The one instance of this codebook that all tests share. Directed vectors are slow to make, and are cached per
    /// instance.
    /// </summary>
    public static Codebook Shared(Codebook book) => SharedBooks.GetOrAdd(book.ToJson(), book);

    public static VerificationResult Verify(
        Codebook book,
        Target target,
        long count = VectorSet.DefaultCount,
        long seeded = 0,
        LinkSettings? settings = null
    ) =>
        Verifier.Verify(
            book,
            target,
            settings ?? GenerousTimeouts,
            TestPlan.Standard(Shared(book), count, seed: 1, TestContext.Current.CancellationToken) with
            {
                SeededCount = seeded,
            },
            cancel: TestContext.Current.CancellationToken
        );

    /// <summary>
    /// Verifies a slow device with every seventh standard vector of each kind, or with all vectors if SOAK is set.
    /// </summary>
    public static VerificationResult VerifySubset(Codebook book, Target target, long count, long seeded = 0)
    {
        const int Stride = 7;
        if (SoakFactor > 1)
            return Verify(book, target, count, seeded);
        CancellationToken cancel = TestContext.Current.CancellationToken;
        VectorSource all = VectorSet.For(
            Shared(book),
            OperationSpec.All,
            VisibleStages.Everything,
            count,
            seed: 1,
            cancel
        );
        TestVector[] some =
        [
            .. all
                .Vectors.GroupBy(vector => (vector.Input.Operation, vector.Input.Name))
                .SelectMany(kind => kind.Where((_, index) => index % Stride == 0)),
        ];
        Dictionary<Operation, long> counts = OperationSpec.All.ToDictionary(
            operation => operation,
            operation => some.LongCount(vector => vector.Input.Operation == operation)
        );
        var plan = new TestPlan(new VectorSource(some, counts)) { SeededCount = seeded };
        return Verifier.Verify(book, target, GenerousTimeouts, plan, cancel: cancel);
    }

    public static VerificationResult Loopback(
        Codebook book,
        string faults,
        long count = VectorSet.DefaultCount,
        long seeded = 0
    ) => Verify(book, TargetKinds.Parse($"loopback:{faults}", book), count, seeded, new LinkSettings());

    public static VerificationResult Expect(this VerificationResult result, Verdict verdict)
    {
        Assert.True(
            result.Verdict == verdict,
            string.Join('\n', TextReport.Details(result).Prepend(TextReport.Headline(result)))
        );
        return result;
    }
}
