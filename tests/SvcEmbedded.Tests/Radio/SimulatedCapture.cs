using System.Numerics;
using System.Runtime.InteropServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Radio;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.Radio.Packets;
using SvcEmbedded.Tests.Design;

namespace SvcEmbedded.Tests.Radio;

/// <summary>
/// Builds a capture, and receives it. Times are in chips, and a level of 0 dB is that of the default noise.
/// </summary>
internal sealed class SimulatedCapture(Codebook book, double ratio, int chips, ulong seed = 1)
{
    public const double ChipRate = 1000;

    private const int Reach = 10;
    private const int Steps = 256;

    // The pulse by a sum over its spectrum, which shares no formula with the product.
    private static readonly double[] PulseTable = [.. Enumerable.Range(0, (Reach * Steps) + 1).Select(PulseAt)];

    private readonly Complex[] samples = new Complex[(int)(chips * ratio)];

    /// <summary>The codebook that the manual recommends.</summary>
    public static Codebook Book { get; } =
        Designs.Make(new DesignRequest(11, 24) { Mapping = MappingKind.Grouped, Channel = Channel.UnknownPhase });

    public SeededRandom Random { get; } = new(seed);

    public List<(double Time, int Message, double Offset)> Sent { get; } = [];

    public List<(double Time, byte[] Payload)> SentPackets { get; } = [];

    /// <summary>The packets that the receiver looks for, or null for single codewords.</summary>
    public PacketFormat? Format { get; init; }

    /// <summary>Takes each set of messages that the receiver tries against the CRC.</summary>
    public Action<int[]>? OnTry { get; init; }

    /// <summary>
    /// The radio that sends the bursts as FSK, or null for QPSK. The receiver is told only which it is.
    /// </summary>
    public FskRadio? Radio { get; init; }

    /// <summary>Distorts each burst's waveform, as a function of the time from its start.</summary>
    public Func<Func<double, Complex>, double, Complex> Fault { get; init; } = (waveform, time) => waveform(time);

    public Complex[] Samples => samples;

    /// <summary>A random message at a random phase. The offset is a fraction of the chip rate.</summary>
    public SimulatedCapture Burst(double time, double levelDb, double? offset = null, int? message = null)
    {
        Sent.Add((time, message ?? Random.Next(book.Mapping.Messages), offset ?? (0.04 * Random.NextDouble()) - 0.02));
        return Send([Sent[^1].Message], time, levelDb, Sent[^1].Offset);
    }

    /// <summary>A random payload at a random phase and offset. The format is by default the receiver's.</summary>
    public SimulatedCapture Packet(double time, double levelDb, PacketFormat? format = null, double? offset = null)
    {
        format ??= Format!;
        byte[] payload = [.. Enumerable.Range(0, format.Bytes).Select(_ => (byte)Random.Next(256))];
        SentPackets.Add((time, payload));
        int[] messages = Transmitter.PacketMessages(book, payload, format.Network);
        return Send(messages, time, levelDb, offset ?? (0.04 * Random.NextDouble()) - 0.02);
    }

    private SimulatedCapture Send(int[] messages, double time, double levelDb, double offset)
    {
        Func<double, Complex> waveform = Radio?.Waveform(Transmitter.EncodeRunFifo(book, messages))
            ?? QpskWaveform(messages);
        Complex gain = Complex.FromPolarCoordinates(Math.Pow(10, levelDb / 20), Math.Tau * Random.NextDouble());
        return Add(time - (2 * Reach), time + (messages.Length * book.Chips) + Reach, now =>
            gain * Fault(waveform, now - time) * Complex.FromPolarCoordinates(1, Math.Tau * offset * now)
        );
    }

    public SimulatedCapture Noise(Func<double, double>? levelDb = null) => Add(0, chips, now =>
        {
            double power = -Math.Log(1 - Random.NextDouble()) * ratio * Math.Pow(10, (levelDb?.Invoke(now) ?? 0) / 10);
            return Complex.FromPolarCoordinates(Math.Sqrt(power), Math.Tau * Random.NextDouble());
        });

    public SimulatedCapture Add(double from, double to, Func<double, Complex> signal)
    {
        for (int n = Math.Max(0, (int)(from * ratio)); n < Math.Min(samples.Length, to * ratio); n++)
            samples[n] += signal(n / ratio);
        return this;
    }

