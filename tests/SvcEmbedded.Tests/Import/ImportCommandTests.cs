using SvcEmbedded.Codegen.Import;
using static SvcEmbedded.Tests.Import.Matrices;

namespace SvcEmbedded.Tests.Import;

public sealed class ImportCommandTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData(3, 1)]
    [InlineData(23, 7)]
    [InlineData(24, 8)]
    [InlineData(64, 10)]
    [InlineData(65, 11)]
    [InlineData(600, 16)]
    public void By_default_it_carries_as_many_bits_as_fit(int columns, int bits)
    {
        // Each column is its own index in binary, so that no two columns are equal.
        var matrix = SpreadingMatrix.FromSigns(10, columns, (chip, column) => 1 - (2 * ((column >> chip) & 1)));
        Assert.Equal(bits, Read(Lines(Rows(matrix))).Book.Bits);
    }

    [Fact]
    public void A_grouping_is_taken_only_where_the_options_leave_one()
    {
        Codebook even = TestCodebooks.Random(Mapping.Grouped(8, 2, 2), 15);
        Codebook uneven = TestCodebooks.Random(Mapping.Grouped(7, 3, 2), 15);
        Assert.Equal(
            even.Fingerprint,
            Read(
                Lines(Rows(even.Matrix)),
                new ImportOptions { Mapping = new(MappingKind.Grouped, Bits: 8) }
            ).Book.Fingerprint
        );
        Assert.Equal(
            uneven.Fingerprint,
            Read(Lines(Rows(uneven.Matrix)), new ImportOptions { Mapping = new(IBits: 3, QBits: 2) }).Book.Fingerprint
        );
        Assert.EndsWith(
            "made for:\n  --bits 7 --i-bits 2 --q-bits 3\n  --bits 7 --i-bits 3 --q-bits 2",
            ImportError(Lines(Rows(uneven.Matrix)), new ImportOptions { Mapping = new(MappingKind.Grouped, Bits: 7) }),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "no grouped mapping has 7 columns",
            ImportError(
                Lines(Rows(TestCodebooks.Colex(4, 8).Matrix)),
                new ImportOptions { Mapping = new(MappingKind.Grouped) }
            ),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_codebook_keeps_all_that_the_options_do_not_change()
    {
        Codebook book = TestCodebooks.Random(Mapping.Grouped(7, 3, 2), 15, profile: new Profile { SampleBits = 12 });
        RunResult result = work.Svce("import", work.Save(book), "--soft-bits", "6", "-o", "-").Expect(0);
        Assert.Equal(
            new Codebook(book.Matrix, book.Mapping, new Profile { SampleBits = 12, SoftBits = 6 }).Fingerprint,
            Codebook.Parse(result.Output).Fingerprint
        );
        Assert.Contains($"fingerprint was {book.Fingerprint}", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"softBits\": 8", "\"softBits\": 7")]
    [InlineData("\"+", "\"-")]
    [InlineData("svc-codebook", "other")]
    [InlineData("]", "")]
    public void An_edited_codebook_does_not_pass_as_a_bare_matrix(string before, string after) =>
        Assert.Contains(
            "codebook",
            ImportError(TestCodebooks.Colex(8, 15).ToJson().Replace(before, after, StringComparison.Ordinal)),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("--bits 9", "24 columns cannot carry 9 bits")]
    [InlineData("--array C", "--array does not apply")]
    [InlineData("--mapping colex --i-bits 2", "only to the grouped mapping")]
    public void A_refusal_leaves_the_old_codebook(string options, string cause)
    {
        work.Write("c.csv", Lines(Rows(TestCodebooks.Colex(8, 15).Matrix)));
        work.Write("book.json", "old");
        Assert.Contains(
            cause,
            work.Svce(["import", "c.csv", .. options.Split(' '), "-o", "book.json"]).Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Equal("old", work.Read("book.json"));
    }

    [Fact]
    public void The_largest_matrix_fits_a_capped_heap_in_its_longest_form()
    {
        Codebook book = TestCodebooks.Random(Mapping.Grouped(16, 5, 5), 256);
        work.Write("c.txt", Lines(Rows(book.Matrix, "6.250000000000000000e-02", "-6.250000000000000000e-02", " ")));
        Assert.Contains(
            book.Fingerprint,
            work.Bash("DOTNET_GCHeapHardLimit=20000000 svce import c.txt --mapping grouped --bits 16 -o book.json")
                .Expect(0)
                .Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("cat /dev/zero", "larger than the limit of 64 MiB")]
    [InlineData("yes '[' | head -c 9000000", "nested brackets")]
    [InlineData("yes '1,-1' | head -c 9000000", "lines in a table")]
    [InlineData("yes '1,-1,' | tr -d '\\n' | head -c 9000000", "cells in a line")]
    [InlineData("echo '['; yes '1,' | head -c 15000000", "values")]
    [InlineData("printf '[\"'; head -c 60000000 /dev/zero | tr '\\0' +; printf '\"]'", "no matrix")]
    [InlineData("yes '+-' | head -n 300", "--transpose")]
    public void Past_a_limit_it_refuses_within_a_capped_heap(string source, string cause) =>
        Assert.Contains(
            cause,
            work.Bash($"DOTNET_GCHeapHardLimit=20000000 svce import <({source}) -o book.json").Expect(2).Error,
            StringComparison.Ordinal
        );
}
