namespace SvcEmbedded.Cli.Commands;

internal static class FileCommands
{
    public static IEnumerable<SvceCommand> All() => [new EmitCommand()];
}
