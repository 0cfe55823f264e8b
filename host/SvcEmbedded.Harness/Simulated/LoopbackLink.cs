using SvcEmbedded.Harness.Links;

namespace SvcEmbedded.Harness.Simulated;

/// <summary>
/// A link to a simulated bench in simulated time. Waiting advances the clock, so a ten-second timeout takes no real
/// time.
/// </summary>
internal sealed class LoopbackLink(SimulatedBench bench) : ILink
{
    public TimeSpan Now { get; private set; }

    /// <summary>A fixed nonce, which makes runs reproducible. A loopback has no earlier run to tell apart.</summary>
    public uint NewNonce() => 0x5EED7E7D;

    public void Write(ReadOnlySpan<byte> bytes) => bench.Send(bytes, Now);

    public byte[] Read(TimeSpan timeout)
    {
        if (bench.NextDue > Now)
            Now = bench.NextDue < Now + timeout ? bench.NextDue : Now + timeout;
        return bench.Take(Now);
    }

    public void Dispose() { }
}
