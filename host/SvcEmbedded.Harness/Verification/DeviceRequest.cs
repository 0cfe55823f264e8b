using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Verification;

/// <summary>A request that is retransmitted until the device answers it.</summary>
/// <param name="type">The frame's type.</param>
/// <param name="payload">The frame's payload.</param>
/// <param name="replyParts">The name and length of each part of a well-formed reply's payload.</param>
/// <param name="describe">Describes the request for an error message.</param>
/// <param name="check">
/// Gets the payload of every valid reply, and whether that reply is the first. A duplicate reply must be right too.
/// </param>
internal sealed class DeviceRequest(
    int type,
    byte[] payload,
    (string Name, int Bytes)[] replyParts,
    Func<string> describe,
    Action<byte[], bool> check
)
{
    public int Type => type;

    public byte[] Payload => payload;

    public int ReplyBytes => replyParts.Sum(part => part.Bytes);

    public int FailedTries { get; set; }

    public bool IsAnswered { get; private set; }

    /// <summary>Passes a reply to the check. Throws if the reply is a refusal or violates the protocol.</summary>
    public void Accept(Frame reply)
    {
        if (reply is { Type: Frame.RefusalType, Payload: [byte code] })
        {
            string reason = Enum.IsDefined((Refusal)code) ? ((Refusal)code).Name() : $"reason {code}";
            throw new UnavailableException($"the device refused {this}: {reason}");
        }

        int replyType = type | Frame.ReplyBit;
        if (reply.Type != replyType)
            throw ProtocolViolation($"has type 0x{reply.Type:x2}, not 0x{replyType:x2}");
        if (reply.Payload.Length != ReplyBytes)
        {
            string parts = string.Join(", ", replyParts.Select(part => $"{part.Name} {part.Bytes}"));
            throw ProtocolViolation($"has {reply.Payload.Length} bytes of payload, not {ReplyBytes} ({parts})");
        }

        check(reply.Payload, !IsAnswered);
        IsAnswered = true;
    }

    public override string ToString() => describe();

    private UnavailableException ProtocolViolation(string how) =>
        new($"the device breaks the protocol: its reply to {this} {how}");
}
