using SvcEmbedded.Model;
using static System.FormattableString;

namespace SvcEmbedded.Radio.Output;

/// <summary>A burst that was found in a capture: one codeword, or a packet.</summary>
/// <param name="Sample">
/// Counted from 0: the peak of the first chip in QPSK, the start of the FIFO's bits in MSK.
/// </param>
/// <param name="Decision">The fixed-point decoder's decision.</param>
/// <param name="OffsetHz">The frequency, from the capture's centre.</param>
/// <param name="SnrDb">The energy per chip, over that of the noise and distortion.</param>
/// <param name="LevelDb">The power, from full scale.</param>
/// <param name="Index">The modulation index, or null in QPSK.</param>
internal sealed record Burst(
    long Sample,
    Decision Decision,
    double OffsetHz,
    double SnrDb,
    double LevelDb,
    double? Index
)
{
    /// <summary>A packet's payload, or null for a single codeword. Its decision is its least confident one.</summary>
    public byte[]? Payload { get; init; }

    /// <summary>The message in decimal, or the payload in lower-case hexadecimal.</summary>
    public string Content => Payload is null ? Invariant($"{Decision.Message}") : Convert.ToHexStringLower(Payload);
}
