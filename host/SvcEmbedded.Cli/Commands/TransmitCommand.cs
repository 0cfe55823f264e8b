using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.SampleFiles;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Cli.Commands;

internal sealed class TransmitCommand : SvceCommand
{
    private readonly Argument<string> book;
    private readonly MessageOptions messages;
    private readonly WaveformOptions shape;
    private readonly Option<int?> gap;
    private readonly Option<double?> peak;
    private readonly Option<SampleFormat?> format;
    private readonly Option<string> output;

    public TransmitCommand()
        : base(
            "transmit",
            "Write messages or packets as pulse-shaped bursts that an SDR can play, and print where each starts.",
            "svce transmit book.json 5 42 --sample-rate 2e6 --chip-rate 250e3 -o bursts.cs8",
            "svce transmit book.json --all --sample-rate 48000 --chip-rate 9600 -o bursts.sigmf-meta",
            "svce transmit book.json 5 --modulation msk --bit-rate 15625 --sample-rate 250e3 -o burst.cu8",
            "svce transmit book.json 002a01f4 --packet-bytes 4 --sample-rate 1e6 --chip-rate 250e3 -o packet.wav"
        )
    {
        book = Register(CommonOptions.Book());
        messages = new MessageOptions(this);
        shape = new WaveformOptions(this, needsSampleRate: true);
        gap = Register(
            CommonOptions.Integer(
                "--gap",
                $"Chips of silence before, between and after the bursts. Default: {BurstTrain.DefaultGap}.",
                0,
                100_000_000
            )
        );
        peak = Register(
            CommonOptions.Real(
                "--peak",
                "X",
                $"No sample is larger than this fraction of full scale. Default: {BurstTrain.DefaultPeak}.",
                1e-6,
                1
            )
        );
        format = Register(
            FileCommands.SampleFormatOption("Default: by the output's extension.", type => type != SampleFormat.Csv)
        );
        output = Register(CommonOptions.Output("FILE", "The samples. - is standard output."));
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        shape.Check(args);
        string source = args.GetRequiredValue(book);
        string path = args.GetRequiredValue(output);
        string? input = messages.InputPath(args);
        foreach (string file in SigMfFile.FilesOf(path))
            FileCommands.CheckPaths(file, source, input);
        var writer = new CaptureWriter(CommandOutput.Writer, path, args.GetValue(format));
        Waveform waveform = shape.Read(args, shape.SampleRate(args)!.Value);
        waveform.Check();
        Codebook codebook = CodebookFile.Load(source);
        FileCommands.WarnIfUnfitForAir(codebook, shape.Modulation(args));

        MessageSyntax syntax = messages.Syntax(args, codebook.Mapping);
        List<BurstContent> list = [.. messages.ListedMessages(args, syntax)];
        if (input is not null)
            FileCommands.RunInterruptibly(() => MessageReader.Read(input, syntax, list.Add, () => { }), cancel);
        var train = new BurstTrain(
            codebook,
            [.. list.Select(burst => burst.Messages)],
            waveform,
            args.GetValue(gap) ?? BurstTrain.DefaultGap,
            args.GetValue(peak) ?? BurstTrain.DefaultPeak
        );
        IEnumerable<Annotation> annotations = list.Select(
            (burst, i) =>
                AnnotationSink.Describe(train.StartOf(i), burst.Messages[0], waveform, train.BurstChips) with
                {
                    Label = $"{syntax.ColumnName} {burst.Text}",
                }
        );
        writer.Write(waveform.SampleRate, train.Samples, train.Pieces(cancel), (annotations, "svce transmit"));

        if (!OutputFile.IsStandardOutput(path))
        {
            IEnumerable<string> rows = list.Select((burst, i) => $"{train.StartOf(i)},{burst.Text}\n");
            CommandOutput.Writer.WriteText(
                Paths.StandardStream,
                string.Concat(rows.Prepend($"sample,{syntax.ColumnName}\n"))
            );
        }

        return ExitStatus.Success;
    }
}
