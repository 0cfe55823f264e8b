using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Codegen.Import;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Commands;

internal sealed class ImportCommand : SvceCommand
{
    private readonly Argument<string> file;
    private readonly Option<string> output;
    private readonly Option<int?> bits;
    private readonly Option<bool> transpose;
    private readonly Option<string> array;
    private readonly Option<MappingKind?> mapping;
    private readonly Option<int?> iBits;
    private readonly Option<int?> qBits;
    private readonly Option<int?> chips;
    private readonly Option<int?> wordWidth;
    private readonly Option<ByteOrder?> byteOrder;
    private readonly ProfileOptions profile;

    public ImportCommand()
        : base(
            "import",
            "Make a codebook from your own matrix, a flash dump or another codebook.",
            "svce import matrix.csv -o book.json",
            "svce import workspace.mat --array C --transpose --bits 8 -o book.json",
            "svce import matrix.npy --mapping grouped --bits 11 -o book.json",
            "svce import book.json --soft-bits 6 -o narrow.json"
        )
    {
        file = Register(
            new Argument<string>("FILE")
            {
                Description =
                    "A matrix with a row for each chip (text, JSON, .npy, .npz, .mat), "
                    + "anything that emit writes, a flash dump or a codebook. - is standard input.",
            }
        );
        output = Register(CommonOptions.Output("BOOK", "The codebook to write, or - for standard output."));
        bits = Register(
            CommonOptions.Integer("--bits", "Payload of a block. Default: as many as fit.", 1, Mapping.MaxBits)
        );
        transpose = Register(new Option<bool>("--transpose") { Description = "The file has a column for each chip." });
        array = Register(
            new Option<string>("--array")
            {
                HelpName = "NAME",
                Description = "Which to take, where the file holds several arrays or images.",
            }
        );
        mapping = Register(
            CommonOptions.Choice<MappingKind>("--mapping", "How messages select columns. Default: colex.")
        );
        iBits = Register(
            CommonOptions.Integer(
                "--i-bits",
                "A group has 2^N columns for I. Needed where --bits leaves the grouping open.",
                0,
                Mapping.MaxBits
            )
        );
        qBits = Register(CommonOptions.Integer("--q-bits", "A group has 2^N columns for Q.", 0, Mapping.MaxBits));
        chips = Register(
            CommonOptions.Integer(
                "--chips",
                "Chips in a column, for a mem, coe or mif file without emit's comment at the top.",
                1,
                SpreadingMatrix.MaxChips
            )
        );
        wordWidth = Register(
            CommonOptions.Integer("--word-width", "With --chips: as it was given to emit.", 1, RomWords.MaxWidth)
        );
        byteOrder = Register(CommonOptions.Choice<ByteOrder>("--byte-order", "With --chips: as it was given to emit."));
        profile = new ProfileOptions(this);
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        string source = args.GetRequiredValue(file);
        string path = args.GetRequiredValue(output);
        OutputFile.RefuseOverwritingInputs(path, source);
        var options = new ImportOptions
        {
            Mapping = new MappingOptions(
                args.GetValue(mapping),
                args.GetValue(bits),
                args.GetValue(iBits),
                args.GetValue(qBits)
            ),
            Transpose = args.GetValue(transpose),
            Array = args.GetValue(array),
            Layout = ReadLayout(args),
            Profile = start => profile.Read(args, start),
        };
        ImportResult imported = FileCommands.RunInterruptibly(() => Importer.Load(source, options), cancel);
        CommandOutput.Writer.WriteText(path, imported.Book.ToJson());

        Action<string> print = OutputFile.IsStandardOutput(path) ? Terminal.Log : Terminal.Print;
        string notes = string.Concat(imported.Notes.Select(note => $"\n  {note}"));
        print($"Read {InputFile.DisplayName(source)} as {imported.Format}.{notes}");
        print($"Codebook {imported.Book.Fingerprint}: {Banner.ShapeLine(imported.Book)}.");
        return ExitStatus.Success;
    }

    private WordLayout? ReadLayout(ParseResult args)
    {
        if (args.GetValue(chips) is int given)
            return new WordLayout(given, args.GetValue(wordWidth), args.GetValue(byteOrder) ?? ByteOrder.Little);
        if (args.GetValue(wordWidth) is not null || args.GetValue(byteOrder) is not null)
            throw new InputException(
                "--word-width and --byte-order need --chips. A table with emit's comment needs none of them"
            );
        return null;
    }
}
