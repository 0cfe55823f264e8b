namespace SvcEmbedded.Model;

/// <summary>The QPSK transmitter: the paper's equation 3 with the values 1 and j.</summary>
public static class Transmitter
{
    /// <summary>Writes a message's block as i0, q0, i1, q1, …, and returns the columns that it used.</summary>
    /// <param name="book">The codebook.</param>
    /// <param name="message">From 0 to 2^bits − 1.</param>
    /// <param name="samples">Receives exactly two values per chip.</param>
    public static Support Encode(Codebook book, int message, Span<short> samples)
    {
        ArgumentNullException.ThrowIfNull(book);
        ArgumentOutOfRangeException.ThrowIfNotEqual(samples.Length, 2 * book.Chips, nameof(samples));
        Support support = book.Mapping.ToSupport(message);
        ReadOnlySpan<byte> a = book.Matrix.Column(support.A);
        ReadOnlySpan<byte> b = book.Matrix.Column(support.B);
        int amplitude = book.Arithmetic switch
        {
            Arithmetic.Version1 => book.Profile.Amplitude,
        };
        for (int chip = 0; chip < book.Chips; chip++)
        {
            samples[2 * chip] = (short)(amplitude * SpreadingMatrix.Sign(a, chip));
            samples[(2 * chip) + 1] = (short)(amplitude * SpreadingMatrix.Sign(b, chip));
        }

        return support;
    }

    /// <summary>
    /// Returns the bytes that make an FSK radio send a message as MSK (FIFO burst, version 1), guard bits included.
    /// Send each byte from its top bit, with 1 as the higher tone, at a modulation index of 1/2.
    /// </summary>
    /// <param name="book">The codebook.</param>
    /// <param name="message">From 0 to 2^bits − 1.</param>
    public static byte[] EncodeFifo(Codebook book, int message)
    {
        ArgumentNullException.ThrowIfNull(book);
        return EncodeRunFifo(book, [message]);
    }

    /// <summary>
    /// Returns the messages that carry a payload and its CRC (packet, version 1). An I/Q transmitter sends their blocks
    /// in this order, with no gap.
    /// </summary>
    /// <param name="book">The codebook.</param>
    /// <param name="payload">From 1 to 32 bytes.</param>
    /// <param name="network">From 0 to 65535. It seeds the CRC.</param>
    public static int[] PacketMessages(Codebook book, ReadOnlySpan<byte> payload, int network)
    {
        ArgumentNullException.ThrowIfNull(book);
        ArgumentOutOfRangeException.ThrowIfZero(payload.Length, nameof(payload));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(payload.Length, PacketFormat.MaxBytes, nameof(payload));
        ArgumentOutOfRangeException.ThrowIfNegative(network);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(network, PacketFormat.MaxNetwork);
        return new PacketFormat(payload.Length, network).ToMessages(payload, book.Mapping.Bits);
    }

    /// <summary>
    /// Returns the bytes that make an FSK radio send a packet as MSK. They are sent like those of
    /// <see cref="EncodeFifo"/>, and have guard bits only at their two ends.
    /// </summary>
    /// <param name="book">The codebook.</param>
    /// <param name="payload">From 1 to 32 bytes.</param>
    /// <param name="network">From 0 to 65535. It seeds the CRC.</param>
    public static byte[] EncodePacketFifo(Codebook book, ReadOnlySpan<byte> payload, int network) =>
        EncodeRunFifo(book, PacketMessages(book, payload, network));

    /// <summary>The blocks of several messages, precoded as one FIFO burst.</summary>
    internal static byte[] EncodeRunFifo(Codebook book, ReadOnlySpan<int> messages)
    {
        var fifo = new byte[MskPrecoder.FifoBytes(messages.Length * book.Chips)];
        MskPrecoder.Precode(EncodeRun(book, messages), fifo);
        return fifo;
    }

    /// <summary>The blocks of several messages, one after another, as a packet sends them.</summary>
    internal static short[] EncodeRun(Codebook book, ReadOnlySpan<int> messages)
    {
        int blockSamples = 2 * book.Chips;
        var samples = new short[messages.Length * blockSamples];
        for (int position = 0; position < messages.Length; position++)
            Encode(book, messages[position], samples.AsSpan(position * blockSamples, blockSamples));
        return samples;
    }
}
