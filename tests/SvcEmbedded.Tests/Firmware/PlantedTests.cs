using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>
/// Mutation tests of the standard vectors, without random blocks, against mistakes that were written without sight of
/// the vectors.
/// </summary>
public class PlantedTests
{
    private const string Folder = "tests/SvcEmbedded.Tests/Firmware/Planted";
    private const int BooksWithoutSoak = 1;

    // In the order of witnessed.txt.
    private static readonly string[] Designs =
    [
        "--bits 8 --chips 15",
        "--bits 11 --chips 25",
        "--bits 11 --chips 25 --mapping grouped",
        "--bits 8 --chips 20 --mapping grouped --method coherence",
        "--bits 7 --chips 17 --soft-bits 10 --sample-bits 12 --rounding truncate --mmp-breadth 3",
    ];

    public static TheoryData<int> Codebooks =>
        [.. Enumerable.Range(0, TestHarness.SoakFactor > 1 ? Designs.Length : BooksWithoutSoak)];

    [Theory]
    [MemberData(nameof(Codebooks))]
    public void Each_that_can_change_a_message_does_so_under_each_decoder(int design)
    {
        using var work = new Workspace();
        work.Svce(["design", .. Designs[design].Split(' '), "-o", "book.json"]).Expect(0);
        Codebook book = CodebookFile.Load(work["book.json"]);
        using var build = new FirmwareBuild(book);
        build.Write("svc_dut.c", Read("planted_mistakes.c"));
        build.Write("planted_mistakes.h", Read("planted_mistakes.h"));
        Target unmutated = build.Make("-O2");
        TestHarness.Verify(book, unmutated, count: 0).Expect(Verdict.Pass);

        // The unmutated device's replies are right, so any other reply is a mismatch. cmp stops at the first
        // difference.
        foreach (DecoderType kind in Enum.GetValues<DecoderType>())
        {
            File.WriteAllBytes(Path.Join(build.Root, "requests"), Requests(book, OperationSpec.OperationFor(kind)));
            string[] mistakes = [.. DetectableMistakes(design, kind)];
            string script = $"""
                ./svc-agent <requests >right
                for mistake in {string.Join(' ', mistakes)}; do
                    if MISTAKE=$mistake ./svc-agent <requests | cmp -s - right; then echo "$mistake {kind}"; fi
                done
                """;
            RunResult run = build.Bash(script).Expect(0);
            Assert.True(mistakes.Length > 40);
            Assert.Equal("", run.Output + run.Error);
        }
    }

    private static string Read(string name) => File.ReadAllText(Repository.PathOf($"{Folder}/{name}"));

    private static IEnumerable<string> DetectableMistakes(int design, DecoderType kind) =>
        from line in Read("witnessed.txt").Split('\n', StringSplitOptions.RemoveEmptyEntries)
        where !line.StartsWith('#')
        let cells = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        where cells[1 + design][(int)kind] == '1'
        select cells[0];

    private static byte[] Requests(Codebook book, Operation operation)
    {
        VectorSource source = VectorSet.ForOperations(
            book,
            [operation],
            count: 0,
            seed: 1,
            TestContext.Current.CancellationToken
        );
        IEnumerable<Frame> frames = source
            .Vectors.Select(vector => new Frame((byte)operation, 1, 0, Payloads.Request(vector.Input)))
            .Prepend(new Frame(Frame.HelloType, 1, 0, [Hello.ProtocolVersion]));
        return [.. frames.SelectMany(frame => frame.ToWire())];
    }
}
