using System.CommandLine;
using System.Text.Json.Nodes;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Transceivers;

namespace SvcEmbedded.Cli.Commands;

internal sealed class RadioCommand : SvceCommand
{
    private const double MaxBitRate = 1e12;
    private const string CaptureName = "capture.cu8";

    private readonly Argument<string> book;
    private readonly Option<TransceiverKind?> chip;
    private readonly Option<double?> bitRate;
    private readonly Option<double?> bt;
    private readonly PacketOptions packetOptions;
    private readonly Option<bool> header;
    private readonly Option<bool> json;

    public RadioCommand()
        : base(
            "radio",
            "Print the settings with which an FSK radio chip sends a codebook's bursts.",
            "svce radio book.json --chip sx1276 --bit-rate 15625",
            "svce radio book.json --chip cc1101 --bit-rate 9600 --bt off --json",
            "svce radio book.json --chip rfm69 --bit-rate 50000 --packet-bytes 8 --network 7 --header"
        )
    {
        book = Register(CommonOptions.Book());
        chip = Register(CommonOptions.Choice<TransceiverKind>("--chip", "The radio chip."));
        chip.Required = true;
        bitRate = Register(
            UnitOptions.Hertz(
                "--bit-rate",
                "Bits per second. The nearest rate with a modulation index within 0.5% of 1/2 is chosen.",
                1,
                MaxBitRate
            )
        );
        bitRate.Required = true;
        bt = Register(CommonOptions.Bt());
        packetOptions = new PacketOptions(this);
        header = Register(
            new Option<bool>("--header") { Description = "Print radio_settings.h, for the library's example svc_send." }
        );
        json = Register(CommonOptions.Json());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        if (args.GetValue(header) && args.GetValue(json))
            throw new InputException("give --header or --json, not both");
        string path = args.GetRequiredValue(book);
        Codebook codebook = CodebookFile.Load(path);
        double wanted = args.GetRequiredValue(bitRate)!.Value;
        var transceiver = Transceiver.Of(args.GetRequiredValue(chip)!.Value);
        PacketFormat? packet = packetOptions.Read(args);
        RadioSettings settings = RadioSettings.Nearest(
            transceiver,
            wanted,
            args.GetValue(bt) ?? Msk.DefaultBt,
            transceiver.BurstBytes(codebook, packet)
        ) with
        {
            Packet = packet,
        };
        FileCommands.WarnIfUnfitForAir(codebook, ModulationKind.Msk);
        if (args.GetValue(header))
        {
            Terminal.Print(SettingsHeader.Of(settings));
            return ExitStatus.Success;
        }

        if (settings.Codes.FifoBytes > settings.Chip.MaxRadioLibBytes)
            Terminal.Warn($"RadioLib may refuse more than {settings.Chip.MaxRadioLibBytes} bytes: write the registers");
        if (args.GetValue(json))
            Terminal.PrintJson(ToJson(settings, path));
        else
            PrintText(settings, wanted, path);
        return ExitStatus.Success;
    }

    private static string ReceiveCommandLine(RadioSettings settings, string bookPath)
    {
        // A path that starts with a hyphen would be read as an option.
        string path = bookPath is ['-', _, ..] ? $"./{bookPath}" : bookPath;
        return ShellCommand.Format(["svce", "receive", path, CaptureName, .. ReceiveAdvice.Options(settings)]);
    }

    private static void PrintText(RadioSettings settings, double wanted, string bookPath)
    {
        Transceiver chip = settings.Chip;
        string preamble = chip.PreambleBits > 0 ? $", after {chip.PreambleBits} bits of preamble" : "";
        Terminal.PrintTable(
            ["chip", $"{chip.Name} (these settings have not been tried on a real one)"],
            [
                ["bit rate", $"{settings.BitRate:0.###} bit/s, for the {wanted} asked"],
                ["deviation", $"{settings.DeviationHz:0.###} Hz"],
                ["index", $"{settings.Index:0.0000}"],
                ["BT", settings.BtName],
                ["burst", $"{settings.Codes.FifoBytes} bytes{preamble}"],
                ["airtime", $"{1000 * settings.AirtimeSeconds:0.###} ms"],
            ]
        );

        Terminal.Print("\nAfter a reset, write these, and then set the carrier frequency and the power:");
        Terminal.PrintTable(
            ["name", "address", "value"],
            settings.Registers.Select(each => (string[])[each.Name, $"0x{each.Address:X2}", $"0x{each.Value:X2}"])
        );
        PrintSection("The same as SPI transfers:", chip.Transfers(settings.Registers).Select(Hex));
        PrintSection("The SPI transfers for each burst:", SendSteps(settings));
        PrintSection(
            "Or with RadioLib, which truncates these numbers to the same rate and deviation:",
            RadioLibCalls.Of(settings)
        );
        PrintSection("To hear it, in a capture centred on the carrier:", [ReceiveCommandLine(settings, bookPath)]);
    }

    private static IEnumerable<string> SendSteps(RadioSettings settings)
    {
        SendSequence send = settings.Chip.Send;
        string function = settings.Packet is null ? "svc_encode_fifo" : "svc_encode_packet_fifo";
        string part = settings.Refill is null ? "the" : $"the first {FifoRefill.FirstFillBytes}";
        string Fill(string bytes) => $"{Hex(send.FifoHeader)}, and in the same transfer {bytes}";
        static string Wait(byte[] poll, byte mask, byte value) =>
            $"{Hex(poll)}, until the last byte read, masked with {mask:X2}, is {value:X2}";
        string[] refills = settings.Refill is FifoRefill refill
            ?
            [
                Wait(refill.Poll, refill.LevelMask, 0),
                Fill($"up to {FifoRefill.PieceBytes} more bytes. Repeat these two steps until none are left"),
            ]
            : [];
        return
        [
            .. send.Prepare.Select(Hex),
            Fill($"{part} bytes of {function}"),
            Hex(send.Start),
            .. refills,
            Wait(send.Poll, send.SentMask, send.SentValue),
            Hex(send.Stop),
        ];
    }

    private static void PrintSection(string title, IEnumerable<string> lines) =>
        Terminal.Print(string.Join("\n  ", lines.Prepend($"\n{title}")));

    private static string Hex(byte[] bytes) => string.Join(' ', bytes.Select(value => $"{value:X2}"));

    private static JsonObject ToJson(RadioSettings settings, string bookPath) =>
        new()
        {
            ["chip"] = settings.Chip.Name.ToLowerInvariant(),
            ["bitRate"] = settings.BitRate,
            ["deviationHz"] = settings.DeviationHz,
            ["index"] = settings.Index,
            ["bt"] = settings.Bt == Msk.NoFilter ? null : settings.Bt,
            ["fifoBytes"] = settings.Codes.FifoBytes,
            ["preambleBits"] = settings.Chip.PreambleBits,
            ["airtimeSeconds"] = settings.AirtimeSeconds,
            ["registers"] = new JsonArray([.. settings.Registers.Select(ToJson)]),
            ["radioLib"] = new JsonArray([.. RadioLibCalls.Of(settings).Select(call => JsonValue.Create(call))]),
            ["receive"] = ReceiveCommandLine(settings, bookPath),
            ["needsRefill"] = settings.Refill is not null,
        };

    private static JsonObject ToJson(RegisterWrite register) =>
        new()
        {
            ["name"] = register.Name,
            ["address"] = register.Address,
            ["value"] = register.Value,
        };
}
