using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;

namespace SvcEmbedded.Harness.Verification;

/// <summary>
/// The retransmission and flow-control layer. It gets every request answered over a link that loses, corrupts and
/// delays bytes, or throws with the reason. It does not compare outputs. It always terminates: a reply counts as
/// progress only once per transmission, and each request has a limited number of tries.
/// </summary>
internal sealed class DeviceSession(
    ILink link,
    LinkSettings settings,
    string fingerprint,
    uint nonce,
    CancellationToken cancel
)
{
    private const int MaxFailedTries = 100;
    private const int MaxAbandoned = 1024;
    private const int WindowStep = 32;

    // The bytes allowed for the framing around a reply's payload.
    private const int FramingBytes = 32;

    private readonly FrameChannel channel = new(link, nonce, cancel);

    // A device answers in order, so a reply means that any earlier transmissions still in flight are lost.
    private readonly Queue<Transmission> inFlight = [];
    private readonly PriorityQueue<DeviceRequest, long> retryQueue = new();

    // Transmissions presumed lost. Their replies are still checked if they arrive late.
    private readonly OrderedDictionary<uint, Transmission> abandoned = [];

    // The sequence numbers of the latest connection's hellos.
    private readonly HashSet<uint> hellos = [];

    private readonly LinkHistory history = new();
    private ReadOnlyMemory<byte> unsent;
    private int bytesInFlight;
    private int window;
    private long requestsTaken;
    private long retries;
    private long lateReplies;
    private long resets;
    private TimeSpan retryInterval = settings.RetryAfter;
    private TimeSpan waitingSince;
    private TimeSpan lastProgress;

    public Hello? Device { get; private set; }

    public LinkCounters Counters => new(retries, channel.BadFrames, lateReplies, resets);

    public TimeSpan Now => link.Now;

    /// <summary>Repeats the hello until the timeout, since opening a port resets many boards.</summary>
    public Hello Connect()
    {
        hellos.Clear();
        TimeSpan start = Now;
        TimeSpan deadline = start + settings.Timeout;
        while (Now < deadline)
        {
            bool mayBeInBootloader = Device is null && channel.DamagedReplies == 0;
            TimeSpan elapsed = Now - start;
            if (mayBeInBootloader && HelloSchedule.IsSilentAt(elapsed, settings.Timeout))
                deadline = Later(deadline, start + HelloSchedule.MinTimeout(elapsed));
            else
                SendHello();
            TimeSpan again = Now + HelloSchedule.ReplyTimeout(settings.Baud);
            while (channel.Receive(again) is Frame reply)
            {
                if (reply.Type == (Frame.HelloType | Frame.ReplyBit))
                    return AcceptHello(Hello.Parse(reply.Payload));

                // After a reset, the hello waits behind the requests that the device is still refusing.
                if (AcceptLateReply(reply))
                    deadline = Now + settings.Timeout;
                if (Now >= again)
                    break;
            }
        }

        throw NoAnswer("the hello", channel.DescribeSymptom);
    }

    /// <summary>
    /// Sends requests and returns once all are answered. A request is taken from the sequence only when the device's
    /// window has room.
    /// </summary>
    public void Exchange(IEnumerable<DeviceRequest> requests)
    {
        using IEnumerator<DeviceRequest> newRequests = requests.GetEnumerator();
        NoteProgress();
        for (FillWindow(newRequests); inFlight.TryPeek(out Transmission? oldest); FillWindow(newRequests))
        {
            int bytes = oldest.Bytes + oldest.Request.ReplyBytes + FramingBytes;
            TimeSpan wire = LinkSettings.WireTime(bytes, settings.Baud);

            // After half the timeout, drop the backed-off retry interval, so that a lossy link still gets enough tries.
            bool isRunningOut = waitingSince - lastProgress >= settings.Timeout / 2;
            TimeSpan retryAt = waitingSince + (isRunningOut ? settings.RetryAfter : retryInterval) + wire;
            TimeSpan giveUpAt = lastProgress + settings.Timeout + wire;
            if (channel.Receive(retryAt < giveUpAt ? retryAt : giveUpAt) is Frame reply && Handle(reply))
                continue;
            if (Now >= giveUpAt)
                throw NoAnswer(oldest.Request.ToString(), Diagnose);
            if (Now >= retryAt)
                AbandonAll();
        }
    }

    private static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private UnavailableException NoAnswer(string what, Func<string> why) =>
        new($"the device did not answer {what} in {settings.Timeout.TotalSeconds} s: {Cause(why)}");

    private string Cause(Func<string> diagnose) => link.KnownCause ?? diagnose() + link.FailureHint();

    private string Diagnose()
    {
        IEnumerable<DeviceRequest> waiting = retryQueue.UnorderedItems.Select(item => item.Element);
        DeviceRequest[] unanswered =
        [
            .. waiting
                .Concat(inFlight.Select(sent => sent.Request))
                .Where(request => !request.IsAnswered && request.FailedTries > 0),
        ];
        return new LinkDiagnosis(link, channel, settings, history).Explain(
            unanswered.Length > 0 ? unanswered : [inFlight.Peek().Request]
        );
    }

    private void NoteProgress()
    {
        waitingSince = Now;
        lastProgress = Now;
    }

    private void SendHello()
    {
        Frame hello = channel.NextFrame(Frame.HelloType, [Hello.ProtocolVersion]);
        hellos.Add(hello.Sequence);
        link.Write(hello.ToWire());
    }

    private Hello AcceptHello(Hello hello)
    {
        Hello first = Device ?? hello;
        Device = hello;
        if (hello.Fingerprint != fingerprint)
            throw new DeviceFaultException($"the device holds codebook {hello.Fingerprint}, not {fingerprint}");
        if (hello != first)
            throw new UnavailableException("the device came back from a reset with other abilities");
        window = hello.Window;
        NoteProgress();
        return hello;
    }

    /// <summary>Sends the whole of the oldest request, and as many further bytes as the window allows.</summary>
    private void FillWindow(IEnumerator<DeviceRequest> newRequests)
    {
        List<byte> outgoing = [];
        while (true)
        {
            int bytesSent = bytesInFlight - unsent.Length;
            int room = inFlight.TryPeek(out Transmission? oldest) ? oldest.Bytes + window - bytesSent : 1;
            if (room <= 0 || (unsent.IsEmpty && !StartNext(newRequests)))
                break;
            int count = Math.Min(room, unsent.Length);
            outgoing.AddRange(unsent.Span[..count]);
            unsent = unsent[count..];
        }

        if (outgoing.Count > 0)
            link.Write([.. outgoing]);
    }

    private bool StartNext(IEnumerator<DeviceRequest> newRequests)
    {
        while (retryQueue.TryPeek(out DeviceRequest? waiting, out _) && waiting.IsAnswered)
            retryQueue.Dequeue();
        if (retryQueue.TryDequeue(out DeviceRequest? request, out long order))
        {
            retries++;
        }
        else if (newRequests.MoveNext())
        {
            request = newRequests.Current;
            order = requestsTaken++;
        }
        else
        {
            return false;
        }

        Frame frame = channel.NextFrame(request.Type, request.Payload);
        unsent = frame.ToWire();
        bytesInFlight += unsent.Length;
        inFlight.Enqueue(new Transmission(request, order, frame.Sequence, unsent.Length));
        return true;
    }

    /// <summary>Processes a reply. Returns false if it is a duplicate or matches no known transmission.</summary>
    private bool Handle(Frame reply)
    {
        // A slow device answers the repeated hellos before it comes to the requests behind them.
        if (hellos.Remove(reply.Sequence))
        {
            NoteProgress();
            return true;
        }

        bool onTime = inFlight.Any(sent => sent.Sequence == reply.Sequence);
        if (!onTime && !AcceptLateReply(reply))
            return false;
        if (onTime)
        {
            bool noneLost = inFlight.Peek().Sequence == reply.Sequence;
            window = noneLost ? Math.Min(Device!.Window, window + WindowStep) : window / 2;
            while (inFlight.Peek().Sequence != reply.Sequence)
                AbandonOldest(countsAsTry: true);
        }

        if (WasReset(reply))
        {
            resets++;
            AbandonAll();
            Connect();
        }
        else if (onTime)
        {
            bytesInFlight -= inFlight.Peek().Bytes;
            history.Add(inFlight.Peek().Request);
            inFlight.Dequeue().Request.Accept(reply);
            retryInterval -= (retryInterval - settings.RetryAfter) / 8;
        }

        NoteProgress();
        return true;
    }

    /// <summary>Checks a late reply. Returns whether the reply belongs to an abandoned transmission.</summary>
    private bool AcceptLateReply(Frame reply)
    {
        if (!abandoned.Remove(reply.Sequence, out Transmission? late))
            return false;
        if (WasReset(reply))
            return true;

        // The device is slower than assumed, so back off: early retries would only add to its queue.
        lateReplies++;
        late.Request.Accept(reply);
        if (retryInterval * 2 <= settings.Timeout / 4)
            retryInterval *= 2;
        return true;
    }

    private static bool WasReset(Frame reply) =>
        reply is { Type: Frame.RefusalType, Payload: [(byte)Refusal.NoSession] };

    /// <summary>
    /// Abandons all transmissions in flight and halves the window, in case the device's buffer is smaller than
    /// advertised.
    /// </summary>
    private void AbandonAll()
    {
        for (bool first = true; inFlight.Count > 0; first = false)
            AbandonOldest(countsAsTry: first);
        unsent = default;
        window /= 2;
        waitingSince = Now;
    }

    /// <summary>
    /// Queues the oldest transmission for a retry. The try counts as failed only if the device should have reached the
    /// request.
    /// </summary>
    private void AbandonOldest(bool countsAsTry)
    {
        Transmission lost = inFlight.Peek();
        if (countsAsTry && !lost.Request.IsAnswered)
            lost.Request.FailedTries++;
        if (lost.Request.FailedTries >= MaxFailedTries)
        {
            string why = resets > 0 ? $". It was reset {resets} times in this run" : $": {Cause(Diagnose)}";
            throw new UnavailableException($"the device did not answer {lost.Request} in {MaxFailedTries} tries{why}");
        }

        inFlight.Dequeue();
        bytesInFlight -= lost.Bytes;
        retryQueue.Enqueue(lost.Request, lost.Order);
        abandoned.Add(lost.Sequence, lost);
        if (abandoned.Count > MaxAbandoned)
            abandoned.RemoveAt(0);
    }

    private sealed record Transmission(DeviceRequest Request, long Order, uint Sequence, int Bytes);
}
