using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Transceivers;

/// <summary>
/// TI's CC1101 with a 26 MHz crystal, in 2-FSK or GFSK. Its own MSK mode codes the bits in another way. The bit rate
/// and the deviation are floating-point numbers, whose codes are the exponent followed by the mantissa.
/// </summary>
internal sealed class Cc1101 : Transceiver
{
    private const double CrystalHz = 26e6;
    private const int RateMantissas = 256;
    private const int MaxRateExponent = 14;
    private const int DeviationMantissas = 8;
    private const int MaxDeviationExponent = 7;
    private const int DeviationExponentShift = 4;
    private const double TopFskBitRate = 500e3;
    private const double TopGfskBitRate = 250e3;

    private const int DefaultRxBandwidth = 0x80;
    private const int CalibrateBeforeSending = 0x18;

    private const byte StrobeTransmit = 0x35;
    private const byte StrobeIdle = 0x36;
    private const byte StrobeFlushTxFifo = 0x3B;
    private const byte BurstWriteFifo = 0x7F;
    private const byte ReadMarcState = 0xF5;
    private const byte ReadTxBytes = 0xFA;
    private const byte TxBytesFrom32 = 0x60;
    private const byte MarcStateMask = 0x1F;
    private const byte MarcStateIdle = 0x01;

    public override string Name => "CC1101";

    public override int MaxFifoBytes => 64;

    public override int MaxRadioLibBytes => 63;

    public override double MinBitRate => 6300;

    public override RegisterScale BitRates { get; } =
        FloatingScale(CrystalHz / (1 << 28), RateMantissas, MaxRateExponent);

    public override RegisterScale Deviations { get; } =
        FloatingScale(CrystalHz / (1 << 17), DeviationMantissas, MaxDeviationExponent);

    /// <summary>All of MDMCFG2: 2-FSK or GFSK, with no Manchester code, preamble or sync word.</summary>
    public override IReadOnlyDictionary<double, int> FilterCodes { get; } =
        new Dictionary<double, int> { [Msk.NoFilter] = 0x00, [0.5] = 0x10 };

    public override SendSequence Send =>
        new(
            Prepare:
            [
                [StrobeIdle],
                [StrobeFlushTxFifo],
            ],
            FifoHeader: [BurstWriteFifo],
            Start: [StrobeTransmit],
            Poll: [ReadMarcState, 0],
            SentMask: MarcStateMask,
            SentValue: MarcStateIdle,
            Stop: [StrobeIdle]
        );

    public override FifoRefill Refill => new([ReadTxBytes, 0], TxBytesFrom32);

    public override string RadioLibBegin => "begin";

    public override string[] RadioLibFraming => ["setPromiscuousMode(true)"];

    public override double MaxBitRate(double bt) => bt == Msk.NoFilter ? TopFskBitRate : TopGfskBitRate;

    public override RegisterWrite[] Registers(RegisterCodes codes)
    {
        (int rateExponent, int rateMantissa) = Math.DivRem(codes.BitRate, RateMantissas);
        (int deviationExponent, int deviationMantissa) = Math.DivRem(codes.Deviation, DeviationMantissas);
        return
        [
            RegisterWrite.Of("PKTLEN", 0x06, codes.FifoBytes),
            RegisterWrite.Of("PKTCTRL0", 0x08, 0),
            RegisterWrite.Of("MDMCFG4", 0x10, DefaultRxBandwidth | rateExponent),
            RegisterWrite.Of("MDMCFG3", 0x11, rateMantissa),
            RegisterWrite.Of("MDMCFG2", 0x12, codes.Filter),
            RegisterWrite.Of("DEVIATN", 0x15, (deviationExponent << DeviationExponentShift) | deviationMantissa),
            RegisterWrite.Of("MCSM0", 0x18, CalibrateBeforeSending),
        ];
    }

    public override IEnumerable<byte[]> Transfers(IEnumerable<RegisterWrite> registers) =>
        registers.Select(register => (byte[])[register.Address, register.Value]);

    /// <summary>The scale (mantissas + mantissa) · 2^exponent · unit.</summary>
    private static RegisterScale FloatingScale(double unitHz, int mantissas, int maxExponent) =>
        new(
            code => Math.ScaleB((mantissas + (code % mantissas)) * unitHz, code / mantissas),
            MinCode: 0,
            MaxCode: ((maxExponent + 1) * mantissas) - 1
        );
}
