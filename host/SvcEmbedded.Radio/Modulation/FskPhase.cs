using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>The continuous phase of (G)FSK, in units of π times the modulation index. Each bit adds its tone.</summary>
internal ref struct FskPhase
{
    private readonly PhasePulse pulse;
    private readonly ReadOnlySpan<int> tones;

    // The bits whose turn is over, and the phase that they leave.
    private int finishedBits;
    private int finishedSum;

    /// <param name="pulse">How one bit turns the phase.</param>
    /// <param name="tones">For each bit, +1 for the higher tone or −1 for the lower.</param>
    /// <param name="start">The phase before the first bit.</param>
    public FskPhase(PhasePulse pulse, ReadOnlySpan<int> tones, int start = 0)
    {
        this.pulse = pulse;
        this.tones = tones;
        finishedSum = start;
    }

    /// <summary>The phase at a time within the bits, in bits from their start. The time must never go back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AdvanceTo(double bitTime)
    {
        while (finishedBits + 0.5 + pulse.Reach <= bitTime)
            finishedSum += tones[finishedBits++];
        double phase = finishedSum;
        for (int bit = finishedBits; bit < tones.Length && bit + 0.5 - pulse.Reach < bitTime; bit++)
            phase += tones[bit] * pulse.At(bitTime - bit - 0.5);
        return phase;
    }
}
