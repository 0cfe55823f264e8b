using SvcEmbedded.Cli.Options;

namespace SvcEmbedded.Cli.Commands;

/// <summary>Lists the commands that design and inspect codebooks.</summary>
internal static class CodebookCommands
{
    public static IEnumerable<SvceCommand> All() =>
        [new ChoicesCommand(), new DesignCommand(), new InspectCommand(), new CatalogueCommand()];
}
