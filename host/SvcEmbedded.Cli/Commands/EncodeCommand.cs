using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Cli.Commands;

internal sealed class EncodeCommand : SvceCommand
{
    private readonly Argument<string> book;
    private readonly MessageOptions messages;
    private readonly Option<ModulationKind?> modulation;
    private readonly Option<SampleFormat?> format;
    private readonly Option<string> output;

    public EncodeCommand()
        : base(
            "encode",
            "Write the fixed-point samples that the transmitter sends for messages, or the bytes for an FSK radio.",
            "svce encode book.json 5 0x2A 0b1101",
            "svce encode book.json --all -o blocks.cf32",
            "svce encode book.json 5 --modulation msk",
            "svce encode book.json 002a01f4 --packet-bytes 4 --network 7 --modulation msk",
            "seq 0 99 | svce encode book.json -"
        )
    {
        book = Register(CommonOptions.Book());
        messages = new MessageOptions(this);
        modulation = Register(CommonOptions.Modulation());
        format = Register(
            FileCommands.SampleFormatOption(
                "Text, or raw values with I and Q interleaved. Default: by the output's extension, else csv.",
                IsWritableFormat
            )
        );
        output = Register(FileCommands.OptionalOutput());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        string source = args.GetRequiredValue(book);
        string path = args.GetValue(output) ?? Paths.StandardStream;
        string? input = messages.InputPath(args);
        SampleFormat chosen = args.GetValue(format) ?? SampleFormats.OfPath(path) ?? SampleFormat.Csv;
        ModulationKind kind = args.GetValue(modulation) ?? ModulationKind.Qpsk;
        if (kind == ModulationKind.Msk && chosen != SampleFormat.Csv)
        {
            throw new InputException(
                $"encode --modulation msk writes bytes as csv, not as {chosen.Name()}: transmit writes samples"
            );
        }

        if (!IsWritableFormat(chosen))
            throw new InputException($"encode writes text or raw values, not {chosen.Name()}: transmit writes that");
        FileCommands.CheckPaths(path, source, input);
        Codebook codebook = CodebookFile.Load(source);
        MessageSyntax syntax = messages.Syntax(args, codebook.Mapping);
        BurstContent[] listed = messages.ListedMessages(args, syntax);

        FileCommands.WriteInterruptibly(
            path,
            stream =>
            {
                IMessageWriter writer = kind switch
                {
                    ModulationKind.Qpsk => new SampleWriter(codebook, syntax.ColumnName, chosen, stream),
                    ModulationKind.Msk => new FifoWriter(codebook, syntax.ColumnName, stream),
                };
                Array.ForEach(listed, writer.Write);
                if (input is not null)
                    MessageReader.Encode(input, syntax, writer, cancel);
                writer.Flush();
            },
            cancel
        );
        return ExitStatus.Success;
    }

    private static bool IsWritableFormat(SampleFormat format) => format == SampleFormat.Csv || format.Raw() is not null;
}
