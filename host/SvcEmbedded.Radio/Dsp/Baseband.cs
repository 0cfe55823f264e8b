namespace SvcEmbedded.Radio.Dsp;

/// <summary>A stream at a whole number of samples per chip. Sample n stands at chip n / SamplesPerChip.</summary>
internal sealed record Baseband(SampleBuffer Samples, int SamplesPerChip);
