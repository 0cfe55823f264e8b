using System.Globalization;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles;

/// <summary>How a user writes what a burst carries: a message as a number, or a payload as hexadecimal bytes.</summary>
/// <param name="Mapping">The codebook's mapping.</param>
/// <param name="Packet">The packets' format, or null where each burst is a single codeword.</param>
internal sealed record MessageSyntax(Mapping Mapping, PacketFormat? Packet = null)
{
    private const int MaxBytesOfAll = 2;

    /// <summary>The name of the CSV column.</summary>
    public string ColumnName => Packet is null ? "message" : "payload";

    public BurstContent Parse(Cell cell) =>
        Packet is null ? OfMessage(MessageCell.Parse(cell, Mapping)) : OfPayload(PayloadCell.Parse(cell, Packet.Bytes));

    /// <summary>Every message or payload, in ascending order.</summary>
    public IEnumerable<BurstContent> All()
    {
        if (Packet is null)
            return Enumerable.Range(0, Mapping.Messages).Select(OfMessage);
        if (Packet.Bytes > MaxBytesOfAll)
        {
            throw new InputException(
                $"{Packet.Bytes} bytes have too many payloads for --all, which takes up to {MaxBytesOfAll}: list them"
            );
        }

        return Enumerable
            .Range(0, 1 << (8 * Packet.Bytes))
            .Select(value => OfPayload(new[] { (byte)(value >> 8), (byte)value }[^Packet.Bytes..]));
    }

    private static BurstContent OfMessage(int message) =>
        new(message.ToString(CultureInfo.InvariantCulture), [message]);

    private BurstContent OfPayload(byte[] payload) =>
        new(Convert.ToHexStringLower(payload), Packet!.ToMessages(payload, Mapping.Bits));
}
