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
    private readonly Result result;
    private readonly Session session;
    private readonly Hello device;
    private readonly Examiner examiner;
    private readonly SeededRun seededRun;

    // The number of kept mismatches that ROM diagnosis has already examined.
    private int diagnosed;

    private Verifier(Codebook book, Result result, Session session, LinkSettings settings, IProgress<string>? progress)
    {
        this.book = book;
        this.result = result;
        diagnosed = result.Kept.Count;
        this.session = session;
        device = session.Connect();
        result.Greet(device);
        examiner = new Examiner(book, device, result, progress);
        seededRun = new SeededRun(book, session, examiner, result, settings);
    }

    /// <summary>Runs one plan and returns the result, even after an interrupt or a link fault.</summary>
    public static Result Verify(
        Codebook book,
        Target target,
        LinkSettings settings,
        TestPlan plan,
        IProgress<string>? progress = null,
        CancellationToken cancel = default
    )
    {
        var result = Result.For(target, book);

        // Until the hello gives the device's operations, every vector counts as planned.
        foreach ((Operation operation, long count) in plan.Source.Counts)
            result.Tallies[operation].Planned = count;
        using TextWriter? log = RawLog.Open(settings.RawLog);
        WithDevice(result, target, settings, log, progress, RunPlan, cancel);
        return result;

        void RunPlan(Verifier verifier)
        {
            foreach (Tally tally in result.Tallies.Values)
                tally.Planned = 0;
            verifier.Run(plan);
        }
    }

    /// <summary>
    /// Opens the link, exchanges the hello, runs the work, and records any failure or error in the result.
    /// </summary>
    public static void WithDevice(
        Result result,
        Target target,
        LinkSettings settings,
        TextWriter? log,
        IProgress<string>? progress,
        Action<Verifier> work,
        CancellationToken cancel
    )
    {
        Codebook book = result.Book!;
        Session? session = null;
        Verifier? verifier = null;
        try
        {
            using ILink link = target.Open(settings, cancel);
            ILink logged = log is null ? link : new LoggedLink(link, log);
            session = new Session(logged, settings, book.Fingerprint, link.NewNonce(), cancel);
            verifier = new Verifier(book, result, session, settings, progress);
            work(verifier);
        }
        catch (OtherCodebookException other)
        {
            result.Failure = other.Message;
            result.Device = session!.Device;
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
        long Seeded(Operation operation) => (plan.Seeded + Array.IndexOf(offered, operation)) / offered.Length;
        long Planned(Operation operation) => device.Can(operation) ? source.Counts[operation] + Seeded(operation) : 0;
        foreach ((Operation operation, Tally tally) in result.Tallies)
        {
            tally.Planned += Planned(operation);
            tally.Skipped += device.Can(operation) ? 0 : source.Counts[operation];
        }

        plan.Required.CheckPlan(book, device, [.. offered.Where(operation => Planned(operation) > 0)]);
        if (plan.Seeded > 0 && !device.Answers(Frame.SeededType))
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
        if (diagnosed == result.Kept.Count)
            return;
        var diagnosis = new RomDiagnosis(book, device, [.. result.Kept], examiner.Passes);
        result.WrongRomBits = diagnosis.Find(canAsk ? Ask : null);
        diagnosed = result.Kept.Count;

        int[] Ask(TestVector vector)
        {
            int[] outputs = [];
            session.Exchange([examiner.Probe(vector, answer => outputs = answer)]);
            return outputs;
        }
    }

    private IEnumerable<Request> Requests(VectorSource source, CancellationToken stop)
    {
        long index = 0;
        foreach (TestVector vector in source.Vectors.TakeWhile(_ => !stop.IsCancellationRequested))
        {
            if (device.Can(vector.Input.Operation))
                yield return examiner.Ask(vector, index, counted: true);
            index++;
        }
    }
}
