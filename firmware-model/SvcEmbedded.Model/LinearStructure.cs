using System.Numerics;

namespace SvcEmbedded.Model;

/// <summary>
/// A grouped matrix, described as a scrambled linear code. Rail 0 is I, and rail 1 is Q. The columns of a rail are
/// numbered by a "word", (group &lt;&lt; index bits) | index. On each rail a chip has a fixed sign and a parity mask,
/// called its "check". The matrix entry is the fixed sign, negated where (check &amp; word) has odd parity. Add each
/// soft value, times its fixed sign, into the bin numbered by its check: the Walsh–Hadamard transform of the bins then
/// gives the rail's correlations, indexed by word.
/// </summary>
internal sealed class LinearStructure
{
    private readonly Mapping mapping;
    private readonly int[][] checks;
    private readonly int[][] signs;

    /// <summary>
    /// Derives the only structure that could fit the matrix: word 0 gives the signs, and the words with one set bit
    /// give the checks.
    /// </summary>
    private LinearStructure(SpreadingMatrix matrix, Mapping mapping)
    {
        this.mapping = mapping;
        Chips = matrix.Chips;
        checks = [new int[Chips], new int[Chips]];
        signs = [new int[Chips], new int[Chips]];
        for (int rail = 0; rail < 2; rail++)
        {
            for (int chip = 0; chip < Chips; chip++)
            {
                signs[rail][chip] = matrix[chip, Column(rail, 0)];
                for (int word = 1; word < Words(rail); word <<= 1)
                {
                    if (matrix[chip, Column(rail, word)] != signs[rail][chip])
                        checks[rail][chip] |= word;
                }
            }
        }
    }

    public int Chips { get; }

    /// <summary>Finds the linear structure of a codebook's matrix. Returns null if the matrix has none.</summary>
    public static LinearStructure? Find(Codebook book)
    {
        if (!book.Mapping.HasGroups)
            return null;
        var candidate = new LinearStructure(book.Matrix, book.Mapping);
        return candidate.Reproduces(book.Matrix, rail: 0) && candidate.Reproduces(book.Matrix, rail: 1)
            ? candidate
            : null;
    }

    /// <summary>The number of low bits of a rail's word that select a column within its group.</summary>
    public int IndexBits(int rail) => rail == 0 ? mapping.IBits : mapping.QBits;

    /// <summary>The width in bits of a rail's words and checks, 0 to 11.</summary>
    public int WordBits(int rail) => mapping.Bits - IndexBits(1 - rail);

    /// <summary>The number of columns on a rail, which is the length of its transform.</summary>
    public int Words(int rail) => 1 << WordBits(rail);

    /// <summary>The chip's parity mask: the bits of a word that negate the chip.</summary>
    public int Check(int rail, int chip) => checks[rail][chip];

    /// <summary>The chip's fixed sign, +1 or −1: its entry in the column of word 0.</summary>
    public int Sign(int rail, int chip) => signs[rail][chip];

    /// <summary>The matrix column that a word stands for.</summary>
    public int Column(int rail, int word)
    {
        (int group, int index) = Math.DivRem(word, 1 << IndexBits(rail));
        int railStart = rail == 0 ? 0 : 1 << mapping.IBits;
        return (group * mapping.GroupColumns) + railStart + index;
    }

    /// <summary>Whether this structure reproduces every matrix entry of a rail.</summary>
    private bool Reproduces(SpreadingMatrix matrix, int rail)
    {
        for (int word = 0; word < Words(rail); word++)
        {
            ReadOnlySpan<byte> column = matrix.Column(Column(rail, word));
            for (int chip = 0; chip < Chips; chip++)
            {
                bool isFlipped = int.IsOddInteger(BitOperations.PopCount((uint)(Check(rail, chip) & word)));
                int entry = isFlipped ? -Sign(rail, chip) : Sign(rail, chip);
                if (entry != SpreadingMatrix.Sign(column, chip))
                    return false;
            }
        }

        return true;
    }
}
