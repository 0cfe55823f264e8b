namespace SvcEmbedded.Model;

/// <summary>
/// Packet, version 1. The payload, its CRC-16 and zero padding are cut into words of a message's size, each from its
/// top bit. Each word is scrambled into a message, and the messages' codewords are sent with no gap.
/// </summary>
/// <param name="Bytes">The size of the payload, from 1 to <see cref="MaxBytes"/>.</param>
/// <param name="Network">The number that seeds the CRC, from 0 to <see cref="MaxNetwork"/>.</param>
internal sealed record PacketFormat(int Bytes, int Network)
{
    public const int MaxBytes = 32;
    public const int MaxNetwork = 0xFFFF;
    public const int CrcBits = 16;

    private const int CrcBytes = CrcBits / 8;
    private const int CrcMask = (1 << CrcBits) - 1;
    private const int CrcPolynomial = 0x1021;

    // 2^16 over the golden ratio. It is odd, so its multiples are distinct modulo any power of two.
    private const int Stride = 0x9E37;

    // Their product is 1 modulo 2^16.
    private const uint Multiplier = 0x6D2B;
    private const uint InverseMultiplier = 0xE983;

    /// <summary>The number of codewords in a packet, for messages of so many bits.</summary>
    public int Codewords(int bits) => ((8 * Bytes) + CrcBits + bits - 1) / bits;

    /// <summary>The number of chips in a packet, without guard bits.</summary>
    public int Chips(Codebook book) => Codewords(book.Mapping.Bits) * book.Chips;

    /// <summary>The messages that carry a payload, in the order of sending.</summary>
    public int[] ToMessages(ReadOnlySpan<byte> payload, int bits)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(payload.Length, Bytes, nameof(payload));
        int crc = Crc(payload);
        byte[] frame = [.. payload, (byte)(crc >> 8), (byte)crc];
        var words = new int[Codewords(bits)];
        for (int bit = 0; bit < 8 * frame.Length; bit++)
        {
            int value = (frame[bit / 8] >> (7 - (bit % 8))) & 1;
            words[bit / bits] |= value << (bits - 1 - (bit % bits));
        }

        return [.. words.Select((word, position) => Scramble(word, position, bits))];
    }

    /// <summary>The payload of a packet's messages, or null if the CRC or the padding is wrong.</summary>
    public byte[]? ToPayload(ReadOnlySpan<int> messages, int bits) =>
        ToFrame(messages, bits) is byte[] frame && Passes(frame, Network) ? frame[..Bytes] : null;

    /// <summary>The one network on which a packet's messages pass the CRC, or null if the padding is wrong.</summary>
    public int? NetworkOf(ReadOnlySpan<int> messages, int bits) =>
        ToFrame(messages, bits) is byte[] frame
            ? Enumerable.Range(0, MaxNetwork + 1).First(network => Passes(frame, network))
            : null;

    /// <summary>The CRC of a payload and its own CRC is 0.</summary>
    private static bool Passes(byte[] frame, int network) => Crc(frame, network) == 0;

    /// <summary>The payload and the CRC that some messages carry, or null if the padding is wrong.</summary>
    private byte[]? ToFrame(ReadOnlySpan<int> messages, int bits)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(messages.Length, Codewords(bits), nameof(messages));
        var frame = new byte[Bytes + CrcBytes];
        for (int position = 0; position < messages.Length; position++)
        {
            int word = Unscramble(messages[position], position, bits);
            for (int place = 0; place < bits; place++)
            {
                int bit = (position * bits) + place;
                int value = (word >> (bits - 1 - place)) & 1;
                if (bit < 8 * frame.Length)
                    frame[bit / 8] |= (byte)(value << (7 - (bit % 8)));
                else if (value != 0)
                    return null;
            }
        }

        return frame;
    }

    /// <summary>
    /// A one-to-one map that differs with the position. A constant payload then gives no periodic signal, and the
    /// likeliest wrong codewords do not always flip the same bits under the CRC.
    /// </summary>
    private static int Scramble(int word, int position, int bits) =>
        Mix(word + (Stride * (position + 1)), Multiplier, bits);

    /// <summary>The word that gives a message at a position.</summary>
    public static int Unscramble(int message, int position, int bits) =>
        (Mix(message, InverseMultiplier, bits) - (Stride * (position + 1))) & ((1 << bits) - 1);

    /// <summary>Each fold of the top half undoes itself, so the inverse multiplier undoes the whole mix.</summary>
    private static int Mix(int value, uint multiplier, int bits)
    {
        uint mask = (1u << bits) - 1;
        int half = (bits + 1) / 2;
        uint mixed = (uint)value & mask;
        mixed ^= mixed >> half;
        mixed = (mixed * multiplier) & mask;
        return (int)(mixed ^ (mixed >> half));
    }

    /// <summary>CRC-16/CCITT-FALSE for network 0. Every other network has an initial value of its own.</summary>
    public int Crc(ReadOnlySpan<byte> bytes) => Crc(bytes, Network);

    private static int Crc(ReadOnlySpan<byte> bytes, int network)
    {
        int crc = (int)(~((uint)network * Stride) & CrcMask);
        foreach (byte value in bytes)
        {
            crc ^= value << 8;
            for (int bit = 0; bit < 8; bit++)
                crc = ((crc << 1) ^ (crc >> (CrcBits - 1) == 0 ? 0 : CrcPolynomial)) & CrcMask;
        }

        return crc;
    }
}
