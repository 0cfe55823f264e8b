using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.SampleFiles;
using SvcEmbedded.SampleFiles.Captures;
using SvcEmbedded.Tests.Import;

namespace SvcEmbedded.Tests.SampleFiles;

/// <summary>Tests reading and writing captures against NumPy, SciPy and Python's standard library.</summary>
public sealed class CaptureTests(CaptureTests.CaptureFixture files) : IClassFixture<CaptureTests.CaptureFixture>
{
    private const int Samples = 3000;

    private static readonly double[] Tone =
    [
        .. Enumerable.Range(0, 2 * Samples).Select(i => 0.2 * (i % 2 == 0 ? Math.Cos(i / 2) : Math.Sin(i / 2))),
    ];

    private readonly Workspace work = files.EnsureCreated();
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData("x.cu8 x.complex16u x.cs8 x.complex16s x.CS16 x.sc16 x.cf32 x.cfile x.cf64", null)]
    [InlineData("x.cu16 x.complex32u x.sc16q11 int64.npy no-rate.sigmf-meta", null)]
    [InlineData("c8.npy c16.npy big.npy column.npy pairs.npy", null)]
    [InlineData("u8.wav i16.wav i24.wav i32.wav f32.wav f64.wav wav.bin", 48000.0)]
    [InlineData("chunks.wav extensible.wav rf64.wav piped.wav tagged.wav", 48000.0)]
    [InlineData("cf32_le.sigmf-meta ci16_be.sigmf-data ci32_le.sigmf-meta cu8.sigmf-meta cu16_le.sigmf-meta", 2.5e6)]
    [InlineData("other-name.sigmf-meta data-first.sigmf meta-first.sigmf stereo.sigmf-meta", 2.5e6)]
    public void Every_type_gives_the_same_samples_and_its_rate_from_a_file_or_a_pipe(string names, double? rate)
    {
        foreach (string name in names.Split(' '))
        {
            foreach (bool isPipe in new[] { false, true })
            {
                (double[] values, CaptureLayout layout) = Read(name, isPipe);
                Assert.Equal(Tone, values, (one, other) => Math.Abs(one - other) <= 1.0 / 128);
                Assert.Equal(rate, layout.SampleRate);
                Assert.Empty(warnings);
            }
        }
    }

    [Theory]
    [InlineData("cut.wav", 1000, "cut short: it should have 3000 samples, but ends after 1000")]
    [InlineData("cut.npy", 1000, "cut short: it should have 3000 samples, but ends after 1000")]
    [InlineData("cut.sigmf", 1000, "cut short: it should have 3000 samples, but ends after 1000")]
    [InlineData("cut.sigmf-meta", 3000, "cut short: it should have 4100 samples")]
    [InlineData("stopped.wav", 3000, "states 0 bytes of samples, but more follow")]
    [InlineData("letters.wav", 3000, "states 0 bytes of samples, but more follow")]
    [InlineData("two.wav", 3000, "such as a second WAV file")]
    [InlineData("two-with-chunks.wav", 3000, "such as a second WAV file")]
    [InlineData("x.s16", 3000, ".s16 most often means real samples")]
    [InlineData("x.F32", 3000, ".F32 most often means real samples")]
    [InlineData("unsigned.cs16", 3000, "looks like unsigned 16-bit")]
    [InlineData("shorts.sc16q11", 3000, "those of sc16q11 end at 2048")]
    [InlineData("two.npy", 3000, "More data follows")]
    [InlineData("two.sigmf", 3000, "several recordings")]
    [InlineData("clipped.cu8", 3000, "clipped")]
    [InlineData("clipped.cf32", 3000, "clipped")]
    [InlineData("bladerf.cs16", 3000, "clipped")]
    [InlineData("shorts.cf32", 1500, "looks like int16")]
    [InlineData("unsigned.cs8", 3000, "looks like unsigned 8-bit")]
    [InlineData("signed.cu8", 3000, "looks like signed 8-bit")]
    [InlineData("shorts.cu8", 6000, "looks like int16")]
    public void A_doubtful_capture_is_read_with_a_warning(string name, int samples, string warning)
    {
        Assert.Equal(2 * samples, Read(name, isPipe: false).Values.Length);
        Assert.Contains(warning, Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("mono.wav", "is mono")]
    [InlineData("raw.wav", "does not start as a wav file does")]
    [InlineData("real.npy", "not complex64")]
    [InlineData("uint64.npy", "save int16 or complex64")]
    [InlineData("x.cs32", "convert them to .cs16")]
    [InlineData("killed.sigmf", "has a size of 0")]
    [InlineData("fortran.npy", "stored by columns")]
    [InlineData("rf32_le.sigmf-meta", "is real")]
    [InlineData("channels.sigmf-meta", "several channels")]
    [InlineData("elsewhere.sigmf-meta", "not the name of a file beside it")]
    [InlineData("lonely.sigmf-meta", "lonely.sigmf-data: no such file")]
    [InlineData("x.sigmf.gz", "compressed")]
    public void A_capture_that_cannot_be_read_is_refused_for_its_cause(string name, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Read(name, isPipe: false)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Noise_of_any_level_and_dc_in_its_true_type_draws_no_doubt_of_that_type()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 840; trial++)
        {
            SampleFormat format = SampleFormat.Cu8 + random.Next(7);
            RawType type = format.Raw()!;

            int octaves = Math.Min(type.RangeBits, 14);
            double level = 0.4 * Math.Pow(2, -random.NextDouble() * octaves);
            double[] dc = [0.15 * random.NextDouble() * random.Next(2), -0.15 * random.NextDouble() * random.Next(2)];
            double Noise() => level * Math.Sqrt(-Math.Log(1 - random.NextDouble())) * double.CosPi(random.NextDouble());
            double[] values =
            [
                .. Enumerable.Range(0, RawFormatGuess.ProbeBytes / type.Size).Select(i => dc[i % 2] + Noise()),
            ];
            var bytes = new byte[RawFormatGuess.ProbeBytes];
            type.Write(values, type.FullScale, bytes);
            RawFormatGuess? guess = RawFormatGuess.Of(bytes);
            Assert.True(
                guess?.PlausibleFormats.Contains(format) != false,
                $"{format} at {level}, DC {dc[0]} {dc[1]}: {guess?.Description}"
            );
        }
    }

    [Theory]
    [InlineData("padded.cf32")]
    [InlineData("half-padded.cf32")]
    [InlineData("padded.cf64")]
    public void Padding_with_NaN_draws_no_doubt_of_the_type(string name)
    {
        Assert.Equal(Tone, Read(name, isPipe: false).Values[^Tone.Length..], (a, b) => Math.Abs(a - b) < 1e-7);
        Assert.Empty(warnings);
    }

    [Fact]
    public void Encode_and_decode_keep_sc16q11_within_12_bits()
    {
        using var folder = new Workspace();
        folder.Save(TestCodebooks.Colex(4, 8));
        RunResult result = folder.Bash("svce encode book.json 9 -o x.sc16q11; svce decode book.json x.sc16q11");
        Assert.Contains("\n9,", result.Expect(0).Output, StringComparison.Ordinal);
        Assert.Empty(result.Error);

        // 2048 / √2 is 1448.
        Assert.Equal(1448, File.ReadAllBytes(folder["x.sc16q11"]).Chunk(2).Max(value => BitConverter.ToInt16(value)));
    }

    [Fact]
    public void A_signal_that_rounds_to_silence_is_not_written()
    {
        using var folder = new Workspace();
        void Write(string name) =>
            new CaptureWriter(Workspace.Writer, folder[name], given: null).Write(1, 1, [new[] { 1e-3, 0 }], ([], ""));
        Write("x.cs16");
        Assert.Contains(
            "--peak",
            Assert.Throws<InputException>(() => Write("x.cs8")).Message,
            StringComparison.Ordinal
        );
        Assert.Equal([folder["x.cs16"]], Directory.GetFiles(folder.Root));
    }

    [Theory]
    [InlineData("chunks.wav", 120)]
    [InlineData("rf64.wav", 100)]
    [InlineData("c8.npy", 128)]
    [InlineData("meta-first.sigmf", 3000)]
    public void A_damaged_header_is_read_or_refused_and_never_crashes(string name, int headerBytes)
    {
        var random = new SeededRandom(1);
        int refused = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            byte[] bytes = File.ReadAllBytes(work[name]);
            bytes[random.Next(headerBytes)] = (byte)random.Next(256);
            bytes = trial % 3 == 0 ? bytes[..random.Next(headerBytes)] : bytes;
            Stream stream = trial % 2 == 0 ? new MemoryStream(bytes) : new ChunkedStream(bytes, random);
            Exception? error = Record.Exception(() => Read(stream, name));
            Assert.True(error is null or InputException, error?.ToString());
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 50, 299);
    }

    [Fact]
    public void Decode_takes_an_array_a_block_a_row_and_refuses_other_rows()
    {
        long Blocks(int chips, bool withH = false) =>
            new SampleStreamDecoder(TestCodebooks.Colex(4, chips), WithH: withH).Run(
                File.OpenRead(work["rows.npy"]),
                Stream.Null,
                warnings.Add,
                TestContext.Current.CancellationToken
            );
        Assert.Equal((100, 100), (Blocks(30), Blocks(15, withH: true)));
        Assert.Contains("--with-h", Assert.Throws<InputException>(() => Blocks(15)).Message, StringComparison.Ordinal);
        Assert.Throws<InputException>(() => Blocks(100));
    }

    [Fact]
    public void Python_reads_what_is_written()
    {
        using var folder = new Workspace();
        const string Names = "x.cu8 x.cs8 x.cs16 x.cu16 x.sc16q11 x.cf32 x.wav x.npy x.sigmf-data x.sigmf";
        foreach (string name in Names.Split(' '))
            new CaptureWriter(Workspace.Writer, folder[name], given: null).Write(48000, Samples, [Tone], ([], "test"));
        new CaptureWriter(Workspace.Writer, folder["float.wav"], SampleFormat.Float32).Write(
            48000,
            Samples,
            [Tone],
            ([], "test")
        );
        Matrices.RunPython(
            folder,
            """
            import tarfile
            from scipy.io import wavfile
            x = (0.2 * np.exp(1j * np.arange(3000))).view(float)
            tar = tarfile.open('x.sigmf')
            for values, step in [
                ((np.fromfile('x.cu8', 'u1') - 127.5) / 128, 2 ** -7),
                (np.fromfile('x.cs8', 'i1') / 128, 2 ** -7),
                (np.fromfile('x.cs16', '<i2') / 32768, 2 ** -15),
                ((np.fromfile('x.cu16', '<u2') - 32767.5) / 32768, 2 ** -15),
                (np.fromfile('x.sc16q11', '<i2') / 2048, 2 ** -11),
                (np.fromfile('x.cf32', '<f4'), 1e-7),
                (wavfile.read('x.wav')[1].ravel() / 32768, 2 ** -15),
                (wavfile.read('float.wav')[1].ravel(), 1e-7),
                (np.load('x.npy').view('f4'), 1e-7),
                (np.fromfile('x.sigmf-data', '<f4'), 1e-7),
                (np.frombuffer(tar.extractfile('x/x.sigmf-data').read(), '<f4'), 1e-7),
            ]:
                assert np.abs(values - x).max() <= step / 2
            assert wavfile.read('x.wav')[0] == 48000
            for meta in json.load(open('x.sigmf-meta')), json.load(tar.extractfile('x/x.sigmf-meta')):
                assert meta == {
                    'global': {'core:datatype': 'cf32_le', 'core:version': '1.2.0', 'core:sample_rate': 48000},
                    'captures': [{'core:sample_start': 0}],
                    'annotations': [],
                }
            """
        );
    }

    private (double[] Values, CaptureLayout Layout) Read(string name, bool isPipe) =>
        Read(
            isPipe ? new ChunkedStream(File.ReadAllBytes(work[name]), new SeededRandom(1)) : File.OpenRead(work[name]),
            name
        );

    /// <summary>Reads a whole capture, with the values as fractions of full scale.</summary>
    private (double[] Values, CaptureLayout Layout) Read(Stream stream, string name)
    {
        using var input = new PeekableStream(stream);
        using Capture capture = CaptureFile.Open(input, work[name], givenFormat: null, warnings.Add);
        List<double> all = [];
        var values = new double[1000];
        while (capture.Read(values, unit: 2) is > 0 and int count)
            all.AddRange(values.Take(count).Select(value => value / capture.Layout.Type.FullScale));
        capture.WarnIfTruncated();
        if (!capture.WarnIfWrongType() && capture.Clipping.Warning() is string clipped)
            warnings.Add(clipped);
        return ([.. all], capture.Layout);
    }

    /// <summary>A fixture with one tone saved in many capture formats, both valid and damaged.</summary>
    public sealed class CaptureFixture : IDisposable
    {
        private const string Script = """
            import gzip, io, struct, tarfile, wave
            from scipy.io import wavfile
            z = 0.2 * np.exp(1j * np.arange(3000))
            x = z.view(float)
            def put(name, data): open(name, 'wb').write(data)
            def get(name): return open(name, 'rb').read()
            def whole(kind, values=x):
                limits = np.iinfo(kind)
                middle = (limits.max / 2) if limits.min == 0 else 0
                return np.round(values * 2.0 ** (limits.bits - 1) + middle).clip(limits.min, limits.max).astype(kind)
            for data, names in [
                (whole('u1'), 'x.cu8 x.complex16u unsigned.cs8'), (whole('i1'), 'x.cs8 x.complex16s signed.cu8'),
                (whole('<i2'), 'x.CS16 x.sc16 shorts.cf32 shorts.cu8 raw.wav'), (x.astype('f4'), 'x.cf32 x.cfile'),
                (x, 'x.cf64'), (whole('u1', 6 * x), 'clipped.cu8'), ((6 * x).clip(-1, 1).astype('f4'), 'clipped.cf32'),
                ((x * 11000).clip(-2048, 2047).astype('<i2'), 'bladerf.cs16'),
                (whole('<u2'), 'x.cu16 x.complex32u'), (whole('<u2', x / 4), 'unsigned.cs16'), (whole('<i4'), 'x.cs32'),
                (np.round(x * 2048).astype('<i2'), 'x.sc16q11'), (whole('<i2'), 'x.s16 shorts.sc16q11'),
                (x.astype('f4'), 'x.F32'), (np.r_[[np.nan] * 900, x].astype('f4'), 'padded.cf32'),
                (np.r_[[np.nan, 0] * 900, x].astype('f4'), 'half-padded.cf32'),
                (np.r_[[np.nan] * 400, x], 'padded.cf64'),
            ]:
                for name in names.split():
                    data.tofile(name)

            for name, array in dict(
                c8=z.astype('c8'), c16=z, big=z.astype('>c8'), column=z[:, None], pairs=whole('i2').reshape(-1, 2),
                real=x, rows=z.reshape(100, 30), fortran=z.reshape(30, 100).T,
                int64=whole('i2').astype('i8').reshape(-1, 2), uint64=whole('u2').astype('u8').reshape(-1, 2),
            ).items():
                np.save(name, array)
            put('cut.npy', get('c8.npy')[:128 + 8000])
            put('two.npy', 2 * get('c8.npy'))

            for name, data in dict(u8=whole('u1'), i16=whole('i2'), i32=whole('i4'), f32=x.astype('f4'), f64=x).items():
                wavfile.write(name + '.wav', 48000, data.reshape(-1, 2))
            wavfile.write('mono.wav', 48000, whole('i2'))
            with wave.open('i24.wav', 'wb') as file:
                file.setparams((2, 3, 48000, 0, 'NONE', ''))
                file.writeframes(whole('<i4').view('u1').reshape(-1, 4)[:, 1:].tobytes())
            wav = get('i16.wav')
            head, form, data = wav[:12], wav[12:36], wav[44:]
            def chunk(name, body, size=None):
                return name + struct.pack('<I', len(body) if size is None else size) + body + bytes(len(body) % 2)
            put('wav.bin', wav)
            put('cut.wav', wav[:44 + 4000])
            put('chunks.wav', head + form + chunk(b'auxi', bytes(35)) + chunk(b'data', data) + chunk(b'LIST', bytes(9)))
            extension = struct.pack('<HHI', 22, 16, 3) + bytes.fromhex('0100000000001000800000aa00389b71')
            put('extensible.wav', head + chunk(b'fmt ', b'\xfe\xff' + form[10:] + extension) + wav[36:])
            sizes = chunk(b'ds64', struct.pack('<QQQI', 0, len(data), 3000, 0))
            rf64 = b'RF64' + head[4:] + sizes + form
            put('rf64.wav', rf64 + chunk(b'data', data, 2 ** 32 - 1) + chunk(b'id3 ', b'12'))
            put('piped.wav', head + form + chunk(b'data', data, 0x7FFFF000))
            put('stopped.wav', head + form + chunk(b'data', data, 0))
            put('letters.wav', get('u8.wav')[:36] + chunk(b'data', b'wxyzwxyz' + get('x.cu8')[8:], 0))
            put('two.wav', 2 * wav)
            put('two-with-chunks.wav', 2 * get('chunks.wav'))
            put('tagged.wav', wav + b'TAG' + b'A title'.ljust(125))

            def sigmf(name, kind, data, segment={}, marks=[], **more):
                fields = {'datatype': kind, 'version': '1.0.0', 'sample_rate': 2.5e6, **more}
                fields = {'core:' + key: value for key, value in fields.items()}
                meta = {'global': fields, 'captures': [segment], 'annotations': marks}
                json.dump(meta, open(name + '.sigmf-meta', 'w'))
                if data is not None:
                    data.tofile(name + '.sigmf-data')
            for kind, data in dict(
                cf32_le=x.astype('f4'), ci16_be=whole('>i2'), ci32_le=whole('<i4'), cu8=whole('u1'),
                cu16_le=whole('<u2'), rf32_le=x.astype('f4'),
            ).items():
                sigmf(kind, kind, data)
            sigmf('other-name', 'ci16_le', None, {'core:header_bytes': 88}, dataset='chunks.wav', trailing_bytes=18)
            sigmf('cut', 'cu8', whole('u1'), marks=[{'core:sample_start': 4000, 'core:sample_count': 100}])
            sigmf('channels', 'cu8', whole('u1'), num_channels=2)
            sigmf('stereo', 'ri16_le', whole('<i2'), num_channels=2)
            sigmf('no-rate', 'cu8', whole('u1'), sample_rate=0)
            sigmf('killed', 'cu8', whole('u1')[:0])
            sigmf('elsewhere', 'cu8', None, dataset='../x.cu8')
            sigmf('lonely', 'cu8', None)
            def archive(name, *members, form=tarfile.PAX_FORMAT):
                with tarfile.open(name, 'w', format=form) as tar:
                    for member in members:
                        tar.add(member, 'folder/' + member)
            archive('data-first.sigmf', 'cu8.sigmf-data', 'cu8.sigmf-meta')
            archive('meta-first.sigmf', 'cu8.sigmf-meta', 'cu8.sigmf-data')
            archive('two.sigmf', 'cu8.sigmf-data', 'cu8.sigmf-meta', 'cut.sigmf-data', form=tarfile.GNU_FORMAT)
            archive('killed.sigmf', 'killed.sigmf-meta', 'killed.sigmf-data', form=tarfile.USTAR_FORMAT)
            put('killed.sigmf', get('killed.sigmf')[:1536] + get('x.cu8'))
            tar = get('meta-first.sigmf')
            put('cut.sigmf', tar[:tar.index(get('x.cu8')) + 2000])
            put('x.sigmf.gz', gzip.compress(tar))
            """;

        private readonly Workspace work = new();
        private bool isCreated;

        public void Dispose() => work.Dispose();

        /// <summary>
        /// Creates the files on first use. This runs inside a test, so that a missing tool skips the test.
        /// </summary>
        internal Workspace EnsureCreated()
        {
            if (!isCreated)
                Matrices.RunPython(work, Script);
            isCreated = true;
            return work;
        }
    }
}
