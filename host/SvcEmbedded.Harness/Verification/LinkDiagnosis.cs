using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;

namespace SvcEmbedded.Harness.Verification;

/// <summary>
/// Diagnoses why a device that answered the hello leaves some requests unanswered. The suspects are a length or a byte
/// value that only the unanswered requests have, and the usual control characters. Each suspect is tested in a hello,
/// which a device answers whatever its payload. Test hellos alternate with plain hellos, so that random loss on a noisy
/// line is not blamed on a suspect.
/// </summary>
internal sealed class LinkDiagnosis(ILink link, FrameChannel channel, LinkSettings settings, LinkHistory history)
{
    private const byte CarriageReturn = 0x0D;
    private const byte LineFeed = 0x0A;
    private const byte Xon = 0x11;
    private const byte Xoff = 0x13;
    private const byte Filler = (byte)'A';
    private const int PlainTries = 2;
    private const int RoundsToConfirm = 5;

    private static readonly byte[] ControlCharacters = [CarriageReturn, LineFeed, Xon, Xoff];
    private static readonly TimeSpan TimeAllowed = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MinWait = TimeSpan.FromSeconds(0.04);

    private TimeSpan wait = HelloSchedule.ReplyTimeout(settings.Baud);
    private TimeSpan deadline;

    // Starts above any sequence number that the session has used.
    private uint sequence = 0x41414141;
    private bool lastReplyWasDamaged;

    public string Explain(IReadOnlyList<DeviceRequest> unanswered)
    {
        string symptom = channel.DescribeSymptom();
        bool wasSilent = channel.IsSilent;
        if (!Enumerable.Range(0, PlainTries).Any(_ => AnswersPlainHello()))
        {
            return !wasSilent
                ? symptom
                : $"after {history.AnswerCount} answers nothing came any more, not even to a hello. "
                    + "The link is dead, or the device has hung or lost its power";
        }

        deadline = link.Now + TimeAllowed;
        string? finding = FindLengthLimit(unanswered.Min(request => request.Payload.Length))
            ?? FindLostBytes(unanswered);
        if (finding is not null)
            return finding;
        return !wasSilent
            ? symptom
            : $"it gave {history.AnswerCount} answers and still answers a hello, so the link works. "
                + "The device drops this request, or needs a longer --retry-after and --timeout for it";
    }

    /// <summary>
    /// Whether a byte is printable ASCII that no terminal driver alters and the framing does not escape.
    /// </summary>
    private static bool IsSafeByte(byte value) => value is > (byte)' ' and < Frame.Escape;

    private static string Describe(byte value) =>
        value switch
        {
            CarriageReturn => "0d (CR)",
            LineFeed => "0a (LF)",
            Xon => "11 (XON)",
            Xoff => "13 (XOFF)",
            _ => $"{value:x2}",
        };

    private static string DescribeRemedy(List<byte> lost)
    {
        List<string> causes = [];
        if (lost.Contains(CarriageReturn))
            causes.Add("CR is turned into LF or dropped, as a console driver does");
        else if (lost.Contains(LineFeed))
            causes.Add("LF is turned into CR or CR LF, as a console driver does");
        if (lost.Contains(Xon) || lost.Contains(Xoff))
            causes.Add("XON and XOFF are dropped by software flow control");
        return string.Concat(causes.Select(cause => cause + ". ")) + "Make the line raw at both ends";
    }

    private string? FindLengthLimit(int shortestUnanswered)
    {
        if (shortestUnanswered <= history.LongestPayload || !FailsConsistently(() => AnswersHello(shortestUnanswered)))
            return null;
        int fits = history.LongestPayload;
        int fails = shortestUnanswered;
        while (fails - fits > 1 && link.Now < deadline)
        {
            int middle = (fits + fails) / 2;
            if (AnswersHello(middle))
                fits = middle;
            else
                fails = middle;
        }

        const int Framing = Frame.HeaderBytes + Frame.CrcBytes;
        return $"it answers a frame of {fits + Framing} bytes but not one of {fails + Framing}, "
            + $"and every unanswered request has at least {shortestUnanswered + Framing}. "
            + "A receive buffer on the device or on the way is too small";
    }

    private string? FindLostBytes(IReadOnlyList<DeviceRequest> unanswered)
    {
        IEnumerable<byte> neverCarried = unanswered
            .SelectMany(request => request.Payload.Distinct())
            .Where(value => !history.HasCarried(value))
            .CountBy(value => value)
            .OrderByDescending(count => count.Value)
            .Select(count => count.Key);
        List<byte> lost = [];
        bool onTheWayBack = false;
        foreach (byte value in ControlCharacters.Union(neverCarried).TakeWhile(_ => link.Now < deadline))
        {
            bool Passes()
            {
                bool passes = AnswersHello(payloadBytes: 1, value);
                onTheWayBack |= lastReplyWasDamaged;
                return passes;
            }

            if (FailsConsistently(Passes))
                lost.Add(value);
        }

        if (lost.Count == 0)
            return null;
        string bytes = string.Join(" or ", lost.Select(Describe));
        string direction = onTheWayBack ? "come back from" : "reach";
        return $"no frame that holds the byte {bytes} can {direction} the device, and others do. "
            + $"{DescribeRemedy(lost)}";
    }

    private bool FailsConsistently(Func<bool> passes) =>
        Enumerable.Range(0, RoundsToConfirm).All(_ => !passes() && (AnswersPlainHello() || AnswersPlainHello()));

    private bool AnswersPlainHello()
    {
        TimeSpan start = link.Now;
        bool answers = AnswersHello(payloadBytes: 1);
        if (answers)
            wait = MinWait + (2 * (link.Now - start));
        return answers;
    }

    /// <summary>
    /// Sends a test hello, and returns whether the device answered. The byte under test goes in the sequence number,
    /// which the reply copies, so the byte travels in both directions.
    /// </summary>
    private bool AnswersHello(int payloadBytes, byte underTest = Filler)
    {
        byte[] payload = [.. Enumerable.Repeat(Filler, payloadBytes)];
        Frame hello;
        byte[] wire;
        do
        {
            sequence += 1 << 8;
            hello = new Frame(Frame.HelloType, channel.Nonce, (sequence & ~0xFFu) | underTest, payload);
            wire = hello.ToWire();
        } while (!BitConverter.GetBytes(sequence).All(IsSafeByte) || !wire[^(Frame.CrcBytes + 1)..^1].All(IsSafeByte));

        // The XON frees a device that an XOFF has stopped. Outside a frame it does no harm.
        long nearMisses = channel.DamagedReplies;
        link.Write([Xon, .. wire]);
        TimeSpan until = link.Now + wait + LinkSettings.WireTime(wire.Length, settings.Baud);
        while (channel.Receive(until) is Frame reply)
        {
            lastReplyWasDamaged = false;
            if (reply.Sequence == hello.Sequence)
                return true;
            if (link.Now >= until)
                break;
        }

        lastReplyWasDamaged = channel.DamagedReplies > nearMisses;
        return false;
    }
}
