using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Harness.Verification;

/// <summary>What to ask of a device.</summary>
/// <param name="Source">Vectors to send one by one, unless they are made for the device.</param>
internal sealed record TestPlan(VectorSource Source)
{
    /// <summary>Further vectors that the device makes itself, shared evenly among its operations.</summary>
    public long Seeded { get; init; }

    public ulong Seed { get; init; } = 1;

    public Requirements Required { get; init; } = Requirements.None;

    /// <summary>Ends the plan early, once what is under way has been answered. The rest stays unanswered.</summary>
    public CancellationToken Stop { get; init; }

    private Func<Hello, VectorSource>? Tailor { get; init; }

    /// <summary>The standard vectors, made once the device has said what it can run and show.</summary>
    public static TestPlan Standard(Codebook book, long count, ulong seed, CancellationToken cancel) =>
        new(VectorSet.For(book, operations: [], Sight.Everything, count, seed, cancel))
        {
            Seed = seed,
            Tailor = device => VectorSet.For(book, device.Operations, device.Sight, count, seed, cancel),
        };

    public VectorSource SourceFor(Hello device) => Tailor?.Invoke(device) ?? Source;
}
