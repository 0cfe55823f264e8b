using System.Globalization;
using System.Text;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.SampleFiles;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Tests.SampleFiles;

public sealed class SampleStreamDecoderTests
{
    // Columns ++, +- and -+. Message 0 is columns 0 and 1, and message 1 is columns 0 and 2.
    private static readonly Codebook Tiny = new(
        SpreadingMatrix.FromSigns(2, 3, (chip, column) => column == 2 - chip ? -1 : 1),
        Mapping.Colex(1),
        new Profile()
    );

    // Each input is message 1 and then message 0. Any h rotates the phase, so ignoring h gives wrong messages.
    [Theory]
    [InlineData("5,-5,5,5\n5,5,5,-5")]
    [InlineData("\uFEFF# capture 1\r\n\r\n 5\t\u22125\t5\t+5 \r\n5\t5\t5\t-5 % last\r\n")]
    [InlineData("Run 7;;;\ni0;q0;i1;q1\n5,0;-5,0;5,0;5,0\n;;;\n5,0;5,0;5,0;-5,0;\n")]
    [InlineData("5.000e+00 -5.000e+00 5.000e+00 5.000e+00\r5.000e+00 5.000e+00 5.000e+00 -5.000e+00\r")]
    [InlineData("2 4\n\"5\",\"-5\",\"5\",\"5\"\n\"5\",\"5\",\"5\",\"-5\"\n")]
    [InlineData(",0,1,2,3\n7,5,-5,5,5\n3,5,5,5,-5\n")]
    [InlineData("1,5,-5,5,6\n2,5,5,5,-6\n")]
    [InlineData("message,i0,q0,i1,q1\n0,5,-5,5,5\nmessage,i0,q0,i1,q1\n0,5,5,5,-5\n")]
    [InlineData("I0,I1,Q0,Q1,note\n5,5,-5,5,a\n5,5,5,-5,b\n")]
    [InlineData("| i0 | q0 | i1 | q1 |\n|---|---|---|---|\n| 5 | -5 | 5 | 5 |\n| 5 | 5 | 5 | -5 |\n")]
    [InlineData("```csv\n5,-5,5,5\n5,5,5,-5\n```\n")]
    [InlineData("Y = [\n5 -5 5 5;\n5 5 5 -5];\n")]
    [InlineData("-5,5,-5,-5,-9,0,-9,0\n5,5,5,-5\n")]
    [InlineData("i0,q0,i1,q1,i0,q0,i1,q1\n-5,5,-5,-5,-9,0,-9,0\n-5,-5,-5,5,-9,0,-9,0\n")]
    [InlineData("hi0,hq0,hi1,hq1,i0,q0,i1,q1\n-9,0,-9,0,-5,5,-5,-5\n-9,0,-9,0,-5,-5,-5,5\n")]
    [InlineData("message,i0,q0,i1,q1,a,b,c,d\n9,-5,5,-5,-5,-9,0,-9,0\n9,-5,-5,-5,5,-9,0,-9,0\n")]
    [InlineData("# i0,i1,q0,q1\n5,5,-5,5\n5,5,5,-5\n")]
    [InlineData("# i0,i1,q0,q1\n# seed 7\n5 5 -5 5\n5 5 5 -5\n")]
    [InlineData("% columns: Q1 Q2 I1 I2\n-5 5 5 5\n5 -5 5 5\n")]
    [InlineData("/*\n * re_0, re_1, im_0, im_1\n */\n5,5,-5,5\n5,5,5,-5\n")]
    [InlineData("real0,real1,imag0,imag1\nV,V,V,V\n5,5,-5,5\n5,5,5,-5\n")]
    [InlineData("i,y[1].real,y[0].real,y[1].imag,y[0].imag\n7,5,5,5,-5\n8,5,5,-5,5\n")]
    [InlineData("Re(y1);Re(y2);Im(y1);Im(y2)\n5;5;-5;5\n5;5;5;-5\n")]
    [InlineData("Q,I,Q,I\n-5,5,5,5\n5,5,-5,5\n")]
    [InlineData("Q,I,Q.1,I.1\n-5,5,5,5\n5,5,-5,5\n")]
    [InlineData("V1,V2,V3,V4\n5,-5,5,5\n5,5,5,-5\n")]
    [InlineData("# i0,q0,i1,...\n# 1,2,3,4\n5,-5,5,5\n5,5,5,-5\n")]
    [InlineData("# i0,q0,i1,q1\n5,-5,5,5\n# q0,q1,i0,i1\n5,-5,5,5\n")]
    [InlineData(
        "chan_re1,chan_re2,chan_im1,chan_im2,rx_re1,rx_re2,rx_im1,rx_im2\n-9,-9,0,0,-5,-5,5,-5\n-9,-9,0,0,-5,-5,-5,5"
    )]
    [InlineData("5-5i,5+5i\n5+5i,5-5i\n")]
    [InlineData(" (5.0e+00-5.0e+00j)  (5.0e+00+5.0e+00j)\n (5.0e+00+5.0e+00j)  (5.0e+00+-5.0e+00j)\n")]
    [InlineData("   5.0 - 5.0i   5.0 + 5.0i\n   5.0 + 5.0i   5.0 - 5.0i\n")]
    [InlineData("[[5. -5.j 5. +5.j]\n [5. +5.j 5. -5.j]]\n")]
    [InlineData(" (5,-5) (5,5)\n (5,5) (5,-5)\n")]
    [InlineData("5,0-5,0i;5,0+5,0i\n5,0+5,0i;5,0-5,0i\n")]
    [InlineData(",0,1,2,3\n0,(-5+5j),(-5-5j),(-9+0j),-9\n1,(-5-5j),(-5+5j),-9,-9\n")]
    [InlineData("h0,h1,y0,y1\n-9j,-9j,-5-5j,5-5j\n-9j,-9j,5-5j,-5-5j\n")]
    [InlineData("0x5,0xFFFB,0x0005,0x5\n0x5,0x5,0x5,0xfffffffb\n")]
    public void Every_form_of_text_gives_the_same_messages(string text) =>
        Assert.Equal(
            ["message", "1", "0"],
            Decode(new SampleStreamDecoder(Tiny), Encoding.UTF8.GetBytes(text)).Select(row => row.Split(',')[0])
        );

