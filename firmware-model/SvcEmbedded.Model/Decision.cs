namespace SvcEmbedded.Model;

/// <summary>The result of decoding one block.</summary>
/// <param name="Message">The decoded message. It is in range even when the block is erased.</param>
/// <param name="Metric">
/// The message's correlation with the soft values: u[a] + v[b], or from <see cref="BlindDecoder"/> the magnitude of the
/// complex correlation.
/// </param>
/// <param name="Confidence">
/// The metric in 256ths of the maximum that these soft values allow, 0 to 255.
/// </param>
/// <param name="Erased">Whether the confidence is below the profile's threshold.</param>
public readonly record struct Decision(int Message, int Metric, int Confidence, bool Erased);

/// <summary>How a decoder searches the correlations.</summary>
public enum DecoderKind
{
    /// <summary>Exact maximum likelihood on the soft values.</summary>
    Ml = 0,

    /// <summary>The paper's multipath matching pursuit.</summary>
    Mmp = 1,
}
