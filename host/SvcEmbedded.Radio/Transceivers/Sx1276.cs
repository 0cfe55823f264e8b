namespace SvcEmbedded.Radio.Transceivers;

/// <summary>Semtech's SX1276, with its FSK modem.</summary>
internal sealed class Sx1276 : SemtechRegisterChip
{
    /// <summary>The bit rate's divider counts sixteenths.</summary>
    private const int Sixteenths = 16;
    private const byte FskStandby = 0x01;
    private const byte FskTransmit = 0x03;
    private const byte RegIrqFlags2 = 0x3F;
    private const int FilterShift = 5;
    private const int Ramp40Microseconds = 0x09;
    private const int PacketMode = 0x40;

    public override string Name => "SX1276";

    public override int MaxFifoBytes => 64;

    public override int MaxBurstBytes => 2047;

    public override int MaxRadioLibBytes => 63;

    public override RegisterScale BitRates => RegisterScale.Divider(Sixteenths * CrystalHz, MinBitRate, TopBitRate);

    public override SendSequence Send => SendWith(FskTransmit, FskStandby, RegIrqFlags2);

    public override string RadioLibBegin => "beginFSK";

    public override string[] RadioLibFraming => ["setPreambleLength(0)", "setSyncWord(fifo, 0)", "setCRC(false)"];

    public override RegisterWrite[] Registers(RegisterCodes codes) =>
        [
            RegisterWrite.Of("RegOpMode", RegOpMode, FskStandby),
            RegisterWrite.Of("RegBitrateMsb", 0x02, (codes.BitRate / Sixteenths) >> 8),
            RegisterWrite.Of("RegBitrateLsb", 0x03, codes.BitRate / Sixteenths),
            RegisterWrite.Of("RegFdevMsb", 0x04, codes.Deviation >> 8),
            RegisterWrite.Of("RegFdevLsb", 0x05, codes.Deviation),
            RegisterWrite.Of("RegPaRamp", 0x0A, (codes.Filter << FilterShift) | Ramp40Microseconds),
            RegisterWrite.Of("RegPreambleMsb", 0x25, 0),
            RegisterWrite.Of("RegPreambleLsb", 0x26, 0),
            RegisterWrite.Of("RegSyncConfig", 0x27, 0),
            RegisterWrite.Of("RegPacketConfig1", 0x30, 0),
            RegisterWrite.Of("RegPacketConfig2", 0x31, PacketMode | (codes.FifoBytes >> 8)),
            RegisterWrite.Of("RegPayloadLength", 0x32, codes.FifoBytes),
            RegisterWrite.Of("RegFifoThresh", 0x35, FifoThreshold(codes.FifoBytes)),
            RegisterWrite.Of("RegBitrateFrac", 0x5D, codes.BitRate % Sixteenths),
        ];
}
