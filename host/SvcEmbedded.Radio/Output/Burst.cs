using SvcEmbedded.Model;

namespace SvcEmbedded.Radio.Output;

/// <summary>A burst that was found in a capture.</summary>
/// <param name="Sample">Where its first chip's pulse peaks, counted from 0.</param>
/// <param name="Decision">That of the fixed-point blind decoder.</param>
/// <param name="OffsetHz">Its frequency, from the capture's centre.</param>
/// <param name="SnrDb">Its energy in a chip, over that of the noise and distortion.</param>
/// <param name="LevelDb">Its power, from full scale.</param>
internal sealed record Burst(long Sample, Decision Decision, double OffsetHz, double SnrDb, double LevelDb);
