using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Tests.Support;

/// <summary>A stream that returns its bytes in chunks of random size and cannot seek, like a pipe.</summary>
internal sealed class ChunkedStream(byte[] bytes, SeededRandom random) : MemoryStream(bytes)
{
    public override bool CanSeek => false;

    public override int Read(Span<byte> buffer) =>
        base.Read(buffer[..Math.Min(buffer.Length, 1 + random.Next(1 << random.Next(16)))]);
}
