using System.Numerics;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Radio.Channels;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Tests.Radio;

namespace SvcEmbedded.Tests.Planning;

/// <summary>The simulated FSK radio and channel of svce air.</summary>
public class AirTests
{
    private const string Rates = "--bit-rate 9600 --sample-rate 48k";

    [Theory]
    [InlineData(0.5, 0.5, 4.0, 0.0)]
    [InlineData(0.52, 0.3, 7.3, 0.21)]
    [InlineData(1.0, Msk.NoFilter, 32.77, -3.0)]
    public void The_radio_equals_a_modulator_in_closed_form(double index, double bt, double ratio, double offset)
    {
        const int Message = 201;
        Codebook book = TestCodebooks.Colex(8, 15);
        var waveform = new Waveform(new Msk(bt), SampleRate: ratio, ChipRate: 1, offset);
        Complex[] samples = Send(
            new FskTransmission(waveform, bt, index, SnrDb: 150, GapChips: 0),
            Transmitter.EncodeFifo(book, Message)
        );

        Func<double, Complex> expected = new FskRadio(index, Math.Min(bt, 1e6)).Waveform(book, Message);
        Complex Gain(int k) =>
            samples[k] / expected(k / ratio) / Complex.FromPolarCoordinates(1, Math.Tau * offset * k / ratio);
        Assert.Equal(Math.Ceiling(20 * ratio), samples.Length);
        Assert.All(Enumerable.Range(1, samples.Length - 1), k =>
            Assert.InRange((Gain(k) - Gain(1)).Magnitude, 0, 0.005)
        );
    }

    [Theory]
    [InlineData(4.0, 3.0)]
    [InlineData(12.5, 15.0)]
    public void The_noise_is_white_and_Gaussian_at_the_SNR_per_chip(double ratio, double snrDb)
    {
        const int Chips = 20_000;
        var waveform = new Waveform(new Msk(Msk.DefaultBt), SampleRate: ratio, ChipRate: 1);
        Complex[] samples = Send(new FskTransmission(waveform, Msk.DefaultBt, 0.5, snrDb, Chips), new byte[Chips / 4]);
        Complex[][] thirds = [.. samples.Chunk((int)(Chips * ratio))];
        static double Moment(Complex[] part, int order) => part.Average(each => Math.Pow(each.Magnitude, order));

        double noise = Moment(thirds[0], 2);
        Assert.Equal(snrDb, 10 * Math.Log10(ratio * (Moment(thirds[1], 2) - noise) / noise), tolerance: 0.2);
        Assert.Equal(2, Moment(thirds[2], 4) / (noise * noise), tolerance: 0.08);
        Complex lagged = thirds[0]
            .Zip(thirds[0][1..], (one, next) => one * Complex.Conjugate(next))
            .Aggregate(Complex.Add);
        Assert.InRange(lagged.Magnitude / thirds[0].Length / noise, 0, 0.02);
        Assert.InRange(samples.Max(each => Math.Max(Math.Abs(each.Real), Math.Abs(each.Imaginary))), 0.6, 1);
    }

    [Theory]
    [InlineData("561d\n00ff")]
    [InlineData("# sender\r\n56 1D \r\n\r\n0x00, 0xff,\r\n")]
    [InlineData("message,fifo\n2,561d\nmessage,fifo\n12,00ff\n")]
    [InlineData("\"FIFO\";\"payload\"\n\"561d\";12\n\"00ff\";34\n;\n")]
    public void Bytes_are_read_as_a_sender_or_encode_prints_them(string text) =>
        Assert.Equal(
            [
                [0x56, 0x1D],
                [0x00, 0xFF],
            ],
            Read(text)
        );

    [Theory]
    [InlineData("561d\n561", "line 2: '561' is not bytes")]
    [InlineData("56 1 d", "line 1")]
    [InlineData("12,561d", "line 1")]
    [InlineData("message,fifo\n5\n", "line 2")]
    [InlineData("message,fifo\n", "no burst")]
    [InlineData("561d /* 00", "never closed")]
    public void Text_that_is_not_bytes_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void Receive_hears_what_encode_gives_the_radio()
    {
        using var work = new Workspace();
        work.Save(SimulatedCapture.Book);
        string script = $"""
            svce encode book.json 5 2047 --modulation msk > fifo.csv
            svce air - {Rates} --offset 80 --index 0.51 --snr 25 --format cu8 -o - < fifo.csv > piped.cu8
            svce air $(tail -n +2 fifo.csv | cut -d, -f2) {Rates} --offset 80 --index 0.51 --snr 25 -o file.cu8
            cmp piped.cu8 file.cu8
            svce receive book.json file.cu8 {Rates} --modulation msk
            """;
        RunResult result = work.Bash(script).Expect(0);
        double[][] rows =
        [
            .. result.Output.Split('\n')[1..^1].Select(row => row.Split(',').Select(double.Parse).ToArray()),
        ];
        Assert.Equal([(5000, 5), (10_280, 2047)], rows.Select(row => ((int)row[0], (int)row[1])));
        Assert.All(rows, row =>
        {
            Assert.Equal(80, row[2], tolerance: 20.0);
            Assert.Equal(25, row[3], tolerance: 1.5);
            Assert.Equal(0.51, row[7], tolerance: 0.007);
        });
        Assert.Empty(result.Error);
    }

    [Theory]
    [InlineData("56x", "not bytes in hexadecimal")]
    [InlineData("- 561d", "not bytes in hexadecimal")]
    [InlineData("-", "standard input: it holds no burst")]
    [InlineData("561d --offset 30k", "--offset")]
    public void Bad_input_leaves_no_file(string args, string cause)
    {
        using var work = new Workspace();
        RunResult result = work.Svce($"air {args} {Rates} -o out.wav".Split(' ')).Expect(2);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(work.Root));
    }

    private static List<byte[]> Read(string text) => FifoReader.Read(new LineReader(new StringReader(text), () => { }));

    private static Complex[] Send(FskTransmission transmission, byte[] burst)
    {
        (long count, IEnumerable<ReadOnlyMemory<double>> pieces) = transmission.Send(
            [burst],
            seed: 1,
            CancellationToken.None
        );
        Complex[] samples =
        [
            .. pieces.SelectMany(piece => piece.ToArray()).Chunk(2).Select(pair => new Complex(pair[0], pair[1])),
        ];
        Assert.Equal(count, samples.Length);
        return samples;
    }
}
