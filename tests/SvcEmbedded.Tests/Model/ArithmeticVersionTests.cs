using System.Text.Json.Nodes;
using SvcEmbedded.Codegen.Emit;

namespace SvcEmbedded.Tests.Model;

public class ArithmeticVersionTests
{
    private const string ExampleFingerprint = "5a8980db26b057a1";

    // No release is near this version, so it stands for a future version.
    private const Arithmetic FutureVersion = (Arithmetic)200;
    private const string UnknownVersionMessage = "arithmetic version 200 is unknown to this release";

    private static readonly string Example = File.ReadAllText(Repository.Golden("example-v1.json"));

    [Fact]
    public void A_file_that_states_no_version_is_version_1_and_is_written_without_one()
    {
        Codebook book = Codebook.Parse(Example);
        Assert.Equal(Arithmetic.Version1, book.Arithmetic);
        Assert.Equal(ExampleFingerprint, book.Fingerprint);
        Assert.DoesNotContain("arithmetic", book.ToJson(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_that_states_version_1_reads_the_same()
    {
        Codebook book = Codebook.Parse(ExampleWithVersion(1));
        Assert.Equal(Arithmetic.Version1, book.Arithmetic);
        Assert.Equal(Example, book.ToJson());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(200)]
    [InlineData(257)] // The fingerprint covers only the low byte of the version, which is 1 here.
    public void An_unknown_version_in_a_file_is_refused_as_unknown(int version)
    {
        var error = Assert.Throws<CodebookException>(() => Codebook.Parse(ExampleWithVersion(version)));
        Assert.Equal($"arithmetic version {version} is unknown to this release", error.Message);
    }

    [Fact]
    public void A_later_books_own_file_and_rom_image_are_refused_as_unknown()
    {
        Codebook later = FutureVersionExample();
        Assert.Equal(
            UnknownVersionMessage,
            Assert.Throws<CodebookException>(() => Codebook.Parse(later.ToJson())).Message
        );
        byte[] image = RomImage.Build(later);
        Assert.Equal(UnknownVersionMessage, Assert.Throws<CodebookException>(() => RomImage.Parse(image)).Message);
    }

    [Fact]
    public void A_later_version_changes_the_fingerprint_and_is_stated_in_the_file()
    {
        Codebook later = FutureVersionExample();
        Assert.NotEqual(ExampleFingerprint, later.Fingerprint);
        Assert.Equal((int)FutureVersion, (int?)JsonNode.Parse(later.ToJson())!["arithmetic"]);
    }

    [Fact]
    public void Another_profile_keeps_the_version()
    {
        Codebook later = FutureVersionExample();
        Codebook changed = later.WithProfile(later.Profile with { SoftBits = 5 });
        Assert.Equal(FutureVersion, changed.Arithmetic);
        Assert.Equal(later.Fingerprint, changed.WithProfile(later.Profile).Fingerprint);
    }

    private static string ExampleWithVersion(int version)
    {
        JsonNode file = JsonNode.Parse(Example)!;
        file["arithmetic"] = version;
        return file.ToJsonString();
    }

    private static Codebook FutureVersionExample()
    {
        Codebook book = Codebook.Parse(Example);
        return new Codebook(book.Matrix, book.Mapping, book.Profile, FutureVersion);
    }
}
