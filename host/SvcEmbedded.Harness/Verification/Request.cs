namespace SvcEmbedded.Harness.Verification;

/// <summary>Something to ask a device until it answers.</summary>
/// <param name="type">The frame's type.</param>
/// <param name="payload">The frame's payload.</param>
/// <param name="replyBytes">The length of a well-formed reply's payload.</param>
/// <param name="describe">Names it in a message.</param>
/// <param name="check">Gets every sound reply, and whether it is the first: a repeated one must be right too.</param>
internal sealed class Request(int type, byte[] payload, int replyBytes, Func<string> describe, Action<byte[], bool> check)
{
    public int Type => type;

    public byte[] Payload => payload;

    public int ReplyBytes => replyBytes;

    public int FailedTries { get; set; }

    public bool Answered { get; private set; }

    public void Accept(byte[] reply)
    {
        check(reply, !Answered);
        Answered = true;
    }

    public override string ToString() => describe();
}
