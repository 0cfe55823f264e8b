using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Cli.Commands;

internal sealed class DecodeCommand : SvceCommand
{
    private readonly Argument<string> book;
    private readonly Argument<string> file;
    private readonly Option<DecoderType?> decoder;
    private readonly Option<SampleFormat?> format;
    private readonly Option<bool> withH;
    private readonly Option<double?> scale;
    private readonly Option<string> array;
    private readonly Option<string> output;

    public DecodeCommand()
        : base(
            "decode",
            "Decode received samples with the fixed-point model, "
                + "and print message,confidence,erased,metric for each block.",
            "svce decode book.json received.csv",
            "svce encode book.json 5 42 | svce decode book.json -",
            "svce decode book.json capture.cf32 --with-h -o messages.csv",
            "svce decode book.json blocks.wav --decoder blind"
        )
    {
        book = Register(CommonOptions.Book());
        file = Register(
            new Argument<string>("FILE")
            {
                Description =
                    "A block a row: y as i0,q0,i1,q1,... and then, if it is known, h likewise. "
                    + "Values may be complex, and the file may be a .mat or a capture. - is standard input.",
            }
        );
        decoder = Register(CommonOptions.Choice<DecoderType>("--decoder", "blind needs no h. Default: ml."));
        format = Register(
            FileCommands.SampleFormatOption("Default: by the file's header or extension, else csv.", _ => true)
        );
        withH = Register(
            new Option<bool>("--with-h") { Description = "In a capture, each block of y is followed by its h." }
        );
        scale = Register(
            CommonOptions.Real(
                "--scale",
                "X",
                "Multiply each value by this, then round and saturate. "
                    + "Default: text and int16 as they are, and other types' full scale as the codebook's.",
                1e-30,
                1e30
            )
        );
        array = Register(
            new Option<string>("--array")
            {
                HelpName = "NAME",
                Description = "The variable to decode in a .mat file. Default: y, or the only one.",
            }
        );
        output = Register(FileCommands.OptionalOutput());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        string source = args.GetRequiredValue(book);
        string samples = args.GetRequiredValue(file);
        string path = args.GetValue(output) ?? Paths.StandardStream;
        FileCommands.CheckPaths(path, source, samples);
        OutputFile.RefuseOverwritingInputs(path, SigMfFile.FilesOf(samples));
        Codebook codebook = CodebookFile.Load(source);
        var streamDecoder = new SampleStreamDecoder(
            codebook,
            args.GetValue(decoder) ?? DecoderType.Ml,
            args.GetValue(format),
            args.GetValue(withH),
            args.GetValue(scale),
            args.GetValue(array),
            samples
        );
        if (streamDecoder.Decoder == DecoderType.Blind)
            FileCommands.WarnIfUnfitForBlind(codebook);

        FileCommands.WriteInterruptibly(
            path,
            stream =>
            {
                using Stream input = InputFile.Open(samples);
                InputFile.WithFileName(samples, () =>
                    streamDecoder.Run(
                        input,
                        stream,
                        note => Terminal.Warn($"{InputFile.DisplayName(samples)}: {note}"),
                        cancel
                    )
                );
            },
            cancel
        );
        return ExitStatus.Success;
    }
}
