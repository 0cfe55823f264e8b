namespace SvcEmbedded.Radio.Transceivers;

/// <summary>The SPI transfers that send one burst from a configured chip, in their order.</summary>
/// <param name="Prepare">The transfers before the FIFO is filled.</param>
/// <param name="FifoHeader">The bytes before the burst, in the transfer that fills the FIFO.</param>
/// <param name="Start">The transfer that starts the transmitter.</param>
/// <param name="Poll">The transfer whose last received byte is the chip's status.</param>
/// <param name="SentMask">The bits of the status that tell whether the burst has been sent.</param>
/// <param name="SentValue">The value of those bits once it has been sent.</param>
/// <param name="Stop">The transfer that puts the chip in standby.</param>
internal sealed record SendSequence(
    byte[][] Prepare,
    byte[] FifoHeader,
    byte[] Start,
    byte[] Poll,
    byte SentMask,
    byte SentValue,
    byte[] Stop
);
