using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>Finds the ROM bits that provably never change a decoder's message when wrong (redundant faults).</summary>
internal sealed class HarmlessBits
{
    private readonly Codebook book;
    private readonly Mapping mapping;

    // The number of columns that a shortlist keeps. Null for a search that has no shortlists.
    private readonly int? breadth;

    // Null for a decoder that is given the channel.
    private readonly BlindAmbiguities? ambiguities;
    private readonly bool[] hasSingleColumn;

    // Each column's signs, negated if need be so that bit 0 is clear. Twins are columns that are equal or opposite.
    private readonly BigInteger[] normalizedColumns;
    private readonly ILookup<BigInteger, int> twins;

    public HarmlessBits(Codebook book, DecoderType kind)
    {
        this.book = book;
        mapping = book.Mapping;
        breadth = kind switch
        {
            DecoderType.Ml or DecoderType.Blind => null,
            DecoderType.Mmp => book.Profile.MmpBreadth,
        };
        ambiguities = DecoderBackEnd.TakesChannel(kind) ? null : new BlindAmbiguities(book);
        hasSingleColumn = [.. IqRails.Both.Select(rail => mapping.ColumnsOn(rail).Count() == 1)];
        IEnumerable<int> columns = Enumerable.Range(0, mapping.Columns);
        normalizedColumns =
        [
            .. columns.Select(column => NormalizeSign(new BigInteger(book.Matrix.Column(column), isUnsigned: true))),
        ];
        twins = columns.ToLookup(column => normalizedColumns[column]);
    }

    /// <summary>The chips of a column at which a wrong bit may change the message.</summary>
    /// <param name="column">A column that the messages use.</param>
    /// <param name="onlyRail">For a device that keeps a copy of the ROM for each rail, the copy that is wrong.</param>
    public IEnumerable<int> ChipsThatMayMatter(int column, int? onlyRail = null)
    {
        IEnumerable<int> chips = Enumerable.Range(0, book.Chips);

        // With only one chip, every codeword is a rotation of every other.
        if (ambiguities is not null)
            return book.Chips > 1 ? ambiguities.ChipsThatMayBeExposed(column, ChipsThatSeparateEnergies(column)) : [];

        int[] rails = [.. IqRails.Both.Where(rail => (onlyRail ?? rail) == rail && MayMatter(column, rail))];
        if (rails.Any(rail => !IsOutranked(column, rail, normalizedColumns[column])))
            return chips;

        // The column is on no shortlist, so a wrong bit matters only if it could put the column on a shortlist.
        BigInteger Flipped(int chip) => NormalizeSign(normalizedColumns[column] ^ (BigInteger.One << chip));
        return chips.Where(chip => rails.Any(rail => !IsOutranked(column, rail, Flipped(chip))));
    }

    /// <summary>
    /// The chips at which a wrong bit may change one message's energy more than another's. The change depends only on
    /// the bit and on the codeword's other chips. So if all messages have this column and agree at all other chips, all
    /// energies change equally.
    /// </summary>
    private IEnumerable<int> ChipsThatSeparateEnergies(int column)
    {
        IEnumerable<int> chips = Enumerable.Range(0, book.Chips);
        int[] sharedRails = [.. IqRails.Both.Where(rail => hasSingleColumn[rail] && mapping.Drives(column, rail))];
        if (sharedRails is not [int shared])
            return chips;

        int[] others = [.. mapping.ColumnsOn(IqRails.Other(shared))];
        bool Varies(int chip) => others.Any(other => book.Matrix[chip, other] != book.Matrix[chip, others[0]]);
        int[] varying = [.. chips.Where(Varies)];
        return varying.Length == 1 ? chips.Except(varying) : chips;
    }

    private BigInteger NormalizeSign(BigInteger bits) =>
        bits.IsEven ? bits : bits ^ ((BigInteger.One << book.Chips) - 1);

    private bool MayMatter(int column, int rail)
    {
        // A column that all messages have on one rail adds the same to every metric.
        if (!mapping.Drives(column, rail) || hasSingleColumn[rail])
            return false;

        return rail == IqRails.I || ParentsThatRank(column).Any();
    }

    /// <summary>The I columns for which a Q column's value can count, from the last to the first.</summary>
    private IEnumerable<int> ParentsThatRank(int column)
    {
        // At breadth 1, mmp takes a parent's only Q column whatever its value is.
        bool RanksItsChildren(int a) =>
            !IsOutranked(a, IqRails.I, normalizedColumns[a]) && (breadth != 1 || mapping.QPartners(a).Count > 1);
        return mapping.IPartners(column).Enumerate().Reverse().Where(RanksItsChildren);
    }

    /// <summary>
    /// Whether a column with these signs can never be shortlisted. Twins always tie in magnitude, so a shortlist keeps
    /// only the first few twins that it is offered.
    /// </summary>
    private bool IsOutranked(int column, int rail, BigInteger normalized)
    {
        if (breadth is not int kept)
            return false;

        // Of a Q column's parents (its I partners), the last has the fewest children before that Q column.
        bool IsOfferedBefore(int twin) =>
            twin < column
            && (
                rail == IqRails.I
                    ? mapping.DrivesI(twin)
                    : mapping.QPartners(ParentsThatRank(column).First()).Contains(twin)
            );
        return twins[normalized].Count(IsOfferedBefore) >= kept;
    }
}
