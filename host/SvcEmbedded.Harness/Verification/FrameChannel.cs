using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;

namespace SvcEmbedded.Harness.Verification;

/// <summary>
/// Numbers requests and receives replies for one run. Only replies with a valid CRC and this run's nonce get through.
/// </summary>
internal sealed class FrameChannel(ILink link, uint nonce, CancellationToken cancel)
{
    private static readonly TimeSpan CancelPollInterval = TimeSpan.FromMilliseconds(100);

    private readonly FrameParser parser = new();
    private readonly Queue<Frame> replies = [];
    private uint sequence;

    // These counters restart at each valid reply.
    private long strayBytes;
    private long echoes;
    private long damagedReplies;

    public long BadFrames => parser.BadFrames;

    /// <summary>The number of frames since the last reply that had this run's nonce, but failed their CRC.</summary>
    public long DamagedReplies => damagedReplies;

    /// <summary>Whether nothing at all has come since the last reply.</summary>
    public bool IsSilent => strayBytes + echoes == 0;

    public uint Nonce => nonce;

    /// <summary>Describes what arrives instead of replies, for an error message.</summary>
    public string DescribeSymptom()
    {
        if (echoes > 0)
        {
            return "the link echoes our own requests. "
                + "Is TX joined to RX, or is a console running in place of the agent?";
        }

        if (damagedReplies > 0)
        {
            return $"no valid reply came, but {damagedReplies} frames that start like one and fail their CRC. "
                + "The line may be noisy or not raw (CR added before LF, a telnet server), "
                + "or the device's CRC or its escaping of 7d and 7e is wrong. --raw-log shows the bytes";
        }

        if (strayBytes > 0)
        {
            return $"{strayBytes} bytes came, but no valid reply. "
                + "Check that the agent is running, and on a serial line its baud rate. --raw-log shows the bytes";
        }

        return "nothing came at all. Check the cable, the port, and that the agent is running";
    }

    public Frame NextFrame(int type, byte[] payload) => new(type, nonce, sequence++, payload);

    /// <summary>The next reply, or null at the deadline, however much noise comes meanwhile.</summary>
    public Frame? Receive(TimeSpan deadline)
    {
        cancel.ThrowIfCancellationRequested();
        bool last = false;
        while (replies.Count == 0 && !last)
        {
            cancel.ThrowIfCancellationRequested();

            // Read once more after the deadline, in case the host itself stalled.
            TimeSpan left = deadline - link.Now;
            last = left <= TimeSpan.Zero;
            Parse(link.Read(TimeSpan.FromTicks(Math.Clamp(left.Ticks, 0, CancelPollInterval.Ticks))));
        }

        return replies.TryDequeue(out Frame? reply) ? reply : null;
    }

    private void Parse(byte[] bytes)
    {
        foreach (byte value in bytes)
        {
            strayBytes++;
            long bad = parser.BadFrames;
            Frame? frame = parser.Add(value);
            if (parser.BadFrames > bad && parser.LastBadNonce == nonce)
                damagedReplies++;
            if (frame?.Nonce != nonce)
                continue;
            if (frame.IsReply)
                replies.Enqueue(frame);
            strayBytes = 0;
            damagedReplies = 0;
            echoes = frame.IsReply ? 0 : echoes + 1;
        }
    }
}
