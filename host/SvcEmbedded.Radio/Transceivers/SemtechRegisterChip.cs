using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Transceivers;

/// <summary>What the SX1276 and the RFM69 share: the synthesiser, the filters and the SPI protocol.</summary>
internal abstract class SemtechRegisterChip : Transceiver
{
    protected const double CrystalHz = 32e6;
    protected const double TopBitRate = 300e3;
    protected const byte RegOpMode = 0x01;

    private const int StartWhenFifoIsNotEmpty = 0x80;
    private const int DefaultFifoThreshold = 15;
    private const double DeviationStepHz = CrystalHz / (1 << 19);
    private const double MinDeviationHz = 600;
    private const double MaxDeviationHz = 200e3;
    private const byte RegFifo = 0x00;
    private const byte WriteBit = 0x80;
    private const byte PacketSent = 0x08;
    private const byte FifoIsAboveThreshold = 0x20;

    public override double MinBitRate => 4 * MinDeviationHz;

    public override RegisterScale Deviations { get; } =
        RegisterScale.Steps(DeviationStepHz, MinDeviationHz, MaxDeviationHz);

    public override IReadOnlyDictionary<double, int> FilterCodes { get; } =
        new Dictionary<double, int>
        {
            [Msk.NoFilter] = 0,
            [1] = 1,
            [0.5] = 2,
            [0.3] = 3,
        };

    public override FifoRefill Refill => new(Send.Poll, FifoIsAboveThreshold);

    public override double MaxBitRate(double bt) => TopBitRate;

    public override IEnumerable<byte[]> Transfers(IEnumerable<RegisterWrite> registers) =>
        registers.Select(register => Write(register.Address, register.Value));

    protected static SendSequence SendWith(byte transmitMode, byte standbyMode, byte regIrqFlags2) =>
        new(
            Prepare: [],
            FifoHeader: [WriteBit | RegFifo],
            Start: Write(RegOpMode, transmitMode),
            Poll: [regIrqFlags2, 0],
            SentMask: PacketSent,
            SentValue: PacketSent,
            Stop: Write(RegOpMode, standbyMode)
        );

    /// <summary>RegFifoThresh. The chip starts at the first byte, as a short burst is below the threshold.</summary>
    protected int FifoThreshold(int burstBytes) =>
        StartWhenFifoIsNotEmpty | (burstBytes > MaxFifoBytes ? FifoRefill.PieceBytes : DefaultFifoThreshold);

    private static byte[] Write(byte address, byte value) => [(byte)(WriteBit | address), value];
}
