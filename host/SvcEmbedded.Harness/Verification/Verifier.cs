using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Verification;

/// <summary>Runs test plans against one device, and updates the result as replies arrive.</summary>
internal sealed class Verifier
{
    private readonly Codebook book;
    private readonly VerificationResult result;
    private readonly DeviceSession session;
    private readonly Hello device;
    private readonly ReplyChecker checker;
    private readonly SeededRun seededRun;

    // The number of kept mismatches that ROM diagnosis has already examined.
    private int diagnosed;

    private Verifier(
        Codebook book,
        VerificationResult result,
        DeviceSession session,
        LinkSettings settings,
        IProgress<string>? progress
    )
    {
        this.book = book;
        this.result = result;
        diagnosed = result.FirstMismatches.Count;
        this.session = session;
        device = session.Connect();
        result.RecordHello(device);
        checker = new ReplyChecker(book, device, result, progress);
        seededRun = new SeededRun(book, session, checker, result, settings);
    }

    /// <summary>Runs one plan and returns the result, even after an interrupt or a link fault.</summary>
    public static VerificationResult Verify(
        Codebook book,
        Target target,
        LinkSettings settings,
        TestPlan plan,
        IProgress<string>? progress = null,
        CancellationToken cancel = default
    )
    {
        var result = VerificationResult.For(target, book);

        // Until the hello gives the device's operations, every vector counts as planned.
        foreach ((Operation operation, long count) in plan.Source.Counts)
            result.Tallies[operation].Planned = count;
        using TextWriter? log = RawLog.Open(settings.RawLog);
        WithDevice(result, target, settings, log, progress, RunPlan, cancel);
        return result;

        void RunPlan(Verifier verifier)
        {
            foreach (OperationTally tally in result.Tallies.Values)
                tally.Planned = 0;
            verifier.Run(plan);
        }
    }

    /// <summary>
    /// Opens the link, exchanges the hello, runs the work, and records any failure or error in the result.
    /// </summary>
    public static void WithDevice(
        VerificationResult result,
        Target target,
        LinkSettings settings,
        TextWriter? log,
        IProgress<string>? progress,
        Action<Verifier> work,
        CancellationToken cancel
    )
    {
        Codebook book = result.Book!;
        DeviceSession? session = null;
        Verifier? verifier = null;
        try
        {
            using ILink link = target.Open(settings, cancel);
            result.LinkCoverageGaps = link.CoverageGaps;
            ILink logged = log is null ? link : new LoggedLink(link, log);
            session = new DeviceSession(logged, settings, book.Fingerprint, link.NewNonce(), cancel);
            verifier = new Verifier(book, result, session, settings, progress);
            work(verifier);
        }
        catch (DeviceFaultException fault)
        {
            result.Failure = fault.Message;
            result.Device = session?.Device ?? result.Device;
        }
        catch (Exception error) when (error is UnavailableException or OperationCanceledException)
        {
            result.Error = error is OperationCanceledException ? "the run was interrupted" : error.Message;
        }

        result.Link += session?.Counters ?? new LinkCounters();
        verifier?.Diagnose(canAsk: false);
    }

    public void Run(TestPlan plan)
    {
        VectorSource source = plan.SourceFor(device);
        Operation[] offered = [.. device.Operations];
        long Seeded(Operation operation) => (plan.SeededCount + Array.IndexOf(offered, operation)) / offered.Length;
        long Planned(Operation operation) =>
            device.Offers(operation) ? source.Counts[operation] + Seeded(operation) : 0;
        foreach ((Operation operation, OperationTally tally) in result.Tallies)
        {
            tally.Planned += Planned(operation);
            tally.Skipped += device.Offers(operation) ? 0 : source.Counts[operation];

            // Stored vectors from before an optional operation still prove the ROM, unless the run is about it.
            tally.CountsTowardsRom |=
                source.Counts[operation] > 0 || plan.Required.Operations.Contains(operation) || offered.Length == 1;
        }

        plan.Required.CheckPlan(book, device, [.. offered.Where(operation => Planned(operation) > 0)]);
        if (plan.SeededCount > 0 && !device.AnswersType(Frame.SeededType))
            throw new UnavailableException("the device does not offer seeded vectors: leave --seeded out");
        if (offered.Sum(Planned) == 0)
            throw new UnavailableException("the device can run none of the vectors");

        session.Exchange(Requests(source, plan.Stop));
        foreach (Operation operation in offered)
            seededRun.Run(operation, Seeded(operation), plan);
        Diagnose(canAsk: !plan.Stop.IsCancellationRequested);
        if (result.Answered == result.Planned && result.Mismatches == 0)
            plan.Required.CheckResult(result);
    }

    private void Diagnose(bool canAsk)
    {
        if (diagnosed == result.FirstMismatches.Count)
            return;
        var diagnosis = new RomDiagnosis(book, device, [.. result.FirstMismatches], checker.PassedInputs);
        result.WrongRomBits = diagnosis.Find(canAsk ? Ask : null);
        diagnosed = result.FirstMismatches.Count;

        int[] Ask(TestVector vector)
        {
            int[] outputs = [];
            session.Exchange([checker.CreateProbe(vector, answer => outputs = answer)]);
            return outputs;
        }
    }

    private IEnumerable<DeviceRequest> Requests(VectorSource source, CancellationToken stop)
    {
        long index = 0;
        foreach (TestVector vector in source.Vectors.TakeWhile(_ => !stop.IsCancellationRequested))
        {
            if (device.Offers(vector.Input.Operation))
                yield return checker.CreateRequest(vector, index, counted: true);
            index++;
        }
    }
}
