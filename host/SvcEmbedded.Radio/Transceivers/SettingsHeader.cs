using SvcEmbedded.Model;

namespace SvcEmbedded.Radio.Transceivers;

/// <summary>Writes radio_settings.h: a chip's SPI transfers, as data for the library's example svc_send.</summary>
internal static class SettingsHeader
{
    public static string Of(RadioSettings settings)
    {
        SendSequence send = settings.Chip.Send;
        string[] lines =
        [
            $"/* The {settings.Chip.Name} at {settings.BitRate:0.###} bit/s with BT {settings.BtName}, "
                + "from \"svce radio --header\".",
            " * A list has one SPI transfer on each line, after its length, and ends with 0. */",
            $"#define RADIO_BURST_LENGTH {settings.Codes.FifoBytes}",
            .. PacketLines(settings.Packet),
            TransferList("RADIO_CONFIGURE", settings.Chip.Transfers(settings.Registers)),
            TransferList("RADIO_PREPARE", send.Prepare),
            $"#define RADIO_FIFO_HEADER {Bytes(send.FifoHeader)}",
            TransferList("RADIO_START", [send.Start]),
            .. RefillLines(settings.Refill),
            $"#define RADIO_POLL {Bytes(send.Poll)}",
            $"#define RADIO_SENT_MASK {Bytes([send.SentMask])}",
            $"#define RADIO_SENT_VALUE {Bytes([send.SentValue])}",
            TransferList("RADIO_STOP", [send.Stop]),
        ];
        return string.Join('\n', lines);
    }

    private static string[] PacketLines(PacketFormat? packet) =>
        packet is null
            ? []
            : [$"#define RADIO_PACKET_BYTES {packet.Bytes}", $"#define RADIO_NETWORK {packet.Network}u"];

    private static string[] RefillLines(FifoRefill? refill) =>
        refill is null
            ? []
            :
            [
                $"#define RADIO_FIRST_FILL_LENGTH {FifoRefill.FirstFillBytes}",
                $"#define RADIO_REFILL_LENGTH {FifoRefill.PieceBytes}",
                $"#define RADIO_LEVEL_POLL {Bytes(refill.Poll)}",
                $"#define RADIO_LEVEL_MASK {Bytes([refill.LevelMask])}",
            ];

    private static string TransferList(string name, IEnumerable<byte[]> transfers) =>
        string.Join(
            " \\\n    ",
            [$"#define {name}", .. transfers.Select(transfer => $"{transfer.Length}, {Bytes(transfer)},"), "0"]
        );

    private static string Bytes(byte[] bytes) => string.Join(", ", bytes.Select(value => $"0x{value:X2}"));
}
