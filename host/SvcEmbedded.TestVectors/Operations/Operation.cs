namespace SvcEmbedded.TestVectors.Operations;

/// <summary>What a vector asks of a device, numbered as on the wire.</summary>
internal enum Operation
{
    Encode = 2,
    Ml = 3,
    Mmp = 4,
    Blind = 6,
    Fifo = 7,
    Packet = 8,
}

/// <summary>
/// An intermediate or final output of an operation. Stages are computed and sent in this order, and numbered as on the
/// wire.
/// </summary>
internal enum Stage
{
    Support,
    Samples,
    Matched,
    Shift,
    Soft,
    Correlation,
    Message,
    Metric,
    Confidence,
    Erased,
    Fifo,
    Codewords,
    Packet,
}
