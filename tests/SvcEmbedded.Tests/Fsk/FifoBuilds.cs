using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>Small codebooks of any length, and runs of one operation's vectors alone.</summary>
internal static class FifoBuilds
{
    /// <summary>A codebook of one bit, whose message 0 has these signs: i0, q0, i1, q1, ….</summary>
    public static Codebook BookOf(string signs)
    {
        int Sign(int chip, int column) =>
            column == 2 ? -Sign(chip, 1)
            : signs[(2 * chip) + column] == '+' ? 1
            : -1;
        return new Codebook(SpreadingMatrix.FromSigns(signs.Length / 2, 3, Sign), Mapping.Colex(1), new Profile());
    }

    /// <summary>A codebook for the C's matrix path under each mapping, or for its linear path.</summary>
    public static Codebook Book(string kind, int chips) =>
        kind switch
        {
            _ when chips < 4 => BookOf("-++--+"[..(2 * chips)]),
            "colex" => TestCodebooks.Colex(5, chips),
            "grouped" => TestCodebooks.Random(Mapping.Grouped(5, 2, 2), chips),
            "linear" => TestCodebooks.Linear(Mapping.Grouped(5, 2, 2), chips),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };

    public static VerificationResult Verify(
        Codebook book,
        Target target,
        long seeded = 0,
        Operation operation = Operation.Fifo
    )
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        var plan = new TestPlan(VectorSet.ForOperations(book, [operation], count: 0, seed: 1, cancel))
        {
            SeededCount = seeded,
            Required = Requirements.Parse([operation.Name()]),
        };
        return Verifier.Verify(book, target, TestHarness.GenerousTimeouts, plan, cancel: cancel);
    }
}
