using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using SvcEmbedded.Common.Files;

namespace SvcEmbedded.Harness.Links;

/// <summary>
/// A second handle on a serial port under Linux, for what <see cref="System.IO.Ports.SerialPort"/> cannot do: tell
/// whether the port has DTR and RTS before it sets them, and move both lines at one instant.
/// </summary>
internal sealed class LinuxTerminal : IDisposable
{
    // These have the same values on x86, Arm and RISC-V.
    private const int ReadWrite = 0x2;
    private const int NotAsControllingTerminal = 0x100;
    private const int NonBlocking = 0x800;
    private const int CloseOnExec = 0x80000;
    private const int GetLines = 0x5415;
    private const int ClearLines = 0x5417;
    private const int DtrBit = 0x2;
    private const int RtsBit = 0x4;
    private const int Denied = 13;
    private const int Busy = 16;

    private static readonly OpenCall OpenFile = SystemCall<OpenCall>("open");
    private static readonly IsTerminalCall IsTerminal = SystemCall<IsTerminalCall>("isatty");
    private static readonly ControlCall Control = SystemCall<ControlCall>("ioctl");

    private readonly SafeFileHandle handle;

    private LinuxTerminal(int descriptor) => handle = new SafeFileHandle(descriptor, ownsHandle: true);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl, SetLastError = true)]
    private delegate int OpenCall(byte[] path, int flags);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate int IsTerminalCall(int descriptor);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl, SetLastError = true)]
    private delegate int ControlCall(int descriptor, nuint request, ref int lines);

    /// <summary>Whether the port has DTR and RTS lines. A pseudo-terminal has neither.</summary>
    public bool HasModemLines
    {
        get
        {
            int lines = 0;
            return Control(Descriptor, GetLines, ref lines) == 0;
        }
    }

    private int Descriptor => (int)handle.DangerousGetHandle();

    /// <exception cref="IOException">The path is no serial port, or cannot be opened.</exception>
    public static LinuxTerminal Open(string path)
    {
        int descriptor = OpenFile(
            Encoding.UTF8.GetBytes(path + '\0'),
            ReadWrite | NotAsControllingTerminal | NonBlocking | CloseOnExec
        );
        if (descriptor < 0)
        {
            int error = Marshal.GetLastPInvokeError();
            throw new IOException(
                error switch
                {
                    Busy => $"another program holds it{DescribeOtherUsers(path)}",
                    Denied => "you lack permission, which the dialout group has as a rule",
                    _ => Marshal.GetPInvokeErrorMessage(error),
                }
            );
        }

        var terminal = new LinuxTerminal(descriptor);
        if (IsTerminal(descriptor) == 1)
            return terminal;
        terminal.Dispose();
        throw new IOException("it is a file, and not a serial port. 'svce ports' lists those that there are");
    }

    /// <summary>
    /// Names the other programs that have a port open, as a sentence to add to a message, or gives "".
    /// </summary>
    public static string DescribeOtherUsers(string path)
    {
        string port = Paths.Resolve(path);
        string[] holders =
        [
            .. Directory
                .EnumerateDirectories("/proc")
                .Select(process => DescribeIfUsingPort(process, port))
                .OfType<string>(),
        ];
        return holders.Length == 0 ? "" : $". The port is also open in {string.Join(" and ", holders)}: end that first";
    }

    public void Deassert(bool dtr, bool rts)
    {
        int lines = (dtr ? DtrBit : 0) | (rts ? RtsBit : 0);
        if (lines != 0 && Control(Descriptor, ClearLines, ref lines) != 0)
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
    }

    public void Dispose() => handle.Dispose();

    /// <summary>
    /// Names the process if it has the port open, or returns null. The creator of a pseudo-terminal also keeps it open,
    /// and is not reported.
    /// </summary>
    private static string? DescribeIfUsingPort(string process, string port)
    {
        if (!int.TryParse(Path.GetFileName(process), out int id) || id == Environment.ProcessId)
            return null;
        try
        {
            string?[] files =
            [
                .. new DirectoryInfo(Path.Join(process, "fd"))
                    .EnumerateFileSystemInfos()
                    .Select(link => link.LinkTarget),
            ];
            bool isCreator =
                port.StartsWith("/dev/pts/", StringComparison.Ordinal)
                && files.Any(file => Path.GetFileName(file) == "ptmx");
            return files.Contains(port) && !isCreator
                ? $"{File.ReadAllText(Path.Join(process, "comm")).Trim()} (process {id})"
                : null;
        }
        catch (Exception error) when (Paths.IsFileError(error))
        {
            // The process has ended, or belongs to another user.
            return null;
        }
    }

    /// <summary>
    /// Finds a function in the C library that the process has loaded, so it is the same function that .NET's serial
    /// port calls.
    /// </summary>
    private static T SystemCall<T>(string name)
        where T : Delegate =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), name));
}
