using System.CommandLine;
using SvcEmbedded.Analysis;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Commands;

internal sealed class DesignCommand : SvceCommand
{
    private readonly DesignOptions design;
    private readonly ProfileOptions profile;
    private readonly Option<string> output;

    public DesignCommand()
        : base(
            "design",
            "Make a codebook.",
            "svce design --bits 8 --chips 15 -o book.json",
            "svce design --bits 11 --chips 25 --mapping grouped --columns 512 -o book.json",
            "svce design --bits 11 --chips 24 --mapping grouped --channel unknown-phase -o book.json",
            "svce design --bits 8 --chips 20 --method ophm --seed 7 -o book.json"
        )
    {
        design = new DesignOptions(this);
        profile = new ProfileOptions(this);
        output = Register(CommonOptions.Output("BOOK", "The codebook file to write."));
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        string path = args.GetRequiredValue(output);
        Codebook book = null!;

        // Open the file first, so that a bad path is reported before a long search.
        CommandOutput.Writer.Write(path, stream =>
        {
            book = design.Design(args, profile.Read(args), cancel);
            stream.Write(OutputFile.Utf8.GetBytes(book.ToJson()));
        });

        Action<string> print = path == "-" ? Terminal.Log : Terminal.Print;
        string shape = $"{book.Bits} bits, {book.Chips} chips, {book.Columns} columns";
        print($"{path}: {shape}, {book.Mapping.Kind.Name()}, fingerprint {book.Fingerprint}");
        foreach ((string name, string value) in book.Origin)
            print($"  {name}: {value}");
        print($"  largest |inner product|: {new GramHistogram(book.Matrix).MaxAbsInnerProduct}");
        double snrDb = UnionBound.Of(book, Channel.Awgn, cancel).ReferenceSnrDb();
        print($"  SNR for BLER 1e-5 on AWGN: {snrDb:0.00} dB (union bound under ml)");
        if (design.IsForUnknownPhase(args))
        {
            double blindDb = UnionBound.Of(book, Channel.UnknownPhase, cancel).ReferenceSnrDb();
            print($"  SNR for BLER 1e-5 with an unknown phase: {blindDb:0.00} dB (union bound under blind)");
        }

        return ExitStatus.Success;
    }
}
