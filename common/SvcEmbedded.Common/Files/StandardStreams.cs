using Microsoft.Win32.SafeHandles;

namespace SvcEmbedded.Common.Files;

/// <summary>Finds the file to which a Unix shell has redirected a standard stream.</summary>
internal static class StandardStreams
{
    public static bool IsInputAFile()
    {
        using FileStream? file = AsFile(descriptor: 0, FileAccess.Read);
        return file is not null;
    }

    /// <summary>Null for a pipe or a terminal. Disposing the result leaves standard output open.</summary>
    public static FileStream? OutputAsFile() => AsFile(descriptor: 1, FileAccess.Write);

    private static FileStream? AsFile(int descriptor, FileAccess access)
    {
        if (OperatingSystem.IsWindows())
            return null;
        var file = new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), access, bufferSize: 0);
        if (file.CanSeek)
            return file;
        file.Dispose();
        return null;
    }
}
