using System.Diagnostics;

namespace SvcEmbedded.Tests.Support;

/// <summary>A program that runs beside a test, and ends with it.</summary>
internal sealed class BackgroundProcess(Workspace work, string program, params string[] args) : IDisposable
{
    private readonly Process process = Shell.Start(work.Root, program, args);
    private bool ended;

    /// <summary>Polls until the condition holds, and fails the test after two minutes.</summary>
    public static void WaitUntil(Func<bool> done)
    {
        for (var clock = Stopwatch.StartNew(); !done(); Thread.Sleep(20))
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), "it never happened");
    }

    /// <summary>Reads standard error up to a line that holds the text, and returns that line.</summary>
    public string AwaitLog(string text)
    {
        string? line;
        do
        {
            Task<string?> next = process.StandardError.ReadLineAsync();
            WaitUntil(() => next.IsCompleted);
            line = next.Result;
            Assert.NotNull(line);
        } while (!line.Contains(text, StringComparison.Ordinal));
        return line;
    }

    /// <summary>Writes to the program's input, and leaves it open.</summary>
    public void Send(byte[] bytes)
    {
        process.StandardInput.BaseStream.Write(bytes);
        process.StandardInput.BaseStream.Flush();
    }

    /// <summary>Waits for the program to end by itself, with its input still open.</summary>
    public RunResult AwaitExit()
    {
        WaitUntil(() => process.HasExited);
        return Finish();
    }

    public void Signal(string name) => work.Bash($"kill -{name} {process.Id}").Expect(0);

    public RunResult Terminate()
    {
        Signal("TERM");
        return Finish();
    }

    public RunResult Finish()
    {
        ended = true;
        return Shell.Finish(process);
    }

    public void Dispose()
    {
        if (ended)
            return;
        ended = true;
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }
}
