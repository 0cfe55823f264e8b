namespace SvcEmbedded.Cli.Commands;

internal static class DeviceCommands
{
    public static IEnumerable<SvceCommand> All() => [];
}
