namespace SvcEmbedded.Harness.Verification;

/// <summary>The payload lengths and byte values of answered requests, which the link is thus known to carry.</summary>
internal sealed class LinkHistory
{
    private readonly bool[] carried = new bool[byte.MaxValue + 1];

    public long AnswerCount { get; private set; }

    public int LongestPayload { get; private set; }

    public bool HasCarried(byte value) => carried[value];

    public void Add(DeviceRequest answered)
    {
        AnswerCount++;
        LongestPayload = Math.Max(LongestPayload, answered.Payload.Length);
        foreach (byte value in answered.Payload)
            carried[value] = true;
    }
}
