using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.Radio.Packets;

namespace SvcEmbedded.Radio;

/// <summary>What to look for in a capture.</summary>
/// <param name="Waveform">The modulation, the rates and the nominal frequency.</param>
/// <param name="MaxOffsetHz">The maximum error in a burst's frequency, in either direction.</param>
/// <param name="FalseAlarm">The maximum rate of false messages from noise, per chip.</param>
/// <param name="IsMirrored">Whether the capture's spectrum is mirrored, as when I and Q are swapped.</param>
internal sealed record SearchSettings(Waveform Waveform, double MaxOffsetHz, double FalseAlarm, bool IsMirrored = false)
{
    public const double DefaultFalseAlarm = 1e-6;

    /// <summary>As a fraction of the chip rate.</summary>
    public const double DefaultMaxOffset = 0.02;

    private const int MaxChipRates = 32;

    // A packet from fewer messages may have spectral lines. Only a signal that outlasts it then counts as a carrier.
    private const int MinBitsWithoutLines = 8;

    /// <summary>The packets to look for, or null for single codewords.</summary>
    public PacketFormat? Packet { get; init; }

    /// <summary>The number of chips in a burst, which is one codeword or a whole packet.</summary>
    public int BurstChips(Codebook book) => Packet?.Chips(book) ?? book.Chips;

    /// <param name="book">The codebook.</param>
    /// <param name="samplesPerChip">The baseband's rate.</param>
    /// <param name="found">Takes each burst, in order of time.</param>
    /// <param name="carriers">The carriers that the front end has removed, if it is known.</param>
    /// <param name="powers">Takes the power against time, if a plot needs it.</param>
    public IReceiver CreateReceiver(
        Codebook book,
        int samplesPerChip,
        Action<Burst> found,
        CarrierLog? carriers = null,
        PowerHistory? powers = null
    ) =>
        Packet is null
            ? new Receiver(book, this, samplesPerChip, found, powers) { Carriers = carriers }
            : new PacketReceiver(book, this, new CrcSearch(Packet, book.Mapping.Bits), samplesPerChip, found, powers);

    public FrontEnd CreateFrontEnd(Codebook book) =>
        new(
            Waveform.SamplesPerChip,
            frequency: Waveform.OffsetHz / Waveform.ChipRate,
            halfWidth: (MaxOffsetHz + Waveform.HalfWidthHz) / Waveform.ChipRate,
            chips: book.Mapping.Bits < MinBitsWithoutLines ? BurstChips(book) : book.Chips,
            IsMirrored
        );

    public void Check()
    {
        Waveform.Check();
        double limit = Math.Min(
            (Waveform.SampleRate / 2) - Math.Abs(Waveform.OffsetHz),
            MaxChipRates * Waveform.ChipRate
        );
        if (MaxOffsetHz > limit)
        {
            throw new InputException(
                $"--max-offset may be at most {limit:G6} Hz here: "
                    + $"it must stay within the capture, and within {MaxChipRates} times the chip rate"
            );
        }
    }
}
