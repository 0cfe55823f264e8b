using System.Text;
using SvcEmbedded.Codegen.Import;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.SampleFiles;

namespace SvcEmbedded.Tests.Import;

/// <summary>
/// Fuzzes the readers with valid files in which a few characters are changed. Each file must be read or refused,
/// without a crash.
/// </summary>
public sealed class CorruptedFileTests
{
    private const int Trials = 1500;

    [Theory]
    [InlineData("DEPTH=4;WIDTH=3;ADDRESS_RADIX=UNS;CONTENT BEGIN [0..3]:0 5; 2:3 6; -- end\nEND;", 3)]
    [InlineData("; c\nmemory_initialization_radix=16;\nmemory_initialization_vector=0,5,3,6;", 3)]
    [InlineData("/* c */ @10 0 5 // c\n3 6", 3)]
    [InlineData("0000010: 8953 5643 0100 0102  .SVC\n*\n0000030: 0900 0400 ffff ffff\n0000038: 00\n", null)]
    public void A_table_or_dump(string text, int? chips)
    {
        var options = new ImportOptions { Layout = chips is int given ? new WordLayout(given) : null };
        AssertNoCrash(text, bytes => Importer.Read(bytes, options));
    }

    [Fact]
    public void A_table_in_source_is_never_taken_for_another_codebook()
    {
        string text = File.ReadAllText(Repository.Golden("rom/rom.cs"));
        AssertNoCrash(text, bytes =>
            Assert.Equal("1652e8f1583dec37", Importer.Read(bytes, new ImportOptions()).Book.Fingerprint)
        );
    }

    [Theory]
    [InlineData("# i0,i1,q0,q1\n5,5,-5,5\n% Q,I,Q.1,I.1\n0x5,5,5,-5\n")]
    [InlineData(",y0,y1,h0,h1\n0,(5-5j),5 + 5.0e0i,1,1j\n")]
    [InlineData("n,V1,V2,V3,V4\n/* a b */\n1,5,5,-5,5\n")]
    public void Samples(string text)
    {
        var decoding = new SampleStreamDecoder(TestCodebooks.Colex(1, 2));
        AssertNoCrash(text, bytes =>
            decoding.Run(new MemoryStream(bytes), Stream.Null, _ => { }, CancellationToken.None)
        );
    }

    private static void AssertNoCrash(string text, Action<byte[]> read)
    {
        var random = new Random(1);
        for (int trial = 0; trial < Trials; trial++)
        {
            string corrupted = text;
            for (int changes = 1 + random.Next(3); changes > 0; changes--)
            {
                int place = random.Next(corrupted.Length);
                string copied = text.Substring(random.Next(text.Length - 4), random.Next(4));
                corrupted = corrupted
                    .Remove(place, Math.Min(random.Next(4), corrupted.Length - place))
                    .Insert(place, copied);
            }

            Exception? error = Record.Exception(() => read(Encoding.UTF8.GetBytes(corrupted)));
            Assert.True(error is null or InputException or CodebookException, $"{corrupted}\n{error}");
        }
    }
}
