using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Kits;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Commands;

internal sealed class EmitCommand : SvceCommand
{
    private readonly Argument<string> book;
    private readonly Option<RomFormat?> format;
    private readonly Option<string> output;
    private readonly Option<string> prefix;
    private readonly Option<string> baseAddress;
    private readonly Option<int?> wordWidth;
    private readonly Option<ByteOrder?> byteOrder;
    private readonly Option<bool> check;
    private readonly Option<bool> force;

    public EmitCommand()
        : base(
            "emit",
            "Write a codebook's ROM tables in one format.",
            "svce emit book.json --format hex --base-address 0x0800F000 -o rom.hex",
            "svce emit book.json --format mif --word-width 16 -o rom.mif",
            "svce emit book.json --format c --prefix uplink -o src/tables",
            "svce emit book.json --format c --prefix uplink -o src/tables --check"
        )
    {
        book = Register(CommonOptions.Book());
        format = Register(
            CommonOptions.Choice<RomFormat>("--format", $"One of {Emitter.ListFormats()}. Those from c on are folders.")
        );
        format.Required = true;
        format.HelpName = "F";
        output = Register(CommonOptions.Output("PATH", "The file or folder to write, or - for standard output."));
        prefix = Register(
            new Option<string>("--prefix")
            {
                HelpName = "P",
                Description =
                    $"Starts every name in {Emitter.ListFormats(RomOptions.Prefix)}. "
                    + $"Default: the folder's own, or else {Prefix.Default.Lower}.",
            }
        );
        baseAddress = Register(
            new Option<string>("--base-address")
            {
                HelpName = "A",
                Description = "Address of the first byte in hex and srec, or of the first word in mem. Default: 0.",
            }
        );
        wordWidth = Register(
            CommonOptions.Integer(
                "--word-width",
                $"Bits of a word in {Emitter.ListFormats(RomOptions.Words)}. Default: a whole column.",
                1,
                RomWords.MaxWidth
            )
        );
        byteOrder = Register(
            CommonOptions.Choice<ByteOrder>(
                "--byte-order",
                "Whether a word has its first chips in its low or its high byte. Default: little."
            )
        );
        check = Register(
            new Option<bool>("--check")
            {
                Description = "Write nothing, and end with status 1 if PATH is missing or stale.",
            }
        );
        force = Register(CommonOptions.Force());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        string source = args.GetRequiredValue(book);
        string path = args.GetRequiredValue(output);
        RomFormat chosen = args.GetValue(format)!.Value;
        if (args.GetValue(check) && args.GetValue(force))
            throw new InputException("--force has no use with --check, which writes nothing");
        var options = new EmitOptions
        {
            Prefix = args.GetValue(prefix) is string name ? Prefix.Parse(name) : null,
            BaseAddress = args.GetValue(baseAddress) is string address ? ParseAddress(address) : null,
            WordWidth = args.GetValue(wordWidth),
            ByteOrder = args.GetValue(byteOrder),
        };
        Codebook codebook = CodebookFile.Load(source);
        var place = new EmitDestination(codebook, chosen, path);
        options = place.WithInferredPrefix(options);
        List<string> objections = place.ReasonsToNeedForce(options);
        place.Warnings.ForEach(Terminal.Warn);

        if (chosen.IsFolder())
        {
            var plan = FolderPlan.For(path, Emitter.EmitFolder(codebook, chosen, options), cancel);
            bool needsForce = plan.Changes.Any(file => file.OverwriteObjection is not null);
            if (args.GetValue(check))
                return ReportStaleness(path, StaleFiles.Explain(codebook, plan), objections, needsForce);
            foreach (PlannedFile file in plan.Files)
                OutputFile.RefuseOverwritingInputs(file.Path, source);
            OutputFolder.Write(plan, objections, args.GetValue(force), Terminal.Warn, cancel);
        }
        else
        {
            byte[] bytes = Emitter.EmitFile(codebook, chosen, options);
            if (args.GetValue(check))
            {
                List<string> stale = StoredFile.StaleReason(path, bytes, cancel) is string reason ? [reason] : [];
                return ReportStaleness(path, stale, objections, needsForce: false);
            }

            OutputFile.RefuseOverwritingInputs(path, source);
            if (objections.Count > 0 && !args.GetValue(force))
                throw OutputFolder.Refusal(objections);
            CommandOutput.Writer.WriteBytes(path, bytes);
        }

        objections.ForEach(Terminal.Warn);
        return ExitStatus.Success;
    }

    private static uint ParseAddress(string text)
    {
        // Reject a leading zero: 08000000 is probably hexadecimal without its 0x.
        bool hasLeadingZero = text is ['0', >= '0' and <= '9', ..];
        if (!hasLeadingZero && WholeNumber.Parse(text) is ulong address and <= uint.MaxValue)
            return (uint)address;
        throw new InputException(
            "--base-address must be from 0 to 0xFFFFFFFF, "
                + $"with 0x before hexadecimal and no leading zero on decimal, but is '{text}'"
        );
    }

    private static ExitStatus ReportStaleness(string path, List<string> stale, List<string> objections, bool needsForce)
    {
        objections.ForEach(Terminal.Warn);
        if (stale.Count == 0)
        {
            Terminal.Print($"{path} is up to date");
            return ExitStatus.Success;
        }

        Terminal.Print(string.Join('\n', stale));
        if (objections.Count == 0)
            Terminal.Log($"The same command {(needsForce ? "with --force for" : "without")} --check writes it anew.");
        return ExitStatus.CheckFailed;
    }
}
