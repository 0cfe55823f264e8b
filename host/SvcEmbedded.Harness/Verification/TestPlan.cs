using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Harness.Verification;

/// <summary>The vectors and requirements for one run against a device.</summary>
/// <param name="Source">
/// The vectors to send one by one, unless the plan makes its vectors after the device's hello.
/// </param>
internal sealed record TestPlan(VectorSource Source)
{
    /// <summary>
    /// The number of extra vectors that the device generates from a seed, split evenly among its operations.
    /// </summary>
    public long SeededCount { get; init; }

    public ulong Seed { get; init; } = 1;

    public Requirements Required { get; init; } = Requirements.None;

    /// <summary>
    /// Ends the run early, once outstanding requests are answered. The remaining vectors are not sent.
    /// </summary>
    public CancellationToken Stop { get; init; }

    private Func<Hello, Requirements, VectorSource>? SourceForDevice { get; init; }

    /// <summary>
    /// A plan of the standard vectors, made once the hello has given the device's operations and visible stages.
    /// </summary>
    public static TestPlan Standard(Codebook book, long count, ulong seed, CancellationToken cancel) =>
        new(VectorSet.For(book, operations: [], VisibleStages.Everything, count, seed, cancel))
        {
            Seed = seed,
            SourceForDevice = (device, required) =>
                VectorSet.For(book, device.Operations, device.VisibleStages, count, seed, cancel, required.Messages),
        };

    public VectorSource SourceFor(Hello device) => SourceForDevice?.Invoke(device, Required) ?? Source;
}
