namespace SvcEmbedded.Model;

/// <summary>
/// A version of the fixed-point arithmetic in docs/arithmetic.md. A codebook's version never changes, and is the first
/// byte that its fingerprint hashes. So a new version is added here and never replaces an old version.
/// </summary>
internal enum Arithmetic
{
    /// <summary>The default: the version of every codebook that neither states nor asks for another version.</summary>
    Version1 = 1,
}