    /// <param name="maxOffset">As a fraction of the chip rate.</param>
    /// <param name="falseAlarm">Per chip.</param>
    /// <param name="scale">Multiplies every sample.</param>
    /// <param name="cuts">Cuts the stream into pieces of any size.</param>
    /// <param name="isWhole">Whether the capture ends. If not, the receiver keeps its latest bursts.</param>
    public List<Burst> Receive(
        double maxOffset = 0.02,
        double falseAlarm = 1e-6,
        double scale = 1e-3,
        SeededRandom? cuts = null,
        bool isWhole = true
    )
    {
        List<Burst> found = [];
        var waveform = new Waveform(
            Radio is null ? new Qpsk(Qpsk.DefaultRollOff) : new Msk(Msk.DefaultBt),
            ratio * ChipRate,
            ChipRate
        );
        var settings = new SearchSettings(waveform, maxOffset * ChipRate, falseAlarm) { Packet = Format };
        FrontEnd frontEnd = settings.CreateFrontEnd(book);
        IReceiver receiver = OnTry is null
            ? settings.CreateReceiver(book, frontEnd.SamplesPerChip, found.Add, frontEnd.Carriers)
            : new PacketReceiver(
                book,
                settings,
                new CrcSearch(Format!, book.Mapping.Bits) { OnTry = OnTry },
                frontEnd.SamplesPerChip,
                found.Add
            );
        ReadOnlySpan<double> values = MemoryMarshal.Cast<Complex, double>(samples);
        while (!values.IsEmpty)
        {
            int count = Math.Min(values.Length, 2 * (cuts is null ? 10_000 : 1 + cuts.Next(1 << cuts.Next(13))));
            frontEnd.Add(values[..count], scale, receiver.Input);
            receiver.Advance();
            values = values[count..];
        }

        if (!isWhole)
            return found;
        frontEnd.Finish(receiver.Input);
        receiver.Finish();
        return found;
    }

    /// <summary>The bursts that have no row of their message within half a chip, and the rows that are left.</summary>
    public (int Lost, int Wrong) Score(List<Burst> found)
    {
        ILookup<int, long> places = found.ToLookup(burst => burst.Decision.Message, burst => burst.Sample);
        int right = Sent.Count(sent => places[sent.Message].Any(at => Math.Abs((at / ratio) - sent.Time) <= 0.5));
        return (Sent.Count - right, found.Count - right);
    }

    /// <summary>The packets that have no row of their payload within a chip, and the rows that are left.</summary>
    public (int Lost, int Wrong) ScorePackets(List<Burst> found)
    {
        int right = SentPackets.Count(sent =>
            found.Any(row =>
                row.Payload!.SequenceEqual(sent.Payload) && Math.Abs((row.Sample / ratio) - sent.Time) <= 1
            )
        );
        return (SentPackets.Count - right, found.Count - right);
    }

    private Func<double, Complex> QpskWaveform(int[] messages)
    {
        short[] words = Transmitter.EncodeRun(book, messages);
        return time =>
        {
            Complex sum = 0;
            for (int chip = Math.Max(0, (int)time - Reach); chip < Math.Min(words.Length / 2, time + Reach + 1); chip++)
            {
                int step = (int)Math.Round(Math.Abs(time - chip) * Steps);
                if (step < PulseTable.Length)
                    sum += PulseTable[step] * new Complex(Math.Sign(words[2 * chip]), Math.Sign(words[(2 * chip) + 1]));
            }

            return Math.Sqrt(0.5) * sum;
        };
    }

    private static double PulseAt(int step)
    {
        const int Points = 500;
        const double RollOff = 0.35;
        const double Width = (1 + RollOff) / 2 / Points;
        double Height(double f) => Math.Cos(Math.PI / 2 * Math.Max(0, (f - ((1 - RollOff) / 2)) / RollOff));
        IEnumerable<double> frequencies = Enumerable.Range(0, Points).Select(point => (point + 0.5) * Width);
        return 2 * Width * frequencies.Sum(f => Height(f) * Math.Cos(Math.Tau * f * step / Steps));
    }
}
