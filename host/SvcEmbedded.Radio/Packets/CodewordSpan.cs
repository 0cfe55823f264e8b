using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Packets;

/// <summary>Where a packet's codewords lie. A boundary is halfway between two codewords' nearest symbols.</summary>
/// <param name="Modulation">The packets' modulation.</param>
/// <param name="Chips">The number of chips in a codeword.</param>
/// <param name="Codewords">The number of codewords in a packet.</param>
internal sealed record CodewordSpan(IModulation Modulation, int Chips, int Codewords)
{
    // A track may stray from its first timing by so many chips, and by this fraction of a packet's length.
    private const int MaxTimingError = 2;
    private const double MaxClockError = 0.004;

    /// <summary>From a boundary to the peak of the next codeword's first sign, in chips.</summary>
    public double Lead { get; } = 0.5 / Modulation.SymbolsPerChip;

    public int PacketChips => Chips * Codewords;

    /// <summary>The parts of a whole packet.</summary>
    public BurstTiming Timing { get; } = Modulation.Timing(Chips * Codewords);

    /// <summary>The largest delay of a track, in chips.</summary>
    public double MaxDelay => MaxTimingError + (MaxClockError * PacketChips);

    /// <summary>The chips of each neighbour that shape a codeword's waveform.</summary>
    public int ContextChips => Modulation.MatchedPulse.Reach + 1;

    /// <summary>How far beyond a codeword's nominal boundaries the baseband is read or changed, in chips.</summary>
    public int MarginChips => (int)MaxDelay + (2 * ContextChips) + Timing.MaxPreambleChips + 2;

    /// <summary>The codeword that follows a track's boundary, as a single burst.</summary>
    public BurstParameters Parameters(int message, TrackState state) =>
        new(message, FirstPeak(state, direction: 1), state.CyclesPerChip, state.Radio);

    /// <summary>The time of the first sign of the codeword that a track comes to next.</summary>
    /// <param name="state">The track at the near boundary of the codeword.</param>
    /// <param name="direction">1 where the codeword follows the boundary, and −1 where it ends there.</param>
    public double FirstPeak(TrackState state, int direction) =>
        state.Time + (direction * state.Mean[TrackState.ClockError] * Chips / 2) + Lead - (direction < 0 ? Chips : 0);
}
