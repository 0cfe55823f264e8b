namespace SvcEmbedded.Radio.Transceivers;

/// <summary>HopeRF's RFM69, which holds Semtech's SX1231.</summary>
internal sealed class Rfm69 : SemtechRegisterChip
{
    private const byte Standby = 0x04;
    private const byte Transmit = 0x0C;
    private const byte RegIrqFlags2 = 0x28;

    public override string Name => "RFM69";

    public override int MaxFifoBytes => 66;

    public override int MaxRadioLibBytes => 64;

    public override RegisterScale BitRates => RegisterScale.Divider(CrystalHz, MinBitRate, TopBitRate);

    public override SendSequence Send => SendWith(Transmit, Standby, RegIrqFlags2);

    public override string RadioLibBegin => "begin";

    public override string[] RadioLibFraming => ["setPromiscuousMode(true)"];

    public override RegisterWrite[] Registers(RegisterCodes codes) =>
        [
            RegisterWrite.Of("RegOpMode", RegOpMode, Standby),
            RegisterWrite.Of("RegDataModul", 0x02, codes.Filter),
            RegisterWrite.Of("RegBitrateMsb", 0x03, codes.BitRate >> 8),
            RegisterWrite.Of("RegBitrateLsb", 0x04, codes.BitRate),
            RegisterWrite.Of("RegFdevMsb", 0x05, codes.Deviation >> 8),
            RegisterWrite.Of("RegFdevLsb", 0x06, codes.Deviation),
            RegisterWrite.Of("RegPreambleMsb", 0x2C, 0),
            RegisterWrite.Of("RegPreambleLsb", 0x2D, 0),
            RegisterWrite.Of("RegSyncConfig", 0x2E, 0),
            RegisterWrite.Of("RegPacketConfig1", 0x37, 0),
            RegisterWrite.Of("RegPayloadLength", 0x38, codes.FifoBytes),
            RegisterWrite.Of("RegFifoThresh", 0x3C, FifoThreshold(codes.FifoBytes)),
        ];
}
