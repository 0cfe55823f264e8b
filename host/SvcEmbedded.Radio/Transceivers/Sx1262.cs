using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Transceivers;

/// <summary>Semtech's SX1262. It takes commands, so each byte of its configuration is a command's parameter.</summary>
internal sealed class Sx1262 : Transceiver
{
    private const double CrystalHz = 32e6;
    private const double DividerClockHz = 32 * CrystalHz;
    private const double DeviationStepHz = CrystalHz / (1 << 25);
    private const double MinDeviationHz = 600;
    private const double MaxDeviationHz = 200e3;
    private const double TopBitRate = 300e3;

    private const byte StandbyOnRcClock = 0x00;
    private const byte GfskPacket = 0x00;
    private const byte WidestRxBandwidth = 0x09;
    private const byte FixedLength = 0x00;
    private const byte CrcOff = 0x01;
    private const byte TxDone = 0x01;

    private enum Opcode : byte
    {
        ClearIrqStatus = 0x02,
        SetDioIrqParams = 0x08,
        WriteBuffer = 0x0E,
        GetIrqStatus = 0x12,
        SetStandby = 0x80,
        SetTx = 0x83,
        SetPacketType = 0x8A,
        SetModulationParams = 0x8B,
        SetPacketParams = 0x8C,
        SetBufferBaseAddress = 0x8F,
    }

    public override string Name => "SX1262";

    public override int MaxFifoBytes => 255;

    public override int MaxRadioLibBytes => 255;

    /// <summary>It is not known whether the chip can send with no preamble, so it gets one byte.</summary>
    public override int PreambleBits => 8;

    public override double MinBitRate => 4 * MinDeviationHz;

    public override RegisterScale BitRates => RegisterScale.Divider(DividerClockHz, MinBitRate, TopBitRate);

    public override RegisterScale Deviations { get; } =
        RegisterScale.Steps(DeviationStepHz, MinDeviationHz, MaxDeviationHz);

    public override IReadOnlyDictionary<double, int> FilterCodes { get; } =
        new Dictionary<double, int>
        {
            [Msk.NoFilter] = 0x00,
            [0.3] = 0x08,
            [0.5] = 0x09,
            [0.7] = 0x0A,
            [1] = 0x0B,
        };

    public override SendSequence Send =>
        new(
            Prepare:
            [
                [(byte)Opcode.ClearIrqStatus, 0, TxDone],
            ],
            FifoHeader: [(byte)Opcode.WriteBuffer, 0],
            Start: [(byte)Opcode.SetTx, 0, 0, 0],
            Poll: [(byte)Opcode.GetIrqStatus, 0, 0, 0],
            SentMask: TxDone,
            SentValue: TxDone,
            Stop: [(byte)Opcode.SetStandby, StandbyOnRcClock]
        );

    public override string RadioLibBegin => "beginFSK";

    public override string[] RadioLibFraming =>
        [$"setPreambleLength({PreambleBits})", "setSyncWord(fifo, 0)", "setCRC(0)"];

    public override double MaxBitRate(double bt) => TopBitRate;

    public override RegisterWrite[] Registers(RegisterCodes codes) =>
        [
            .. Parameter(Opcode.SetStandby, "StdbyConfig", StandbyOnRcClock),
            .. Parameter(Opcode.SetPacketType, "PacketType", GfskPacket),
            .. Parameter(Opcode.SetBufferBaseAddress, "TxBaseAddress", 0),
            .. Parameter(Opcode.SetBufferBaseAddress, "RxBaseAddress", 0),
            .. Parameter(Opcode.SetModulationParams, "BitRate", codes.BitRate, bytes: 3),
            .. Parameter(Opcode.SetModulationParams, "PulseShape", codes.Filter),
            .. Parameter(Opcode.SetModulationParams, "Bandwidth", WidestRxBandwidth),
            .. Parameter(Opcode.SetModulationParams, "Fdev", codes.Deviation, bytes: 3),
            .. Parameter(Opcode.SetPacketParams, "PreambleLength", PreambleBits, bytes: 2),
            .. Parameter(Opcode.SetPacketParams, "PreambleDetectorLength", 0),
            .. Parameter(Opcode.SetPacketParams, "SyncWordLength", 0),
            .. Parameter(Opcode.SetPacketParams, "AddrComp", 0),
            .. Parameter(Opcode.SetPacketParams, "PacketType", FixedLength),
            .. Parameter(Opcode.SetPacketParams, "PayloadLength", codes.FifoBytes),
            .. Parameter(Opcode.SetPacketParams, "CrcType", CrcOff),
            .. Parameter(Opcode.SetPacketParams, "Whitening", 0),
            .. Parameter(Opcode.SetDioIrqParams, "IrqMask", TxDone, bytes: 2),
            .. Parameter(Opcode.SetDioIrqParams, "Dio1Mask", TxDone, bytes: 2),
            .. Parameter(Opcode.SetDioIrqParams, "Dio2Mask", 0, bytes: 2),
            .. Parameter(Opcode.SetDioIrqParams, "Dio3Mask", 0, bytes: 2),
        ];

    public override IEnumerable<byte[]> Transfers(IEnumerable<RegisterWrite> registers) =>
        from register in registers
        group register.Value by register.Address into command
        select (byte[])[command.Key, .. command];

    /// <summary>A parameter's bytes, from the top one. The name of each tells its bits.</summary>
    private static IEnumerable<RegisterWrite> Parameter(Opcode command, string name, int value, int bytes = 1)
    {
        for (int shift = 8 * (bytes - 1); shift >= 0; shift -= 8)
        {
            string bits = bytes == 1 ? "" : $"[{shift + 7}:{shift}]";
            yield return RegisterWrite.Of($"{command}.{name}{bits}", (byte)command, value >> shift);
        }
    }
}
