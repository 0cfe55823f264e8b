namespace SvcEmbedded.Radio.Transceivers;

/// <summary>
/// How to send a burst that is longer than the FIFO: write two pieces before the start, and then another piece whenever
/// the FIFO holds no more than one.
/// </summary>
/// <param name="Poll">The transfer whose last received byte tells the FIFO's level.</param>
/// <param name="LevelMask">The bits of that byte which are all 0 once the FIFO holds no more than a piece.</param>
internal sealed record FifoRefill(byte[] Poll, byte LevelMask)
{
    /// <summary>Two pieces fit a FIFO of 64 bytes, even if the level is misread as it falls from 32.</summary>
    public const int PieceBytes = 31;

    public const int FirstFillBytes = 2 * PieceBytes;
}
