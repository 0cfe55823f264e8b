using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Cli.Commands;

internal sealed class VectorsCommand : SvceCommand
{
    private readonly Argument<string> book;
    private readonly Option<long?> count;
    private readonly Option<ulong> seed;
    private readonly Option<string> operations;
    private readonly Option<VectorFormat?> format;
    private readonly Option<string> output;
    private readonly Option<string> prefix;
    private readonly Option<bool> force;

    public VectorsCommand()
        : base(
            "vectors",
            "Write golden vectors: inputs, and the outputs of every stage.",
            "svce vectors book.json --count 1000 -o vectors.json",
            "svce vectors book.json --format mem -o testbench"
        )
    {
        book = Register(CommonOptions.Book());
        count = Register(CountOption());
        seed = Register(CommonOptions.Seed());
        operations = Register(
            new Option<string>("--operations")
            {
                HelpName = "LIST",
                Description = $"Only these of {string.Join(", ", Names.All<Operation>())}. Default: all.",
            }
        );
        format = Register(
            CommonOptions.Choice<VectorFormat>(
                "--format",
                "json is one file, for verify. mem is a folder of $readmemh files. Default: json."
            )
        );
        output = Register(CommonOptions.Output("FILE", "The file or folder to write, or - for standard output."));
        prefix = Register(
            new Option<string>("--prefix")
            {
                HelpName = "P",
                Description = "Starts every name in vectors.vh, for --format mem. Default: svc.",
            }
        );
        force = Register(CommonOptions.Force());
    }

    private enum VectorFormat
    {
        Json,
        Mem,
    }

    public static Option<long?> CountOption() =>
        CommonOptions.Integer(
            "--count",
            "Random blocks to decode, on top of every message, the corner cases and the edges. "
                + $"Default: {VectorSet.DefaultCount}.",
            0,
            VectorSet.MaxCount
        );

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        string path = args.GetRequiredValue(output);
        OutputFile.RefuseOverwritingInputs(path, args.GetRequiredValue(book));
        Prefix symbolPrefix = args.GetValue(prefix) is string text ? Prefix.Parse(text) : Prefix.Default;
        if (args.GetValue(prefix) is not null && args.GetValue(format) != VectorFormat.Mem)
            throw new InputException("--prefix applies only to --format mem");
        Codebook codebook = CodebookFile.Load(args.GetRequiredValue(book));
        VectorSource source = VectorSet.ForOperations(
            codebook,
            args.GetValue(operations) is string list
                ? CommonOptions.ParseChoices<Operation>(operations.Name, list)
                : OperationSpec.All,
            args.GetValue(count) ?? VectorSet.DefaultCount,
            args.GetValue(seed),
            cancel
        );
        if (args.GetValue(format) == VectorFormat.Mem)
        {
            using var folder = new HdlVectors(codebook, source, symbolPrefix, cancel);
            OutputFolder.Write(path, folder.Files, args.GetValue(force), Terminal.Warn, cancel);
        }
        else
        {
            VectorFile.Save(CommandOutput.Writer, path, codebook, source, cancel);
        }

        string counts = string.Join(", ", source.Counts.Select(each => $"{each.Key.Name()} {each.Value}"));
        if (path != Paths.StandardStream)
            Terminal.Log($"{path}: {source.Counts.Values.Sum()} vectors ({counts})");
        return ExitStatus.Success;
    }
}
