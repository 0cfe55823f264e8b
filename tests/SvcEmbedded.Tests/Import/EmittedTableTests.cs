using System.Text;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Codegen.Import;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Randomness;
using static SvcEmbedded.Tests.Import.Matrices;

namespace SvcEmbedded.Tests.Import;

public sealed class EmittedTableTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public void Everything_that_emit_writes_comes_back_under_any_options()
    {
        for (ulong seed = 0; seed < 30; seed++)
        {
            Codebook book = TestCodebooks.Any(seed);
            var import = new ImportOptions { Profile = _ => book.Profile };
            foreach (RomFormat format in Enum.GetValues<RomFormat>())
            {
                string path = Emit(book, format, AnyOptions(format, new SeededRandom(seed)), $"{format}-{seed}");
                Assert.Null(ReadBack.FindMismatch(path, book));
                if (format != RomFormat.Csv)
                    Assert.Equal(book.Fingerprint, Importer.Load(path, import).Book.Fingerprint);
            }
        }
    }

    [Theory]
    [InlineData(@"(words\[2\] = \{15'h...).", "${1}F", "it was altered")]
    [InlineData(@"words\[2\] =", "words[3] =", "word 2 of its ROM")]
    [InlineData(@"initial words\[2\]", "// ", "should have 24 words, but has 23")]
    public void A_changed_ROM_of_the_Verilog_cores_is_refused(string from, string to, string cause)
    {
        Codebook book = TestCodebooks.Colex(8, 15);
        string folder = Emit(book, RomFormat.Hdl, new EmitOptions(), "hdl");
        work.Write("hdl/svc_column_rom.v", Regex.Replace(work.Read("hdl/svc_column_rom.v"), from, to));
        Assert.Contains(cause, ReadBack.FindMismatch(folder, book), StringComparison.Ordinal);
    }

    // generate reads its CSV back, so no small matrix may be taken for a size line, an index or a header.
    [Fact]
    public void Every_small_matrix_comes_back_from_its_csv()
    {
        foreach ((int chips, int columns) in new[] { (1, 2), (1, 5), (2, 2), (2, 3), (2, 4), (3, 2), (3, 3), (5, 2) })
        {
            for (int bits = 0; bits < 1 << (chips * columns); bits++)
            {
                var matrix = SpreadingMatrix.FromSigns(chips, columns, (chip, column) =>
                    1 - (2 * ((bits >> ((chip * columns) + column)) & 1))
                );
                var reading = new ImportContext(null);
                NumberGrid grid = MatrixFile.Read(Encoding.ASCII.GetBytes(MatrixCsv.Format(matrix)), reading).Grid!;
                Assert.Equal(NumberGrid.Of(matrix).Values, grid.Values);
            }
        }
    }

    [Fact]
    public void The_stored_tables_of_the_first_release_all_give_one_codebook() =>
        Assert.All(Directory.GetFiles(Repository.Golden("rom"), "rom.*"), file =>
            Assert.Equal("1652e8f1583dec37", Importer.Load(file, new ImportOptions()).Book.Fingerprint)
        );

    [Fact]
    public void A_profile_is_found_again_from_the_fingerprint()
    {
        var profile = new Profile
        {
            SampleBits = 12,
            SoftBits = 6,
            ErasureThreshold = 40,
        };
        Codebook book = TestCodebooks.Colex(8, 15, profile: profile);
        Assert.Equal(profile, TryRead(Emitter.EmitFile(book, RomFormat.Coe, new EmitOptions()))?.Profile);
    }

    [Theory]
    [InlineData("rom.mem", "0AA", "0AB", "a word was altered")]
    [InlineData("rom.mem", "0AA", "2AA", "past the 9 chips")]
    [InlineData("rom.mem", "0AA", "0xA", "not a number in base 16")]
    [InlineData("rom.mem", "0AA\n", "", "states 4 columns, but holds 3")]
    [InlineData("rom.coe", "066;", "06", "cut short")]
    [InlineData("rom.mif", "0001 :", "0007 :", "no word at address 0x1")]
    [InlineData("rom.mif", "WIDTH = 9", "WIDTH = 8", "WIDTH is 8")]
    [InlineData("rom.v", "2'd1:", "2'd2:", "two words for address 2")]
    [InlineData("rom.vhd", "3 =>", "-- 3 =>", "holds 3")]
    [InlineData("rom.cs", "0xAA", "0xAB", "it was altered")]
    [InlineData("rom.cs", "SoftBits = 8", "SoftBits = 7", "it was altered")]
    public void A_changed_table_is_refused(string name, string from, string to, string cause)
    {
        string text = File.ReadAllText(Repository.Golden($"rom/{name}"));
        Assert.Contains(cause, ImportError(text.Replace(from, to, StringComparison.Ordinal)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("mem")]
    [InlineData("coe")]
    [InlineData("mif")]
    public void Words_without_their_comment_need_a_layout(string format)
    {
        Codebook book = TestCodebooks.Colex(8, 25);
        var options = new EmitOptions { WordWidth = 16, ByteOrder = ByteOrder.Big };
        string text = Encoding.ASCII.GetString(Emitter.EmitFile(book, Names.Find<RomFormat>(format)!.Value, options));
        string bare = work.Write("bare", Regex.Replace(text, "^(//|;|--).*\n", "", RegexOptions.Multiline));
        Assert.Contains("give --chips", ImportError(work.Read(bare)), StringComparison.Ordinal);
        work.Svce("import", bare, "--chips", "25", "--word-width", "16", "--byte-order", "big", "-o", "back.json")
            .Expect(0);
        Assert.Equal(book.Fingerprint, Codebook.Parse(work.Read("back.json")).Fingerprint);
    }

    [Theory]
    [InlineData(
        "width=3; depth=4; address_radix=uns; data_radix=bin; % a\nb % content\nbegin [0..3]: 000 101; 2: 11 110; end;"
    )]
    [InlineData("MEMORY_INITIALIZATION_RADIX = 10; decimal\nMEMORY_INITIALIZATION_VECTOR = 0 5,\n; half\n3, 6\n;\n")]
    [InlineData("/* ROM */ @12 3 6 // last\n@10 0_0 5")]
    public void Other_tools_spellings_give_the_same_words(string text) =>
        Assert.Equal(
            [0, 5, 3, 6],
            Read(text, new ImportOptions { Layout = new WordLayout(3) }).Book.Matrix.Packed.ToArray()
        );

    private static EmitOptions AnyOptions(RomFormat format, SeededRandom random)
    {
        bool isBig = random.Next(3) == 0;
        int? width =
            isBig ? 8 * (1 + random.Next(5))
            : random.Next(3) == 0 ? null
            : 1 + random.Next(70);
        return new EmitOptions
        {
            Prefix = format.Accepts(RomOptions.Prefix) ? Prefix.Parse("up_i") : null,
            BaseAddress = format.Accepts(RomOptions.BaseAddress) ? (uint)random.Next(1 << 20) : null,
            WordWidth = format.Accepts(RomOptions.Words) ? width : null,
            ByteOrder = format.Accepts(RomOptions.Words) && isBig ? ByteOrder.Big : null,
        };
    }

    private string Emit(Codebook book, RomFormat format, EmitOptions options, string name)
    {
        if (!format.IsFolder())
            File.WriteAllBytes(work[name], Emitter.EmitFile(book, format, options));
        foreach (GeneratedFile file in format.IsFolder() ? Emitter.EmitFolder(book, format, options) : [])
            work.Write($"{name}/{file.Path}", Encoding.UTF8.GetString(file.Bytes));
        return work[name];
    }
}
