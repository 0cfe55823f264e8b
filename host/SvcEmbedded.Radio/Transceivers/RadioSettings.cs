using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Transceivers;

/// <summary>The settings with which one chip sends a FIFO burst as MSK.</summary>
/// <param name="Chip">The radio chip.</param>
/// <param name="Bt">The Gaussian filter's BT, or <see cref="Msk.NoFilter"/>.</param>
/// <param name="Codes">The register codes.</param>
internal sealed record RadioSettings(Transceiver Chip, double Bt, RegisterCodes Codes)
{
    private const double MskIndex = 0.5;

    /// <summary>The largest error of the modulation index, as a share of <see cref="MskIndex"/>.</summary>
    private const double IndexTolerance = 0.005;

    /// <summary>The packets' format, or null where each burst is a single codeword.</summary>
    public PacketFormat? Packet { get; init; }

    /// <summary>Null where the burst fits the FIFO.</summary>
    public FifoRefill? Refill => Codes.FifoBytes > Chip.MaxFifoBytes ? Chip.Refill : null;

    /// <summary>Bits a second.</summary>
    public double BitRate => Chip.BitRates.Hz(Codes.BitRate);

    /// <summary>The distance from the carrier to each tone.</summary>
    public double DeviationHz => Chip.Deviations.Hz(Codes.Deviation);

    /// <summary>The modulation index: the distance between the tones over the bit rate.</summary>
    public double Index => 2 * DeviationHz / BitRate;

    /// <summary>The time of the preamble and the burst, without the power ramps.</summary>
    public double AirtimeSeconds => (Chip.PreambleBits + (8 * Codes.FifoBytes)) / BitRate;

    /// <summary>The filter as --bt takes it.</summary>
    public string BtName => NameOf(Bt);

    public RegisterWrite[] Registers => Chip.Registers(Codes);

    /// <summary>Finds the nearest bit rate at which the chip's index is close enough to 1/2.</summary>
    /// <exception cref="InputException">The chip lacks the filter, or cannot do the rate.</exception>
    public static RadioSettings Nearest(Transceiver chip, double wantedBitRate, double bt, int fifoBytes)
    {
        CheckLimits(chip, wantedBitRate, bt);
        RegisterScale rates = chip.BitRates;
        int start = rates.NearestCode(wantedBitRate);
        IEnumerable<int> upwards = Enumerable.Range(start, rates.MaxCode - start + 1);
        IEnumerable<int> downwards = Enumerable.Range(1, start - rates.MinCode).Select(steps => start - steps);
        return FirstUsable(upwards)
            .Concat(FirstUsable(downwards))
            .MinBy(settings => Math.Abs(settings.BitRate - wantedBitRate))!;

        IEnumerable<RadioSettings> FirstUsable(IEnumerable<int> rateCodes) =>
            rateCodes.Select(WithBestDeviation).Where(settings => settings.IsUsable()).Take(1);

        RadioSettings WithBestDeviation(int rateCode)
        {
            int deviationCode = chip.Deviations.NearestCode(MskIndex * rates.Hz(rateCode) / 2);
            return new(chip, bt, new RegisterCodes(rateCode, deviationCode, chip.FilterCodes[bt], fifoBytes));
        }
    }

    private static string NameOf(double bt) => bt == Msk.NoFilter ? "off" : $"{bt}";

    private static void CheckLimits(Transceiver chip, double bitRate, double bt)
    {
        if (!chip.FilterCodes.ContainsKey(bt))
        {
            string filters = string.Join(", ", chip.FilterCodes.Keys.Order().Select(NameOf));
            throw new InputException($"the {chip.Name} has no BT of {NameOf(bt)}: --bt must be one of {filters}");
        }

        if (bitRate < chip.MinBitRate || bitRate > chip.MaxBitRate(bt))
        {
            string why = bitRate < chip.MinBitRate ? ", as its deviation cannot be as low as a quarter of that" : "";
            throw new InputException(
                $"the {chip.Name} cannot send MSK at {bitRate} bit/s{why}: "
                    + $"with --bt {NameOf(bt)}, --bit-rate must be from {chip.MinBitRate} to {chip.MaxBitRate(bt)}"
            );
        }
    }

    private bool IsUsable() => Math.Abs((Index / MskIndex) - 1) <= IndexTolerance && BitRate <= Chip.MaxBitRate(Bt);
}
