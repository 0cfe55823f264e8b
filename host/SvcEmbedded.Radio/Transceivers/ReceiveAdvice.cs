using SvcEmbedded.Model;

namespace SvcEmbedded.Radio.Transceivers;

/// <summary>The options of a receive command that hears a radio's bursts.</summary>
internal static class ReceiveAdvice
{
    /// <summary>About 20 ppm at 915 MHz. It is below 16 times every chip's lowest bit rate, as receive needs.</summary>
    private const int MaxOffsetHz = 20_000;

    /// <summary>Twice the minimum of receive, which leaves the burst room at its largest offset.</summary>
    private const int SamplesPerBit = 4;

    /// <summary>Sample rates that an RTL-SDR has, in Hz.</summary>
    private static readonly int[] SampleRates = [250_000, 1_024_000, 2_048_000];

    public static string[] Options(RadioSettings settings) =>
        [
            "--modulation",
            "msk",
            "--bit-rate",
            $"{settings.BitRate:0.###}",
            "--bt",
            settings.BtName,
            "--sample-rate",
            $"{SampleRates.First(rate => rate >= SamplesPerBit * settings.BitRate)}",
            "--max-offset",
            $"{MaxOffsetHz}",
            .. PacketOptions(settings.Packet),
        ];

    private static string[] PacketOptions(PacketFormat? packet) =>
        packet is null ? [] : ["--packet-bytes", $"{packet.Bytes}", "--network", $"{packet.Network}"];
}
