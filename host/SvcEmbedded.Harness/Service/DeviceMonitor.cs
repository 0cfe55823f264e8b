using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Harness.Service;

/// <summary>
/// Tests one device in repeated rounds. A round that an outage interrupts is rerun with the same vectors, so a board
/// that crashes on a vector cannot pass by rebooting.
/// </summary>
internal sealed partial class DeviceMonitor(DeviceSettings device, ILogger log) : IDisposable
{
    private const int MaxMismatchesLogged = 10;

    private static readonly TimeSpan RoundLogInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ReopenAfter = TimeSpan.FromSeconds(1);

    private StoredVectors? stored;
    private TextWriter? rawLog;
    private long rounds;
    private long outages;
    private int mismatchesLogged;
    private TimeSpan? lastLogged;

    public string Name => device.Name;

    public VerificationResult Result { get; } = VerificationResult.For(device.Target, device.Book);

    /// <summary>Opens the device's vector file and log, so that a bad file keeps the service from starting.</summary>
    public void Prepare(CancellationToken cancel)
    {
        stored = device.Vectors is null ? null : new StoredVectors(device.Vectors, device.Book, cancel);
        rawLog = RawLog.Open(device.Link.RawLog);
    }

    /// <summary>
    /// Runs rounds until stop is signalled, and then waits for outstanding replies until abort is signalled.
    /// </summary>
    public void Run(CancellationToken stop, CancellationToken abort)
    {
        while (!stop.IsCancellationRequested)
        {
            string? error = Result.Error;
            string? failure = Result.Failure;
            Verifier.WithDevice(
                Result,
                device.Target,
                device.Link,
                rawLog,
                progress: null,
                verifier => RunRounds(verifier, stop, abort),
                abort
            );
            LogMismatches();
            if (abort.IsCancellationRequested && Result.Error is not null)
                Result.Error = error ?? "the device was not answering when the service stopped";
            if (Result.Failure != failure)
                LogFailure(log, Name, Result.Failure);
            if (Result.Error is not null && Result.Error != error)
                LogLost(log, Name, Result.Error);
            stop.WaitHandle.WaitOne(ReopenAfter);
        }

        if (rounds == 0)
            Result.Error ??= "the service stopped before one whole round was done";
        if (Result.Error is null)
            ForgetUnanswered();
        LogVerdict(log, Name, Result.Verdict.Name(), rounds, Result.Answered, Result.Mismatches);
    }

    public JsonObject ToJson()
    {
        JsonObject report = JsonReport.Of(Result);
        report.Insert(0, "name", Name);
        report["rounds"] = rounds;
        report["outages"] = outages;
        return report;
    }

    public void Dispose()
    {
        stored?.Dispose();
        rawLog?.Dispose();
    }

    [LoggerMessage(1, LogLevel.Information, "{Device} answered the hello")]
    private static partial void LogConnected(ILogger log, string device);

    [LoggerMessage(2, LogLevel.Information, "{Device} finished round {Rounds}: {Answered} vectors, {Mismatches} wrong")]
    private static partial void LogRound(ILogger log, string device, long rounds, long answered, long mismatches);

    [LoggerMessage(3, LogLevel.Error, "{Device} is wrong: {Reason}")]
    private static partial void LogFailure(ILogger log, string device, string? reason);

    [LoggerMessage(4, LogLevel.Warning, "{Device} is out of reach: {Reason}")]
    private static partial void LogLost(ILogger log, string device, string reason);

    [LoggerMessage(
        5,
        LogLevel.Information,
        "{Device}: {Verdict} after round {Rounds}: {Answered} vectors, {Mismatches} wrong"
    )]
    private static partial void LogVerdict(
        ILogger log,
        string device,
        string verdict,
        long rounds,
        long answered,
        long mismatches
    );

    private void RunRounds(Verifier verifier, CancellationToken stop, CancellationToken abort)
    {
        LogConnected(log, Name);
        try
        {
            while (!stop.IsCancellationRequested)
                RunRound(verifier, stop, abort);
        }
        catch (UnavailableException)
        {
            outages++;
            throw;
        }
    }

    private void RunRound(Verifier verifier, CancellationToken stop, CancellationToken abort)
    {
        ForgetUnanswered();
        ulong seed = device.Seed + (ulong)rounds;
        TestPlan plan = stored is null
            ? TestPlan.Standard(device.Book, device.Count, seed, abort)
            : new TestPlan(stored.Source);
        verifier.Run(plan with { SeededCount = device.Seeded, Seed = seed, Required = device.Require, Stop = stop });
        if (stop.IsCancellationRequested && Result.Answered < Result.Planned)
            return;

        rounds++;
        Result.Error = null;
        LogMismatches();
        TimeSpan now = TimeSpan.FromMilliseconds(Environment.TickCount64);
        if (lastLogged is null || now - lastLogged >= RoundLogInterval)
        {
            lastLogged = now;
            LogRound(log, Name, rounds, Result.Answered, Result.Mismatches);
        }
    }

    private void LogMismatches()
    {
        for (; mismatchesLogged < Math.Min(Result.FirstMismatches.Count, MaxMismatchesLogged); mismatchesLogged++)
            LogFailure(log, Name, Result.FirstMismatches[mismatchesLogged].ToString());
    }

    /// <summary>
    /// Removes unanswered vectors from the planned counts, for a round that was stopped or will be planned again.
    /// </summary>
    private void ForgetUnanswered()
    {
        foreach (OperationTally tally in Result.Tallies.Values)
            tally.Planned = tally.Answered;
    }
}
