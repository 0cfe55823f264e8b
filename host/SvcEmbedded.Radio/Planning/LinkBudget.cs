namespace SvcEmbedded.Radio.Planning;

/// <summary>Turns an SNR per chip into a received power, a path loss and a range, for antennas of 0 dBi.</summary>
/// <param name="ChipRate">In chips per second.</param>
/// <param name="NoiseFigureDb">The receiver's noise figure.</param>
/// <param name="PowerDbm">The transmitter's power.</param>
/// <param name="CarrierHz">The bursts' frequency, or null if it is unknown.</param>
internal sealed record LinkBudget(double ChipRate, double NoiseFigureDb, double PowerDbm, double? CarrierHz)
{
    public const double DefaultNoiseFigureDb = 6;
    public const double DefaultPowerDbm = 10;

    // Thermal noise at 290 K.
    private const double NoiseDbmPerHz = -173.975;
    private const double MetresPerSecond = 299_792_458;

    public double ReceivedDbm(double snrDb) => NoiseDbmPerHz + NoiseFigureDb + (10 * Math.Log10(ChipRate)) + snrDb;

    public double PathLossDb(double snrDb) => PowerDbm - ReceivedDbm(snrDb);

    /// <summary>The distance at which free space has that path loss, by Friis's equation, or null.</summary>
    public double? FreeSpaceMetres(double snrDb) =>
        CarrierHz > 0 ? MetresPerSecond / CarrierHz / (4 * Math.PI) * Math.Pow(10, PathLossDb(snrDb) / 20) : null;
}