    [Theory]
    [InlineData("", "no block")]
    [InlineData("i0,q0,i1,q1\n", "no block")]
    [InlineData("5,5,5,5\n\n5,5,5\n", "line 3 has 3 values, but 2 chips take 4 for y, or 8 for y and h")]
    [InlineData("7,5,5,5,6\n", "line 1 has 5 values")]
    [InlineData("0,5,5,5,6\n0,5,5,5,6\n", "line 2 has a value too many")]
    [InlineData("5,x,5,5\n5,5,5,5\n", "line 1, cell 2 ('x') is not a real number")]
    [InlineData("5+5j,5-5j,5j\n", "line 1 has 3 complex values")]
    [InlineData("5+5j,5-5j\n5,5,5,5\n", "line 2 has no complex number")]
    [InlineData("5,5,5,5\n5+5j,5,5,5\n", "line 2, cell 1")]
    [InlineData("a0,a1,b0,b1\n5,5,5,5\n", "'b1', whose place in a block is unknown")]
    [InlineData("# cos0 cos1 sin0 sin1\n5 5 5 5\n", "whose place in a block is unknown")]
    [InlineData("V1,V3,V2,V4\n5,5,5,5\n", "whose place in a block is unknown")]
    [InlineData("r0,i0,r1,i1\n5,5,5,5\n", "the header at line 1")]
    [InlineData("i0,i1,q0,q1,g0,g1,k0,k1\n5,5,5,5,5,5,5,5\n", "'k1', whose place")]
    [InlineData("# I0..I1, Q0..Q1\n5,5,5,5\n", "another order")]
    [InlineData("# q0,i0,q1,i1\ni0,q0,i1,q1\n5,5,5,5\n", "both name the columns")]
    [InlineData("2e55,d550,d3c7,292e\n", "put 0x before")]
    [InlineData("5,65531,5,5\n", "they look unsigned")]
    [InlineData("23 170;23 170;23 170;23 170;23 170;23 170;23 170;23 170\n", "cell 1 ('23 170')")]
    [InlineData("5,,5,5\n", "line 1, cell 2 is empty")]
    [InlineData("5,5,nan,5\n", "not a finite number")]
    [InlineData("5,5,0.7,5\n", "give --scale to multiply")]
    [InlineData("-5,5,32768,5\n", "does not fit 16 bits: --scale 0.25")]
    [InlineData("i0,q0,i1,q1,i2,q2,i3,q3\n5,5,5,5,5,5,5,5\n", "'i2', but the codebook has 2 chips")]
    [InlineData("i0,q0,i1,q1,hi0,hq0\n5,5,5,5,5,5\n", "lacks the column hi1")]
    [InlineData("\u0001\u0002\u0003\u0004", "--format int16")]
    public void A_fault_in_text_is_named(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() => Decode(new SampleStreamDecoder(Tiny), Encoding.UTF8.GetBytes(text)))
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Every_format_decodes_as_the_model_does_however_the_stream_is_cut()
    {
        for (ulong seed = 0; seed < 40; seed++)
        {
            var random = new SeededRandom(seed);
            Codebook book = TestCodebooks.Any(seed);
            var kind = (DecoderType)random.Next(3);
            bool withH = random.Next(2) == 0;
            int width = 2 * book.Chips;
            int count = seed == 0 ? 1100 : 1 + random.Next(40);
            short[][] blocks =
            [
                .. Enumerable.Range(0, count).Select(_ => RandomBlock(random, withH ? 2 * width : width)),
            ];
            short fullScale = (short)((1 << (book.Profile.SampleBits - 1)) - 1);
            short[] flat = [.. Enumerable.Repeat<short[]>([fullScale, 0], book.Chips).SelectMany(chip => chip)];
            var model = new BlockDecoder(book, kind == DecoderType.Mmp ? DecoderKind.Mmp : DecoderKind.Ml);
            Decision Decide(short[] block) =>
                kind == DecoderType.Blind
                    ? new BlindDecoder(book).Decode(block.AsSpan(0, width))
                    : model.Decode(block.AsSpan(0, width), withH ? block.AsSpan(width) : flat);
            string[] expected =
            [
                "message,confidence,erased,metric",
                .. blocks.Select(Decide).Select(d => $"{d.Message},{d.Confidence},{(d.Erased ? 1 : 0)},{d.Metric}"),
            ];

            IEnumerable<short> values = blocks.SelectMany(block => block);
            Encoding encoding = random.Next(2) == 0 ? Encoding.UTF8 : Encoding.Unicode;
            byte[] text = encoding.GetBytes(string.Concat(blocks.Select(block => string.Join(',', block) + "\r\n")));
            byte[] integers = [.. values.SelectMany(BitConverter.GetBytes)];
            IEnumerable<float> fractions = values.Select(value => MathF.ScaleB(value, 1 - book.Profile.SampleBits));
            byte[] floats = [.. fractions.SelectMany(BitConverter.GetBytes)];
            Assert.Equal(expected, Decode(new SampleStreamDecoder(book, kind), text, random));
            Assert.Equal(
                expected,
                Decode(new SampleStreamDecoder(book, kind, SampleFormat.Int16, withH), integers, random)
            );
            Assert.Equal(
                expected,
                Decode(new SampleStreamDecoder(book, kind, SampleFormat.Float32, withH), floats, random)
            );
        }
    }

