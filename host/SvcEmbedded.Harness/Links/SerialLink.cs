using System.IO.Ports;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;

namespace SvcEmbedded.Harness.Links;

/// <summary>
/// A serial port at 8 data bits, no parity, one stop bit and no flow control.
///
/// On an ESP32 or ESP8266 board, RTS without DTR resets the chip, and DTR without RTS selects its bootloader. A Unix
/// system raises both as a port opens, and .NET then sets them one after the other. So the port is opened with both
/// left up, and only a line that the user wants down is lowered afterwards.
/// </summary>
internal static class SerialLink
{
    public static IEnumerable<string> Ports() => SerialPort.GetPortNames().Order(StringComparer.Ordinal);

    public static ILink Open(string name, LinkSettings settings, Action? beforeClose = null)
    {
        var port = new SerialPort { ReadBufferSize = 1 << 16 };
        try
        {
            if (!OperatingSystem.IsWindows())
                CheckPath(name);
            port.PortName = name;
            port.BaudRate = settings.Baud;
            if (OperatingSystem.IsLinux())
                OpenOnLinux(port, settings);
            else
                OpenElsewhere(port, settings);
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException or PlatformNotSupportedException)
        {
            port.Dispose();
            throw new UnavailableException(
                $"cannot open the serial port {name}: the library libSystem.IO.Ports.Native is missing, "
                    + "or was not made for this platform. Install svce again, or bridge the port to a tcp: target"
            );
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            port.Dispose();
            string reason =
                error is UnauthorizedAccessException
                    ? "another program holds it, or you lack permission"
                    : error.Message;
            throw new UnavailableException($"cannot open the serial port {name} at {settings.Baud} baud: {reason}");
        }

        return new StreamLink(port.BaseStream, port.BaseStream, Close, () => $"the serial port {name} went away")
        {
            FailureHintSource = () => OperatingSystem.IsLinux() ? LinuxTerminal.DescribeOtherUsers(name) : "",
        };

        void Close()
        {
            beforeClose?.Invoke();
            if (OperatingSystem.IsWindows())
                LowerRts(port);
            port.Dispose();
        }
    }

    /// <summary>On Windows, .NET lowers DTR alone as it closes a port, which would leave RTS without DTR.</summary>
    private static void LowerRts(SerialPort port)
    {
        try
        {
            port.RtsEnable = false;
        }
        catch (Exception error) when (Paths.IsFileError(error) || error is InvalidOperationException)
        {
            // The port has been unplugged.
        }
    }

    private static void CheckPath(string name)
    {
        const string Advice = "'svce ports' lists those that there are";
        string target = Paths.Resolve(name);
        if (Directory.Exists(target))
            throw new IOException($"it is a folder, and not a serial port. {Advice}");
        if (File.Exists(target))
            return;
        bool isLink = new FileInfo(name).LinkTarget is not null;
        throw new IOException(
            isLink
                ? $"it is a dead link to {target}, which is gone. Is the device unplugged?"
                : $"there is no such port. {Advice}"
        );
    }

    private static void OpenOnLinux(SerialPort port, LinkSettings settings)
    {
        using var terminal = LinuxTerminal.Open(port.PortName);
        bool hasLines = terminal.HasModemLines;
        if (!hasLines && (settings.Dtr == true || settings.Rts == true))
            throw new IOException("it has no DTR and RTS lines");
        port.DtrEnable = hasLines;
        port.RtsEnable = hasLines;
        port.Open();
        if (hasLines)
            terminal.Deassert(dtr: settings.Dtr == false, rts: settings.Rts == false);
    }

    /// <summary>
    /// Opens the port on systems other than Linux. On Windows the lines start down, and .NET sets DTR before RTS.
    /// </summary>
    private static void OpenElsewhere(SerialPort port, LinkSettings settings)
    {
        bool startsDown = OperatingSystem.IsWindows();
        port.DtrEnable = !startsDown || settings.Dtr != false;
        port.RtsEnable = !startsDown || settings.Rts != false;
        try
        {
            port.Open();
        }
        catch (IOException) when (settings.Dtr != true && settings.Rts != true)
        {
            // A pseudo-terminal has no DTR and RTS lines.
            port.DtrEnable = false;
            port.RtsEnable = false;
            port.Open();
            return;
        }

        // Lower RTS first: DTR without RTS selects the bootloader, which is harmless without a reset.
        if (!startsDown && settings.Rts == false)
            port.RtsEnable = false;
        if (!startsDown && settings.Dtr == false)
            port.DtrEnable = false;
    }
}
