using System.Text;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.SampleFiles;
using SvcEmbedded.SampleFiles.Captures;
using SvcEmbedded.Tests.Import;

namespace SvcEmbedded.Tests.SampleFiles;

/// <summary>
/// Tests files that could decode to wrong messages. Following the tool's advice must give the right messages.
/// </summary>
public sealed class MisreadingTests : IDisposable
{
    private static readonly Codebook Book = TestCodebooks.Colex(8, 25);
    private static readonly int[] Sent = [5, 42, 201, 7, 99, 128, 255, 0, 17, 33, 64, 150];

    private readonly Workspace work = new();
    private readonly List<string> warnings = [];

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData(60, 0)]
    [InlineData(60, 0.2)]
    [InlineData(1400, 0.1)]
    [InlineData(11585, 0.05)]
    [InlineData(16384, 0)]
    [InlineData(16384, 0.05)]
    [InlineData(16384, 0.3)]
    [InlineData(23170, 0)]
    public void The_right_type_draws_no_warning_and_the_wrong_one_names_it(double amplitude, double noise)
    {
        double[] values = Signal(amplitude, noise);
        (SampleFormat Format, byte[] Bytes)[] files =
        [
            (SampleFormat.Int16, [.. values.SelectMany(value => BitConverter.GetBytes((short)value))]),
            (SampleFormat.Float32, [.. values.SelectMany(value => BitConverter.GetBytes((float)(value / 32768)))]),
        ];
        foreach ((SampleFormat format, byte[] bytes) in files)
        {
            Assert.Equal(Sent, Decode(new SampleStreamDecoder(Book, Format: format), bytes));
            Assert.Empty(warnings);
            string advice = $"Give --format {format.Name()}";
            Assert.EndsWith(advice, ErrorMessage(new SampleStreamDecoder(Book), bytes), StringComparison.Ordinal);

            // The misread floats may also be refused, as not finite.
            SampleFormat other = files.Single(file => file.Format != format).Format;
            Record.Exception(() => Decode(new SampleStreamDecoder(Book, Format: other), [.. new byte[8000], .. bytes]));
            Assert.Contains(advice, Assert.Single(warnings), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_file_of_another_type_is_named_and_the_format_that_is_advised_reads_it()
    {
        double[] values = Signal(20, 0.1);
        (string Name, SampleFormat? Format, byte[] Bytes)[] files =
        [
            ("signed 8-bit", SampleFormat.Cs8, [.. values.Select(value => (byte)(sbyte)value)]),
            ("unsigned 8-bit", SampleFormat.Cu8, [.. values.Select(value => (byte)(value + 128))]),
            ("float64", SampleFormat.Float64, [.. values.SelectMany(value => BitConverter.GetBytes(value / 50))]),
            (
                "big-endian",
                null,
                [.. values.SelectMany(value => BitConverter.GetBytes((short)(value * 225)).Reverse())]
            ),
        ];
        foreach ((string name, SampleFormat? format, byte[] bytes) in files)
        {
            string refusal = ErrorMessage(new SampleStreamDecoder(Book), bytes);
            Assert.Contains($"like {name}", refusal, StringComparison.Ordinal);
            Assert.Equal(format?.Name() ?? "", Regex.Match(refusal, @"Give --format (\w+)").Groups[1].Value);
            Record.Exception(() => Decode(new SampleStreamDecoder(Book, Format: SampleFormat.Int16), bytes));
            Assert.Contains(name, Assert.Single(warnings), StringComparison.Ordinal);
            if (format is null)
                continue;
            Assert.Equal(Sent, Decode(new SampleStreamDecoder(Book, Format: format), bytes));
            Assert.Empty(warnings);
        }
    }

    [Theory]
    [InlineData(1e-6, "float32")]
    [InlineData(1e-14, "float32")]
    [InlineData(3000, "float32")]
    [InlineData(1e-6, "csv")]
    [InlineData(0.7, "csv")]
    [InlineData(9000, "csv")]
    [InlineData(4e6, "csv")]
    public void The_scale_that_is_advised_gives_the_messages(double amplitude, string format)
    {
        double[] values = [.. Signal(1000, 0.1).Select(value => value * amplitude / 1000)];
        byte[] bytes =
            format == "csv" ? Text(values) : [.. values.SelectMany(value => BitConverter.GetBytes((float)value))];
        File.WriteAllBytes(work["samples"], bytes);
        string[] decode = ["decode", work.Save(Book), "samples", "--format", format];
        string scale = Regex.Match(work.Svce(decode).Error, "--scale ([-+0-9.E]*[0-9])").Groups[1].Value;
        RunResult again = work.Svce([.. decode, "--scale", scale]).Expect(0);
        Assert.Equal(Sent, MessagesIn(again.Output));
        Assert.Empty(again.Error);
    }

    [Fact]
    public void Unsigned_values_draw_a_warning_and_no_advice_to_scale()
    {
        Decode(
            new SampleStreamDecoder(Book, Scale: 64),
            Text([.. Signal(1000, 0.1).Select(value => Math.Round(value + 2048))])
        );
        Assert.Contains("look unsigned", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void What_numpy_scipy_and_octave_write_of_complex_samples_gives_the_messages()
    {
        Shell.Require("octave-cli");
        File.WriteAllBytes(work["y"], Text([.. Signal(9000, 0.1).Select(value => Math.Round(value))]));
        Matrices.RunPython(
            work,
            """
            iq = np.loadtxt('y', delimiter=',')
            y = iq[:, 0::2] + 1j * iq[:, 1::2]
            h = np.exp(1j * np.arange(y.size).reshape(y.shape))
            np.savetxt('complex.txt', y)
            np.savetxt('complex.csv', y, delimiter=',', header='made by numpy')
            names = [f'{part}{chip}' for part in ('imag', 'real') for chip in range(25)]
            np.savetxt('halves.txt', np.hstack([y.imag, y.real]), header=','.join(names))
            scipy.io.savemat('rows.mat', {'rx': y, 'snr': 3})
            scipy.io.savemat('columns.mat', {'rx': (y.T / 32768).astype('complex64')}, do_compression=True)
            scipy.io.savemat('vector.mat', {'rx': y.ravel()})
            scipy.io.savemat('real.mat', {'iq': iq.astype('int16')})
            scipy.io.savemat('faded.mat', {'h': h / 2, 'y': y * h / 32768})
            scipy.io.savemat('flat.mat', {'h': -np.ones(25), 'y': -y})
            """
        );
        const string Octave = """
            iq = csvread('y'); y = complex(iq(:, 1:2:end), iq(:, 2:2:end));
            save -v7 octave.mat y; save -text octave.txt y; csvwrite('octave.csv', y);
            """;
        work.Run("octave-cli", "--norc", "--no-history", "--eval", Octave).Expect(0);
        string[] files = Directory.GetFiles(work.Root);
        Assert.Equal(13, files.Length);
        Assert.All(files, file =>
        {
            Assert.Equal(Sent, Decode(new SampleStreamDecoder(Book), File.ReadAllBytes(file)));
            Assert.Empty(warnings);
        });
    }

    [Fact]
    public void A_mat_file_that_leaves_a_doubt_is_refused()
    {
        Matrices.RunPython(
            work,
            """
            y = np.ones((3, 25)) * (1 - 1j)
            scipy.io.savemat('two.mat', {'a': y, 'b': y})
            scipy.io.savemat('chips.mat', {'y': y[:, :24]})
            scipy.io.savemat('h.mat', {'y': y, 'h': y[:2]})
            """
        );
        string ErrorFor(string name) => ErrorMessage(new SampleStreamDecoder(Book), File.ReadAllBytes(work[name]));
        Assert.Contains("--array NAME", ErrorFor("two.mat"), StringComparison.Ordinal);
        Assert.Equal(
            3,
            Decode(new SampleStreamDecoder(Book, VariableName: "b"), File.ReadAllBytes(work["two.mat"])).Length
        );
        Assert.Contains("25 chips take 25 complex values", ErrorFor("chips.mat"), StringComparison.Ordinal);
        Assert.Contains("has the shape of y", ErrorFor("h.mat"), StringComparison.Ordinal);
    }

    /// <summary>The blocks of the sent messages, plus uniform noise within ±noise × amplitude.</summary>
    private static double[] Signal(double amplitude, double noise)
    {
        var random = new Random(1);
        var block = new short[2 * Book.Chips];
        List<double> values = [];
        foreach (int message in Sent)
        {
            Transmitter.Encode(Book, message, block);
            values.AddRange(
                block.Select(sample => amplitude * (Math.Sign(sample) + (noise * ((2 * random.NextDouble()) - 1))))
            );
        }

        return [.. values];
    }

    private static byte[] Text(double[] values) =>
        Encoding.ASCII.GetBytes(Matrices.Lines(values.Chunk(2 * Book.Chips).Select(row => string.Join(',', row))));

    private static int[] MessagesIn(string output) =>
        [.. output.TrimEnd().Split('\n').Skip(1).Select(row => int.Parse(row.Split(',')[0], provider: null))];

    private int[] Decode(SampleStreamDecoder decoder, byte[] bytes)
    {
        warnings.Clear();
        using var output = new MemoryStream();
        decoder.Run(new MemoryStream(bytes), output, warnings.Add, TestContext.Current.CancellationToken);
        return MessagesIn(Encoding.ASCII.GetString(output.ToArray()));
    }

    private string ErrorMessage(SampleStreamDecoder decoder, byte[] bytes) =>
        Assert.Throws<InputException>(() => Decode(decoder, bytes)).Message;
}
