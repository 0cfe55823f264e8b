using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Tests.Model;

public class LinearStructureTests
{
    [Fact]
    public void The_transform_of_the_bins_is_the_correlation_stage()
    {
        for (ulong seed = 0; seed < 60; seed++)
        {
            var random = new SeededRandom(seed, stream: 2);
            Codebook book = TestCodebooks.Linear(RandomLayout(random, maxBits: 8), chips: 8 + random.Next(70), seed);
            short[] soft = [.. Enumerable.Range(0, 2 * book.Matrix.Chips).Select(_ => (short)(random.Next(255) - 127))];
            var expected = new int[book.Columns];
            Stages.Correlation(book, soft, expected);

            LinearStructure structure = Assert.IsType<LinearStructure>(LinearStructure.Find(book));
            var actual = new int[book.Columns];
            for (int rail = 0; rail < 2; rail++)
            {
                var bins = new int[structure.Words(rail)];
                for (int chip = 0; chip < structure.Chips; chip++)
                    bins[structure.Check(rail, chip)] += structure.Sign(rail, chip) * soft[(2 * chip) + rail];
                for (int word = 0; word < bins.Length; word++)
                    actual[structure.Column(rail, word)] = bins.Select((bin, k) => bin * Sylvester(k, word)).Sum();
            }

            Assert.Equal(expected, actual);
        }
    }

    [Fact]
    public void A_matrix_one_entry_from_linear_has_structure_only_where_brute_force_finds_it()
    {
        HashSet<bool> answers = [];
        for (ulong seed = 0; seed < 25; seed++)
        {
            Codebook book = TestCodebooks.Linear(
                RandomLayout(new SeededRandom(seed, stream: 2), maxBits: 5),
                chips: 20,
                seed
            );
            for (int entry = 0; entry < book.Matrix.Chips * book.Columns; entry++)
            {
                Codebook near = Flip(book, Math.DivRem(entry, book.Columns));
                bool isLinear = IsLinearByBruteForce(near);
                Assert.Equal(isLinear, LinearStructure.Find(near) is not null);
                answers.Add(isLinear);
            }
        }

        // A rail of one or two columns is always linear, so both answers must occur.
        Assert.Equal(2, answers.Count);
    }

    [Fact]
    public void Colex_and_random_matrices_have_none()
    {
        Assert.Null(LinearStructure.Find(TestCodebooks.Colex(8, 15)));
        Assert.Null(LinearStructure.Find(TestCodebooks.Random(Mapping.Grouped(8, 2, 2), 15)));
    }

    private static Mapping RandomLayout(SeededRandom random, int maxBits)
    {
        int bits = 1 + random.Next(maxBits);
        int iBits = random.Next(bits + 1);
        return Mapping.Grouped(bits, iBits, random.Next(bits - iBits + 1));
    }

    private static int Sylvester(int row, int column) => int.IsOddInteger(int.PopCount(row & column)) ? -1 : 1;

    private static Codebook Flip(Codebook book, (int Chip, int Column) place)
    {
        int Entry(int chip, int column) => ((chip, column) == place ? -1 : 1) * book.Matrix[chip, column];
        return new Codebook(
            SpreadingMatrix.FromSigns(book.Matrix.Chips, book.Columns, Entry),
            book.Mapping,
            book.Profile
        );
    }

    /// <summary>Whether every chip, on each rail, is plus or minus some row of Sylvester's matrix.</summary>
    private static bool IsLinearByBruteForce(Codebook book)
    {
        bool IsSylvesterRow(int chip, int[] columns) =>
            Enumerable
                .Range(0, columns.Length)
                .Select(row => columns.Select((column, k) => book.Matrix[chip, column] * Sylvester(row, k)).Sum())
                .Any(match => Math.Abs(match) == columns.Length);

        int[] i = [.. Enumerable.Range(0, book.Columns).Where(book.Mapping.DrivesI)];
        int[] q = [.. Enumerable.Range(0, book.Columns).Where(book.Mapping.DrivesQ)];
        return Enumerable.Range(0, book.Matrix.Chips).All(chip => IsSylvesterRow(chip, i) && IsSylvesterRow(chip, q));
    }
}
