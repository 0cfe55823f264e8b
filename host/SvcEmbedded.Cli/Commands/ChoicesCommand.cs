using System.CommandLine;
using System.Text.Json.Nodes;
using SvcEmbedded.Analysis;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Design;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Commands;

internal sealed class ChoicesCommand : SvceCommand
{
    private readonly Option<int?> bitsOption;
    private readonly Option<int?> chipsOption;
    private readonly Option<Channel?> channelOption;
    private readonly Option<double?> blerOption;
    private readonly Option<bool> json;

    public ChoicesCommand()
        : base(
            "choices",
            "Compare the codebooks on offer for some bits and chips: SNR, ROM and decoding work.",
            "svce choices --bits 11 --chips 25",
            "svce choices --bits 8 --chips 15 --channel rayleigh --bler 1e-5",
            "svce choices --bits 11 --chips 24 --channel unknown-phase"
        )
    {
        bitsOption = Register(DesignOptions.Bits());
        chipsOption = Register(DesignOptions.Chips());
        channelOption = Register(
            CommonOptions.Choice<Channel>("--channel", "The channel to compare them on. Default: awgn.")
        );
        blerOption = Register(
            CommonOptions.Real(
                "--bler",
                "RATE",
                "The block error rate to reach. Default: 1e-5, or 1e-3 on rayleigh.",
                min: 1e-15,
                max: 0.1
            )
        );
        json = Register(CommonOptions.Json());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        int bits = args.GetValue(bitsOption)!.Value;
        int chips = args.GetValue(chipsOption)!.Value;
        Channel channel = args.GetValue(channelOption) ?? Channel.Awgn;
        double bler = args.GetValue(blerOption) ?? UnionBound.ReferenceBler(channel);
        List<Choice> choices;
        using (var progress = new ProgressLine())
            choices = Choices.For(bits, chips, channel, bler, progress, cancel);

        // The estimate of decoding work applies only to the ml decoder.
        bool isBlind = channel == Channel.UnknownPhase;
        if (args.GetValue(json))
        {
            Terminal.PrintJson(
                new JsonObject
                {
                    ["bits"] = bits,
                    ["chips"] = chips,
                    ["channel"] = channel.Name(),
                    ["bler"] = bler,
                    ["choices"] = new JsonArray([.. choices.Select(choice => ToJson(choice, isBlind))]),
                    ["assumes"] = Assumption(isBlind),
                }
            );
            return ExitStatus.Success;
        }

        string criterion = $"SNR for BLER {bler:0.##e0} on {channel.Name()}";
        string decoder = isBlind ? "blind" : "ml";
        Terminal.Print($"{bits} bits on {chips} chips: {criterion}, by the union bound under {decoder}\n");
        string[] work = isBlind ? [] : ["M0 work"];
        Terminal.PrintTable(
            ["choice", "SNR dB", "vs NR", "columns", "ROM bytes", "in C", .. work, "options"],
            choices.Select(choice => ToRow(choice, isBlind))
        );
        Terminal.Print(DescribeNrComparison(choices));
        if (isBlind)
        {
            int pilots = NrCode.PilotCount(chips, channel);
            Terminal.Print($"NR has {pilots} pilots, a third of its chips, and joint ML. \"best pilots\" tries fewer.");
        }

        string workNote = isBlind ? "svce footprint measures its work." : "M0 work: about its instructions.";
        Terminal.Print($"in C: the bytes of table that the C codec links. {workNote}");
        Terminal.Print($"\nSNR dB assumes {Assumption(isBlind)}.");
        Terminal.Print("svce receive must find those itself, and needs more SNR: svce plan measures how much.");
        Terminal.Print($"\nTo pick one: svce generate --bits {bits} --chips {chips} OPTIONS -o DIR");
        return ExitStatus.Success;
    }

    private static string Assumption(bool isBlind) =>
        $"that the decoder is told each block's {(isBlind ? "timing and frequency" : "timing, frequency and channel")}";

    private static string DescribeNrComparison(List<Choice> choices) =>
        choices.Any(choice => choice.AgainstNr is not null)
            ? $"\nvs NR: bound against bound, and a tie is within {Choice.TieDb} dB. "
                + "svce simulate --compare nr measures it."
            : "\nvs NR: the NR block code does not carry these bits on these chips.";

    private static string[] ToRow(Choice choice, bool isBlind)
    {
        string[] work = isBlind ? [] : [$"{choice.Book?.DecodingInstructions(), 7}"];
        return
        [
            choice.Name,
            double.IsFinite(choice.SnrDb) ? $"{choice.SnrDb, 6:0.00}" : " never",
            choice.AgainstNr?.Name() ?? "",
            $"{choice.Book?.Columns, 7}",
            $"{choice.Book?.RomBytes(), 9}",
            $"{choice.Book?.TableBytes(), 4}",
            .. work,
            choice.Options ?? "",
        ];
    }

    private static double? RoundDecibels(double? value) =>
        value is double db && double.IsFinite(db) ? Math.Round(db, 3) : null;

    private static JsonObject ToJson(Choice choice, bool isBlind) =>
        new()
        {
            ["name"] = choice.Name,
            ["snrDb"] = RoundDecibels(choice.SnrDb),
            ["againstNr"] = choice.AgainstNr?.Name(),
            ["gainOverNrDb"] = RoundDecibels(choice.GainOverNrDb),
            ["columns"] = choice.Book?.Columns,
            ["romBytes"] = choice.Book?.RomBytes(),
            ["decodingInstructions"] = isBlind ? null : choice.Book?.DecodingInstructions(),
            ["tableBytes"] = choice.Book?.TableBytes(),
            ["decodingWork"] = isBlind ? null : choice.Book?.DecodingWork(),
            ["fingerprint"] = choice.Book?.Fingerprint,
            ["options"] = choice.Options,
        };
}
