namespace SvcEmbedded.Model;

/// <summary>
/// Every fixed-point decoder of docs/arithmetic.md. The public <see cref="DecoderKind"/> names only the two that take a
/// channel estimate.
/// </summary>
internal enum DecoderType
{
    Ml,
    Mmp,
    Blind,
}