    [Fact]
    public void A_scale_rounds_and_saturates_and_the_user_is_told()
    {
        List<string> warnings = [];
        using var output = new MemoryStream();
        new SampleStreamDecoder(Tiny, Scale: 1000).Run(
            new MemoryStream("0.0996 -0.0504 0.02 99\n"u8.ToArray()),
            output,
            warnings.Add,
            TestContext.Current.CancellationToken
        );
        Assert.Equal(Decode(new SampleStreamDecoder(Tiny), "100 -50 20 32767\n"u8.ToArray()), Lines(output));
        Assert.StartsWith("1 values were beyond", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Raw_input_that_is_cut_short_not_finite_or_really_text_is_refused()
    {
        string ErrorMessage(SampleFormat format, byte[] bytes) =>
            Assert.Throws<InputException>(() => Decode(new SampleStreamDecoder(Tiny, Format: format), bytes)).Message;
        Assert.Contains(
            "ends 3 bytes into block 2",
            ErrorMessage(SampleFormat.Int16, new byte[11]),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "block 2, value 4",
            ErrorMessage(SampleFormat.Float32, [.. new byte[28], .. BitConverter.GetBytes(float.NaN)]),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "it is text",
            ErrorMessage(SampleFormat.Int16, "23170,23170,-23170,23170\n5,5,5,5\n"u8.ToArray()),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_answers_do_not_depend_on_the_culture()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NegativeSign = "\u2212";
        culture.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
        try
        {
            Assert.Equal("0,0,0,-160", Decode(new SampleStreamDecoder(Tiny), "-80.0,0,-80,0,1,0,1,0\n"u8.ToArray())[1]);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    /// <summary>A block of random values of every magnitude, which often includes short.MinValue.</summary>
    private static short[] RandomBlock(SeededRandom random, int length)
    {
        var block = new short[length];
        for (int i = 0; i < length; i++)
            block[i] = (short)(random.Next(9) == 0 ? short.MinValue : (short)random.NextBits() >> random.Next(16));
        return block;
    }

    private static string[] Decode(SampleStreamDecoder decoder, byte[] bytes, SeededRandom? chunkSizes = null)
    {
        using var output = new MemoryStream();
        decoder.Run(
            chunkSizes is null ? new MemoryStream(bytes) : new ChunkedStream(bytes, chunkSizes),
            output,
            _ => { },
            TestContext.Current.CancellationToken
        );
        return Lines(output);
    }

    private static string[] Lines(MemoryStream output) =>
        Encoding.UTF8.GetString(output.ToArray()).TrimEnd().Split('\n');
}
