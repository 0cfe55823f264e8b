using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Packets;

namespace SvcEmbedded.Radio;

/// <summary>
/// For a capture in which nothing is found: tries the mirrored spectrum, the other modulation and other networks on
/// the capture's loudest parts, and says which options would have found bursts.
/// </summary>
internal sealed class SettingsAdvisor
{
    // The parts are chosen for being loud, so a find must be surer than usual.
    private const double MaxFalseAlarm = 1e-9;

    private readonly Codebook book;
    private readonly SearchSettings settings;
    private readonly int samplesPerChip;
    private readonly LoudExcerpts excerpts;

    // Mirroring a capture moves an offset to the other side, which takes a front end of its own.
    private readonly (FrontEnd FrontEnd, SampleBuffer Baseband, LoudExcerpts Excerpts)? otherSide;

    /// <param name="book">The codebook.</param>
    /// <param name="settings">What the receiver looks for.</param>
    /// <param name="samplesPerChip">The rate of the receiver's baseband.</param>
    public SettingsAdvisor(Codebook book, SearchSettings settings, int samplesPerChip)
    {
        this.book = book;
        this.settings = settings;
        this.samplesPerChip = samplesPerChip;
        int chips = settings.BurstChips(book);
        excerpts = new LoudExcerpts(samplesPerChip, chips);
        if (settings.Waveform.OffsetHz != 0)
        {
            FrontEnd frontEnd = (settings with { IsMirrored = !settings.IsMirrored }).CreateFrontEnd(book);
            otherSide = (frontEnd, new SampleBuffer(), new LoudExcerpts(samplesPerChip, chips));
        }
    }

    /// <summary>
    /// Takes a piece of the capture, and the receiver's baseband before the receiver has worked on it.
    /// </summary>
    public void Add(ReadOnlySpan<double> values, double scale, SampleBuffer baseband)
    {
        excerpts.Add(baseband);
        if (otherSide is not var (frontEnd, mirrored, mirroredExcerpts))
            return;
        frontEnd.Add(values, scale, mirrored);
        mirroredExcerpts.Add(mirrored);
        mirrored.DiscardBefore(mirrored.End);
    }

    /// <summary>
    /// The change of options that finds the strongest bursts, as the start of a sentence. Null if none does.
    /// </summary>
    public string? BetterOptions()
    {
        Complex[] asReceived = excerpts.Finish();
        string mirror = settings.IsMirrored ? "no --mirror" : "--mirror";
        string andOffset = otherSide is null ? "" : $" and --offset {-settings.Waveform.OffsetHz}";
        List<(string? Options, Complex[] Samples)> spectra =
        [
            (null, asReceived),
            (mirror + andOffset, [.. asReceived.Select(Complex.Conjugate)]),
        ];
        if (otherSide is var (frontEnd, mirrored, mirroredExcerpts))
        {
            frontEnd.Finish(mirrored);
            mirroredExcerpts.Add(mirrored);
            spectra.Add((mirror, mirroredExcerpts.Finish()));
        }

        IModulation own = settings.Waveform.Modulation;
        (string? Options, IModulation Modulation)[] modulations =
        [
            (null, own),
            own.Kind switch
            {
                ModulationKind.Qpsk => ("--modulation msk", new Msk(Msk.DefaultBt)),
                ModulationKind.Msk => ("--modulation qpsk", new Qpsk(Qpsk.DefaultRollOff)),
            },
        ];
        var finds =
            from spectrum in spectra
            from modulation in modulations
            let options = string.Join(" and ", new[] { modulation.Options, spectrum.Options }.OfType<string>())
            where options.Length > 0 && spectrum.Samples.Length > 0
            let snr = TotalSnr(spectrum.Samples, modulation.Modulation)
            where snr > 0
            orderby snr descending
            select options;
        return finds.FirstOrDefault() ?? OtherNetwork(asReceived);
    }

    /// <summary>
    /// The option for the network of the packets that failed the CRC. Any messages pass on some network, so most of
    /// them must agree.
    /// </summary>
    private string? OtherNetwork(Complex[] baseband)
    {
        if (settings.Packet is not PacketFormat format)
            return null;
        List<int[]> tries = [];
        var crc = new CrcSearch(format, book.Mapping.Bits) { OnTry = tries.Add };
        Receive(new PacketReceiver(book, settings, crc, samplesPerChip, found: _ => { }), baseband);
        int[][] distinct = [.. tries.DistinctBy(messages => string.Join(' ', messages))];
        return distinct
            .GroupBy(messages => format.NetworkOf(messages, book.Mapping.Bits))
            .Where(same => same.Key is not null && same.Key != format.Network && 2 * same.Count() > distinct.Length)
            .Select(same => $"--network {same.Key}")
            .FirstOrDefault();
    }

    private static void Receive(IReceiver receiver, Complex[] baseband)
    {
        Array.ForEach(baseband, receiver.Input.Add);
        receiver.Finish();
    }

    /// <summary>
    /// The sum of the linear SNRs of the bursts in some baseband. The right modulation leaves the least.
    /// </summary>
    private double TotalSnr(Complex[] baseband, IModulation modulation)
    {
        SearchSettings other = settings with
        {
            Waveform = settings.Waveform with { Modulation = modulation },
            FalseAlarm = Math.Min(settings.FalseAlarm, MaxFalseAlarm),
        };
        double total = 0;
        IReceiver receiver = other.CreateReceiver(book, samplesPerChip, burst =>
            total += Math.Pow(10, burst.SnrDb / 10)
        );
        Receive(receiver, baseband);
        return total;
    }
}
