namespace SvcEmbedded.SampleFiles;

/// <summary>What one burst carries: a single message, or a packet's payload.</summary>
/// <param name="Text">The message in decimal, or the payload in lower-case hexadecimal.</param>
/// <param name="Messages">The messages of the burst's codewords, in the order of sending.</param>
internal sealed record BurstContent(string Text, int[] Messages);
