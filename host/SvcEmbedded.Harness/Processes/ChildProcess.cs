using System.ComponentModel;
using System.Diagnostics;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Harness.Processes;

/// <summary>
/// A child process that ends when it is disposed or svce exits. The start of its standard error is kept for messages.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    private const int MaxErrorLength = 4000;
    private static readonly TimeSpan ExitTimeout = TimeSpan.FromSeconds(0.5);

    private readonly Process process;
    private readonly Thread errorReader;
    private volatile string errors = "";

    public ChildProcess(ProcessStartInfo start)
    {
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new UnavailableException($"cannot start {start.FileName}: {error.Message}");
        }

        AppDomain.CurrentDomain.ProcessExit += OnHostExit;
        Input = process.StandardInput.BaseStream;
        Output = process.StandardOutput;
        StreamReader standardError = process.StandardError;
        errorReader = new Thread(() => CaptureErrors(standardError)) { IsBackground = true };
        errorReader.Start();
    }

    public Stream Input { get; }

    public StreamReader Output { get; }

    /// <summary>The full path of a program on the PATH, or null.</summary>
    public static string? Find(string program)
    {
        string file = OperatingSystem.IsWindows() ? program + ".exe" : program;
        string folders = Environment.GetEnvironmentVariable("PATH") ?? "";
        return folders
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.GetFullPath(Path.Combine(folder, file)))
            .FirstOrDefault(File.Exists);
    }

    /// <summary>
    /// Throws if any program is not on the PATH, naming the missing programs and their Debian packages.
    /// </summary>
    public static void Require(string user, IEnumerable<string> programs, string packages)
    {
        string[] missing = [.. programs.Where(program => Find(program) is null)];
        if (missing.Length > 0)
        {
            throw new UnavailableException(
                $"{user} needs {string.Join(", ", missing)} on the PATH. On Debian or Ubuntu: apt install {packages}"
            );
        }
    }

    /// <summary>Runs a tool to completion. The failure is null if the tool succeeded.</summary>
    public static (string Output, string? Failure) Run(
        string folder,
        string program,
        IEnumerable<string> args,
        CancellationToken cancel
    ) => Run(new ProcessStartInfo(program, args) { WorkingDirectory = folder }, cancel);

    /// <inheritdoc cref="Run(string, string, IEnumerable{string}, CancellationToken)"/>
    public static (string Output, string? Failure) Run(ProcessStartInfo start, CancellationToken cancel)
    {
        using var child = new ChildProcess(start);
        string output = child.Output.ReadToEndAsync(cancel).WaitAsync(cancel).GetAwaiter().GetResult();
        child.process.WaitForExit();
        return (
            output,
            child.process.ExitCode == 0 ? null : $"{Path.GetFileName(start.FileName)} {child.DescribeExit()}"
        );
    }

    public string DescribeExit()
    {
        string how = process.WaitForExit(ExitTimeout) ? $"ended with status {process.ExitCode}" : "closed its output";
        errorReader.Join(ExitTimeout);
        return errors.Trim() is { Length: > 0 } text ? $"{how}:\n{text}" : how;
    }

    /// <summary>
    /// Closes the program's input so that it can exit by itself, and kills the program if it does not.
    /// </summary>
    public void Dispose()
    {
        // Closing can block on a pending write that the program never reads.
        Task.Run(Input.Dispose);
        if (!process.WaitForExit(ExitTimeout))
            Kill();
        AppDomain.CurrentDomain.ProcessExit -= OnHostExit;
        process.Dispose();
    }

    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(ExitTimeout);
    }

    private void OnHostExit(object? sender, EventArgs args) => Kill();

    private void CaptureErrors(StreamReader reader)
    {
        using (reader)
        {
            var buffer = new char[MaxErrorLength];
            while (reader.Read(buffer) is > 0 and int count)
                errors += new string(buffer, 0, Math.Min(count, MaxErrorLength - errors.Length));
        }
    }
}
