using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// The packet sender's vectors. They do not depend on the seed. Random bytes follow each payload, so that a sender
/// which reads too far gives a wrong packet.
/// </summary>
internal static class PacketVectors
{
    private const ulong RandomStream = 17;
    private const int MaxBytes = PacketFormat.MaxBytes;

    public static IEnumerable<Stimulus> For(Codebook book)
    {
        var random = new SeededRandom(seed: 0, RandomStream);
        return [.. Sizes(random), .. Networks(random), .. CrcTable(random), .. Columns(book, random)];
    }

    /// <summary>A random packet that depends only on a number.</summary>
    public static Stimulus Numbered(string name, int number)
    {
        var random = new SeededRandom((ulong)number, RandomStream);
        return PacketSpec.Input(name, RandomFormat(random, 1 + random.Next(MaxBytes)), RandomBuffer(random));
    }

    /// <summary>A sequence in which each packet differs from the one before in one input alone, or in none.</summary>
    public static IEnumerable<Stimulus> ThatShareAPart(string name)
    {
        var random = new SeededRandom(seed: 1, RandomStream);
        byte[] buffer = RandomBuffer(random);
        PacketFormat format = RandomFormat(random, MaxBytes);
        (PacketFormat Format, byte[] Buffer)[] changes =
        [
            (format, buffer),
            (format with { Bytes = 1 }, buffer),
            (format with { Bytes = MaxBytes - 1 }, buffer),
            (format with { Network = format.Network ^ 0x0001 }, buffer),
            (format with { Network = format.Network ^ 0x8000 }, buffer),
            (format with { Network = 0 }, buffer),
            (format, [(byte)~buffer[0], .. buffer[1..]]),
            (format, [.. buffer[..^1], (byte)~buffer[^1]]),
        ];
        Stimulus start = PacketSpec.Input(name, format, buffer);
        return changes.SelectMany(change => new[] { start, PacketSpec.Input(name, change.Format, change.Buffer) });
    }

    /// <summary>
    /// Each size has its own padding, and its own place for the last codeword within a byte. Constant payloads expose a
    /// sender that takes a byte for a terminator or extends its sign.
    /// </summary>
    private static IEnumerable<Stimulus> Sizes(SeededRandom random)
    {
        for (int bytes = 1; bytes <= MaxBytes; bytes++)
        {
            yield return PacketSpec.Input("size", RandomFormat(random, bytes), RandomBuffer(random));
            byte constant = random.Next(2) == 0 ? byte.MinValue : byte.MaxValue;
            IEnumerable<byte> buffer =
            [
                .. Enumerable.Repeat(constant, bytes),
                .. Enumerable.Repeat((byte)~constant, MaxBytes - bytes),
            ];
            yield return PacketSpec.Input("constant", RandomFormat(random, bytes), buffer);
        }
    }

    /// <summary>The lowest and the highest network, and each bit alone.</summary>
    private static IEnumerable<Stimulus> Networks(SeededRandom random)
    {
        int[] networks = [0, PacketFormat.MaxNetwork, .. Enumerable.Range(0, 16).Select(bit => 1 << bit)];
        return networks.Select(network =>
            PacketSpec.Input("network", new PacketFormat(1 + random.Next(MaxBytes), network), RandomBuffer(random))
        );
    }

    /// <summary>
    /// Payloads that make a table-driven CRC read each of its 256 entries. An entry's index is the byte XOR the top
    /// byte of the CRC so far.
    /// </summary>
    private static IEnumerable<Stimulus> CrcTable(SeededRandom random)
    {
        foreach (int[] indices in Enumerable.Range(0, 256).Chunk(MaxBytes))
        {
            PacketFormat format = RandomFormat(random, MaxBytes);
            var buffer = new byte[MaxBytes];
            for (int i = 0; i < MaxBytes; i++)
                buffer[i] = (byte)(indices[i] ^ (format.Crc(buffer.AsSpan(0, i)) >> 8));
            yield return PacketSpec.Input("crc-table", format, buffer);
        }
    }

    /// <summary>Payloads whose messages use every column, since a packet sender may have a ROM of its own.</summary>
    private static IEnumerable<Stimulus> Columns(Codebook book, SeededRandom random)
    {
        foreach (int[] messages in MessagesThatUseEveryColumn(book.Mapping).Chunk(8 * MaxBytes / book.Bits))
        {
            var buffer = new byte[MaxBytes];
            for (int bit = 0; bit < messages.Length * book.Bits; bit++)
            {
                (int position, int place) = Math.DivRem(bit, book.Bits);
                int word = PacketFormat.Unscramble(messages[position], position, book.Bits);
                buffer[bit / 8] |= (byte)(((word >> (book.Bits - 1 - place)) & 1) << (7 - (bit % 8)));
            }

            yield return PacketSpec.Input("columns", RandomFormat(random, MaxBytes), buffer);
        }
    }

    /// <summary>First the messages that have two new columns, and then those that have one.</summary>
    private static IEnumerable<int> MessagesThatUseEveryColumn(Mapping mapping)
    {
        HashSet<int> used = [];
        foreach (int newColumns in (int[])[2, 1])
        {
            for (int message = 0; message < mapping.Messages; message++)
            {
                (int a, int b) = mapping.ToSupport(message);
                if ((used.Contains(a) ? 0 : 1) + (used.Contains(b) ? 0 : 1) < newColumns)
                    continue;
                used.UnionWith([a, b]);
                yield return message;
            }
        }
    }

    private static PacketFormat RandomFormat(SeededRandom random, int bytes) =>
        new(bytes, random.Next(PacketFormat.MaxNetwork + 1));

    private static byte[] RandomBuffer(SeededRandom random) =>
        [.. Enumerable.Range(0, MaxBytes).Select(_ => (byte)random.Next(256))];
}
