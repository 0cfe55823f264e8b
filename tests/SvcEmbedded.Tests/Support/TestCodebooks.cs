using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Tests.Support;

/// <summary>Seeded random codebooks.</summary>
internal static class TestCodebooks
{
    public static Codebook Colex(int bits, int chips, ulong seed = 1, Profile? profile = null) =>
        Random(Mapping.Colex(bits), chips, seed, profile);

    public static Codebook Random(
        Mapping mapping,
        int chips,
        ulong seed = 1,
        Profile? profile = null,
        int spareColumns = 0
    )
    {
        var random = new SeededRandom(seed);
        int columns = mapping.Columns + spareColumns;
        Assert.True(chips >= 13 || columns <= 1 << chips, "too few chips for distinct columns");
        var seen = new HashSet<string>();
        var signs = new List<int[]>();
        while (signs.Count < columns)
        {
            int[] column = [.. Enumerable.Range(0, chips).Select(_ => random.NextSign())];
            if (seen.Add(string.Concat(column)))
                signs.Add(column);
        }

        return new Codebook(
            SpreadingMatrix.FromSigns(chips, columns, (chip, column) => signs[column][chip]),
            mapping,
            profile ?? new Profile()
        );
    }

    /// <summary>A scrambled linear code, grouped. It needs a chip for each bit of a rail's word.</summary>
    public static Codebook Linear(Mapping mapping, int chips, ulong seed = 1, Profile? profile = null)
    {
        var random = new SeededRandom(seed);
        List<int[]>[] rails =
        [
            RandomCoset(mapping.Bits - mapping.QBits, chips, random),
            RandomCoset(mapping.Bits - mapping.IBits, chips, random),
        ];
        List<int[]> columns = [];
        for (int group = 0; group < mapping.Groups; group++)
        {
            columns.AddRange(rails[0].GetRange(group << mapping.IBits, 1 << mapping.IBits));
            columns.AddRange(rails[1].GetRange(group << mapping.QBits, 1 << mapping.QBits));
        }

        return new Codebook(
            SpreadingMatrix.FromSigns(chips, columns.Count, (chip, column) => columns[column][chip]),
            mapping,
            profile ?? new Profile()
        );
    }

    /// <summary>Any mapping, shape and profile, small enough for brute force.</summary>
    public static Codebook Any(ulong seed)
    {
        var random = new SeededRandom(seed, stream: 1);
        int bits = 1 + random.Next(9);
        int iBits = random.Next(bits + 1);
        Mapping mapping =
            random.Next(2) == 0 ? Mapping.Colex(bits) : Mapping.Grouped(bits, iBits, random.Next(bits - iBits + 1));
        int spare = mapping.Kind == MappingKind.Colex ? random.Next(3) : 0;
        int minChips = int.Log2(mapping.Columns + spare) + 1;
        int chips = random.Next(8) == 0 ? 256 - random.Next(140) : minChips + random.Next(1 << random.Next(7));
        Profile profile =
            random.Next(3) == 0
                ? new Profile()
                : new Profile
                {
                    SampleBits = 2 + random.Next(15),
                    SoftBits = 2 + random.Next(15),
                    Rounding = (Rounding)random.Next(2),
                    MmpBreadth = 1 + random.Next(16),
                    ErasureThreshold = random.Next(256),
                };
        return Random(mapping, chips, seed, profile, spare);
    }

    /// <summary>Codebooks that each have a harmless ROM bit of a rare kind.</summary>
    public static Codebook[] WithRareHarmlessBits()
    {
        const ulong CodewordsDifferAtOneChip = 102;
        const ulong LateParentsAreOnNoShortlist = 247;
        return [Any(CodewordsDifferAtOneChip), Any(LateParentsAreOnNoShortlist)];
    }

    /// <summary>
    /// A coset of a random linear code: a random column times every product of independent random generator columns.
    /// </summary>
    private static List<int[]> RandomCoset(int dimension, int chips, SeededRandom random)
    {
        Assert.True(chips >= dimension, "too few chips for distinct columns");
        int[] RandomColumn() => [.. Enumerable.Range(0, chips).Select(_ => random.NextSign())];
        List<int[]> span = [RandomColumn()];
        while (span.Count < 1 << dimension)
        {
            int[] factor = RandomColumn();
            List<int[]> coset = span.ConvertAll(column => column.Zip(factor, (x, y) => x * y).ToArray());
            if (!span.Any(column => column.SequenceEqual(coset[0])))
                span.AddRange(coset);
        }

        return span;
    }
}
