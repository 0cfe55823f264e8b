using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Radio.Channels;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Cli.Commands;

internal sealed class AirCommand : SvceCommand
{
    private readonly Argument<string[]> bytes;
    private readonly Option<double?> bitRate;
    private readonly Option<double?> sampleRate;
    private readonly Option<double?> bt;
    private readonly Option<double?> index;
    private readonly Option<double?> offset;
    private readonly Option<double?> snr;
    private readonly Option<int?> gap;
    private readonly Option<ulong> seed;
    private readonly Option<SampleFormat?> format;
    private readonly Option<string> output;

    public AirCommand()
        : base(
            "air",
            "Simulate an FSK radio that sends FIFO bytes, and write what an SDR would capture, with noise.",
            "svce air 561d --bit-rate 15625 --sample-rate 250k -o capture.cu8",
            "./sender | svce air - --bit-rate 15625 --sample-rate 250k --snr 6 --offset 3k -o capture.sigmf-meta",
            "svce encode book.json 5 42 --modulation msk | svce air - --bit-rate 9600 --sample-rate 48k -o capture.wav"
        )
    {
        bytes = Register(
            new Argument<string[]>("BYTES")
            {
                Description = "A burst in hexadecimal; or - to read a burst from each line of standard input.",
                Arity = ArgumentArity.OneOrMore,
            }
        );
        bitRate = Register(UnitOptions.Hertz("--bit-rate", "Bits per second.", min: 1));
        bitRate.Required = true;
        sampleRate = Register(UnitOptions.Hertz("--sample-rate", "At least twice the bit rate.", min: 1));
        sampleRate.Required = true;
        bt = Register(CommonOptions.Bt());
        index = Register(
            CommonOptions.Real("--index", "X", $"The modulation index. Default: {Msk.NominalIndex}.", 0.1, 1)
        );
        offset = Register(
            UnitOptions.Hertz(
                "--offset",
                "The radio's frequency, from the capture's centre. Default: 0.",
                -UnitOptions.MaxHz
            )
        );
        snr = Register(
            CommonOptions.Real(
                "--snr",
                "DB",
                $"The SNR per chip of two bits, as in plan and receive. Default: {FskTransmission.DefaultSnrDb}.",
                -50,
                150
            )
        );
        gap = Register(
            CommonOptions.Integer(
                "--gap",
                $"Chips of noise before, between and after the bursts. Default: {FskTransmission.DefaultGapChips}.",
                0,
                100_000_000
            )
        );
        seed = Register(CommonOptions.Seed());
        format = Register(
            FileCommands.SampleFormatOption("Default: by the output's extension.", type => type != SampleFormat.Csv)
        );
        output = Register(CommonOptions.Output("FILE", "The capture. - is standard output."));
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        string path = args.GetRequiredValue(output);
        string[] words = args.GetRequiredValue(bytes);
        string? input = words is [Paths.StandardStream] ? Paths.StandardStream : null;
        foreach (string file in SigMfFile.FilesOf(path))
            OutputFile.RefuseOverwritingInputs(file, input);
        var writer = new CaptureWriter(CommandOutput.Writer, path, args.GetValue(format));
        double filter = args.GetValue(bt) ?? Msk.DefaultBt;
        var waveform = new Waveform(
            new Msk(filter),
            args.GetRequiredValue(sampleRate)!.Value,
            args.GetRequiredValue(bitRate)!.Value / Msk.BitsPerChip,
            args.GetValue(offset) ?? 0
        );
        waveform.Check();

        List<byte[]> bursts = input is null
            ? [.. words.Select(FifoReader.Parse)]
            : FileCommands.RunInterruptibly(() => FifoReader.Read(input), cancel);
        var transmission = new FskTransmission(
            waveform,
            filter,
            args.GetValue(index) ?? Msk.NominalIndex,
            args.GetValue(snr) ?? FskTransmission.DefaultSnrDb,
            args.GetValue(gap) ?? FskTransmission.DefaultGapChips
        );
        (long samples, IEnumerable<ReadOnlyMemory<double>> pieces) = transmission.Send(
            bursts,
            args.GetValue(seed),
            cancel
        );
        writer.Write(waveform.SampleRate, samples, pieces, ([], "svce air"));
        return ExitStatus.Success;
    }
}
