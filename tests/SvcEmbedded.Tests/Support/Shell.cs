using System.Diagnostics;

namespace SvcEmbedded.Tests.Support;

internal sealed record RunResult(int Status, string Output, string Error)
{
    public System.Text.Json.Nodes.JsonNode Json => System.Text.Json.Nodes.JsonNode.Parse(Output)!;

    /// <summary>Asserts the exit status, and that no stack trace was shown.</summary>
    public RunResult Expect(int status)
    {
        Assert.True(Status == status, $"status {Status}, not {status}\n{Output}\n{Error}");
        Assert.DoesNotContain("Unhandled exception", Error, StringComparison.Ordinal);
        return this;
    }
}

/// <summary>Runs programs as a user would.</summary>
internal static class Shell
{
    // Only a guard against hangs: no test depends on speed.
    private static readonly TimeSpan HangTimeout = TimeSpan.FromMinutes(5);

    public static string Svce { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "svce.exe" : "svce");

    /// <summary>Skips the test where a tool is missing, except in CI, where it fails.</summary>
    public static void Require(params string[] tools)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        foreach (string tool in tools.Where(tool => !folders.Any(folder => File.Exists(Path.Combine(folder, tool)))))
            SkipAsMissing(tool);
    }

    public static void SkipAsMissing(string what)
    {
        Assert.True(string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), $"{what} must be installed in CI");
        Assert.Skip($"{what} is not installed");
    }

    public static Process Start(
        string folder,
        string program,
        IEnumerable<string> args,
        IReadOnlyDictionary<string, string>? environment = null
    )
    {
        var start = new ProcessStartInfo(program, args)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + start.Environment["PATH"];
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        return Process.Start(start)!;
    }

    /// <summary>Closes a started program's input, and waits for its end.</summary>
    public static RunResult Finish(Process process)
    {
        using (process)
        {
            Task<string> output = ReadAll(process.StandardOutput);
            Task<string> error = ReadAll(process.StandardError);
            process.StandardInput.Close();
            if (!process.WaitForExit(HangTimeout))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} hung\n{error.Result}");
            }

            return new RunResult(process.ExitCode, output.Result, error.Result);
        }
    }

    private static Task<string> ReadAll(StreamReader reader) =>
        Task.Factory.StartNew(
            reader.ReadToEnd,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
}
