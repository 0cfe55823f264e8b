using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Design.Catalogue;

namespace SvcEmbedded.Cli.Commands;

/// <summary>Regenerates the built-in codebook catalogue. It is for maintainers, so help does not list it.</summary>
internal sealed class CatalogueCommand : SvceCommand
{
    private readonly Option<int?> bitsOption;
    private readonly Option<string> output;

    public CatalogueCommand()
        : base(
            "catalogue",
            "Run every search behind the built-in catalogue again.",
            "svce catalogue -o codegen/SvcEmbedded.Design/Catalogue/Entries"
        )
    {
        Hidden = true;
        bitsOption = Register(
            CommonOptions.Integer(
                "--bits",
                "Only the file for this many bits.",
                BuiltInCatalogue.MinBits,
                BuiltInCatalogue.MaxBits
            )
        );
        output = Register(CommonOptions.Output("DIR", "The folder of the entries' files."));
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        using var progress = new ProgressLine();
        int first = args.GetValue(bitsOption) ?? BuiltInCatalogue.MinBits;
        int last = args.GetValue(bitsOption) ?? BuiltInCatalogue.MaxBits;
        for (int bits = first; bits <= last; bits++)
        {
            string path = Path.Combine(args.GetRequiredValue(output), BuiltInCatalogue.FileName(bits));
            CommandOutput.Writer.WriteText(path, BuiltInCatalogue.Regenerate(bits, progress, cancel));
            progress.Log($"wrote {path}");
        }

        return ExitStatus.Success;
    }
}
