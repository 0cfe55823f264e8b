using System.CommandLine;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Cli.Options;

/// <summary>The options that transmit, receive and plan share.</summary>
internal sealed class WaveformOptions
{
    private const double MinRate = 1e-3;

    private readonly Option<ModulationKind?> modulation;
    private readonly Option<double?> sampleRate;
    private readonly Option<double?> chipRate;
    private readonly Option<double?> bitRate;
    private readonly Option<double?> rollOff;
    private readonly Option<double?> bt;
    private readonly Option<double?> offset;
    private readonly double? defaultChipRate;

    /// <param name="command">The command that takes the options.</param>
    /// <param name="needsSampleRate">Whether the sample rate must be given.</param>
    /// <param name="defaultChipRate">For a command that has no capture, and so needs no rate.</param>
    public WaveformOptions(SvceCommand command, bool needsSampleRate, double? defaultChipRate = null)
    {
        this.defaultChipRate = defaultChipRate;
        modulation = command.Register(CommonOptions.Modulation());
        string otherwise =
            needsSampleRate ? ""
            : defaultChipRate is null ? " Default: the rate in the file's header or name."
            : " Default: just enough.";
        sampleRate = command.Register(
            UnitOptions.Hertz(
                "--sample-rate",
                $"At least twice the chip rate, or twice the bit rate of msk.{otherwise}",
                MinRate
            )
        );
        sampleRate.Required = needsSampleRate;
        string usual = defaultChipRate is null ? "" : $" Default: {defaultChipRate}.";
        chipRate = command.Register(UnitOptions.Hertz("--chip-rate", $"Chips per second.{usual}", MinRate));
        bitRate = command.Register(
            UnitOptions.Hertz("--bit-rate", "For msk, in place of --chip-rate: twice the chip rate.", MinRate)
        );
        rollOff = command.Register(
            CommonOptions.Real(
                "--roll-off",
                "X",
                $"The roll-off of qpsk's root-raised-cosine pulse. Default: {Qpsk.DefaultRollOff}.",
                0.05,
                1
            )
        );
        bt = command.Register(CommonOptions.Bt());
        offset = command.Register(
            UnitOptions.Hertz(
                "--offset",
                "The bursts' frequency, from the file's centre. Default: 0.",
                -UnitOptions.MaxHz
            )
        );
    }

    public double? SampleRate(ParseResult args) => args.GetValue(sampleRate);

    public ModulationKind Modulation(ParseResult args) => args.GetValue(modulation) ?? ModulationKind.Qpsk;

    /// <summary>Refuses a missing rate, and an option of the other modulation.</summary>
    public void Check(ParseResult args)
    {
        bool isMsk = Modulation(args) == ModulationKind.Msk;
        foreach (Option option in isMsk ? [rollOff] : (Option[])[bitRate, bt])
        {
            if (args.GetResult(option) is not null)
                throw new InputException($"{option.Name} is only for --modulation {(isMsk ? "qpsk" : "msk")}");
        }

        bool hasChipRate = args.GetValue(chipRate) is not null;
        bool hasBitRate = args.GetValue(bitRate) is not null;
        if (hasChipRate == hasBitRate && (hasChipRate || defaultChipRate is null))
            throw new InputException(isMsk ? "give either --bit-rate or --chip-rate" : "--chip-rate is required");
    }

    public Waveform Read(ParseResult args, double samplesPerSecond) =>
        new(
            Modulation(args) switch
            {
                ModulationKind.Qpsk => new Qpsk(args.GetValue(rollOff) ?? Qpsk.DefaultRollOff),
                ModulationKind.Msk => new Msk(args.GetValue(bt) ?? Msk.DefaultBt),
            },
            samplesPerSecond,
            args.GetValue(chipRate) ?? (args.GetValue(bitRate) / Msk.BitsPerChip) ?? defaultChipRate!.Value,
            args.GetValue(offset) ?? 0
        );
}
