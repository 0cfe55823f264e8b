using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Transceivers;

/// <summary>The C++ statements with which RadioLib configures a chip and sends a burst.</summary>
internal static class RadioLibCalls
{
    public static IEnumerable<string> Of(RadioSettings settings)
    {
        Transceiver chip = settings.Chip;
        decimal bitRate = chip.BitRates.KilohertzThatTruncatesTo(settings.Codes.BitRate);
        decimal deviation = chip.Deviations.KilohertzThatTruncatesTo(settings.Codes.Deviation);
        string shaping = settings.Bt == Msk.NoFilter ? "NONE" : $"{settings.Bt:0.0}".Replace('.', '_');
        return
        [
            .. Encoding(settings.Packet),
            $"radio.{chip.RadioLibBegin}(frequencyMHz, {bitRate}, {deviation});",
            .. chip.RadioLibFraming.Select(call => $"radio.{call};"),
            "radio.setEncoding(RADIOLIB_ENCODING_NRZ);",
            $"radio.setDataShaping(RADIOLIB_SHAPING_{shaping});",
            "radio.fixedPacketLengthMode(sizeof fifo);",
            "radio.transmit(fifo, sizeof fifo);",
        ];
    }

    private static string[] Encoding(PacketFormat? packet) =>
        packet is null
            ? ["uint8_t fifo[SVC_FIFO_BYTES];", "svc_encode_fifo(message, fifo);"]
            :
            [
                $"uint8_t fifo[SVC_PACKET_FIFO_BYTES({packet.Bytes})];",
                $"svc_encode_packet_fifo(payload, {packet.Bytes}, {packet.Network}, fifo);",
            ];
}
