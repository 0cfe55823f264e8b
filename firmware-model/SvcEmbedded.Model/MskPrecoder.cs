namespace SvcEmbedded.Model;

/// <summary>
/// Makes the bits with which an FSK radio, at a modulation index of 1/2, sends a codeword as MSK. Each bit turns the
/// phase by a quarter, so the phase after each codeword bit is i0, j·q0, i1, j·q1, …. Guard bits on both sides continue
/// the codeword with + signs, because a radio spoils its first and last bits as it ramps.
/// </summary>
internal static class MskPrecoder
{
    /// <summary>The guard bits before the codeword. At least as many follow it, up to a whole byte.</summary>
    public const int LeadingGuardBits = 4;

    /// <summary>The bytes of a burst, guard bits included.</summary>
    public static int FifoBytes(int chips) => ((2 * chips) + (2 * LeadingGuardBits) + 7) / 8;

    /// <summary>Whether a bit of the burst is 1, the higher tone.</summary>
    /// <param name="codeword">i0, q0, i1, q1, …. Only the signs count.</param>
    /// <param name="fifoBit">The bit's position in the order of sending, from 0.</param>
    public static bool IsHigherTone(ReadOnlySpan<short> codeword, int fifoBit)
    {
        int k = fifoBit - LeadingGuardBits;
        return IsMinus(codeword, k) ^ IsMinus(codeword, k - 1) ^ int.IsOddInteger(k);
    }

    /// <summary>Writes a burst's bytes. Each byte is sent from its top bit.</summary>
    public static void Precode(ReadOnlySpan<short> codeword, Span<byte> fifo)
    {
        fifo.Clear();
        for (int bit = 0; bit < 8 * fifo.Length; bit++)
        {
            if (IsHigherTone(codeword, bit))
                fifo[bit / 8] |= (byte)(0x80 >> (bit % 8));
        }
    }

    private static bool IsMinus(ReadOnlySpan<short> codeword, int k) =>
        k >= 0 && k < codeword.Length && codeword[k] < 0;
}
