using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Radio.Transceivers;

/// <summary>
/// Describes one FSK radio chip: its limits, and how to make it send its FIFO and nothing else. The settings assume a
/// chip that has just been reset, and leave out the carrier frequency and the power.
/// </summary>
internal abstract class Transceiver
{
    public abstract string Name { get; }

    /// <summary>The longest burst that fits the FIFO.</summary>
    public abstract int MaxFifoBytes { get; }

    /// <summary>The longest burst that the length register can state.</summary>
    public virtual int MaxBurstBytes => byte.MaxValue;

    /// <summary>How to send a burst that is longer than the FIFO. Null if every burst fits.</summary>
    public virtual FifoRefill? Refill => null;

    /// <summary>The longest burst that every release of RadioLib accepts.</summary>
    public abstract int MaxRadioLibBytes { get; }

    /// <summary>The alternating bits that the chip sends before its FIFO.</summary>
    public virtual int PreambleBits => 0;

    /// <summary>The lowest bit rate to ask for, in Hz: about four times the lowest deviation.</summary>
    public abstract double MinBitRate { get; }

    public abstract RegisterScale BitRates { get; }

    public abstract RegisterScale Deviations { get; }

    /// <summary>The register code of each Gaussian filter, by its BT.</summary>
    public abstract IReadOnlyDictionary<double, int> FilterCodes { get; }

    public abstract SendSequence Send { get; }

    /// <summary>The RadioLib method that starts the chip in FSK mode.</summary>
    public abstract string RadioLibBegin { get; }

    /// <summary>The RadioLib calls that turn the preamble, the sync word and the CRC off.</summary>
    public abstract string[] RadioLibFraming { get; }

    public static Transceiver Of(TransceiverKind kind) =>
        kind switch
        {
            TransceiverKind.Sx1276 => new Sx1276(),
            TransceiverKind.Rfm69 => new Rfm69(),
            TransceiverKind.Sx1262 => new Sx1262(),
            TransceiverKind.Cc1101 => new Cc1101(),
        };

    /// <summary>The length of a burst of one codeword, or of a packet.</summary>
    /// <exception cref="InputException">The chip cannot send so long a packet.</exception>
    public int BurstBytes(Codebook book, PacketFormat? packet)
    {
        if (packet is null)
            return MskPrecoder.FifoBytes(book.Chips);
        int Length(int payloadBytes) => MskPrecoder.FifoBytes((packet with { Bytes = payloadBytes }).Chips(book));
        int largest = Enumerable.Range(1, packet.Bytes).LastOrDefault(bytes => Length(bytes) <= MaxBurstBytes);
        if (largest == packet.Bytes)
            return Length(largest);
        string remedy = largest > 0 ? $"--packet-bytes can be at most {largest}" : "no packet fits";
        throw new InputException(
            $"the packet's burst has {Length(packet.Bytes)} bytes, and the {Name} sends at most {MaxBurstBytes}: "
                + $"with this codebook, {remedy}"
        );
    }

    /// <summary>The highest bit rate with this filter, in Hz.</summary>
    public abstract double MaxBitRate(double bt);

    /// <summary>The configuration, in the order of writing.</summary>
    public abstract RegisterWrite[] Registers(RegisterCodes codes);

    /// <summary>The SPI transfers that write a configuration.</summary>
    public abstract IEnumerable<byte[]> Transfers(IEnumerable<RegisterWrite> registers);
}

/// <summary>The values that a configuration depends on, as the chip counts them.</summary>
/// <param name="BitRate">A code of <see cref="Transceiver.BitRates"/>.</param>
/// <param name="Deviation">A code of <see cref="Transceiver.Deviations"/>.</param>
/// <param name="Filter">One of <see cref="Transceiver.FilterCodes"/>.</param>
/// <param name="FifoBytes">The length of a burst.</param>
internal readonly record struct RegisterCodes(int BitRate, int Deviation, int Filter, int FifoBytes);
