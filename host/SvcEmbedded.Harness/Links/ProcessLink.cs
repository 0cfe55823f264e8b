using System.Diagnostics;
using SvcEmbedded.Harness.Processes;

namespace SvcEmbedded.Harness.Links;

/// <summary>Opens a link to a program that speaks the protocol on its standard input and output.</summary>
internal static class ProcessLink
{
    /// <summary>
    /// Runs a command line through the system's shell. On Unix the command ignores Ctrl+C, so that the device can
    /// answer the outstanding vectors.
    /// </summary>
    public static ILink OpenShell(string command) =>
        Open(
            OperatingSystem.IsWindows()
                ? new ProcessStartInfo("cmd.exe", $"/d /s /c \"{ForCmd(command)}\"")
                : new ProcessStartInfo("/bin/sh", ["-c", $"trap '' INT; {command}"])
        );

    /// <summary>To cmd.exe a forward slash starts an option, so a program's path gets backslashes.</summary>
    public static string ForCmd(string command)
    {
        command = command.TrimStart();
        int end = command.StartsWith('"') ? command.IndexOf('"', 1) : command.IndexOf(' ');
        string program = end < 0 ? command : command[..end];
        bool isPath = Directory.Exists(Path.GetDirectoryName(program.TrimStart('"')));
        return isPath ? program.Replace('/', '\\') + command[program.Length..] : command;
    }

    public static ILink Open(ProcessStartInfo start)
    {
        var child = new ChildProcess(start);
        return new StreamLink(child.Output.BaseStream, child.Input, child.Dispose, () =>
            $"the device's program {child.DescribeExit()}"
        );
    }
}
