using System.Numerics;
using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// Finds the messages that the blind decoder never outputs. Two codewords that differ by a rotation through a multiple
/// of 90° always have the same energy, so the lower message wins the tie and masks the higher.
/// </summary>
internal sealed class BlindAmbiguities
{
    private const int Quarters = 4;

    private readonly Mapping mapping;
    private readonly BigInteger allChips;
    private readonly BigInteger[] signs;
    private readonly ILookup<BigInteger, int> columnsWithSigns;

    public BlindAmbiguities(Codebook book)
    {
        mapping = book.Mapping;
        allChips = (BigInteger.One << book.Chips) - 1;
        IEnumerable<int> columns = Enumerable.Range(0, mapping.Columns);
        signs = [.. columns.Select(column => new BigInteger(book.Matrix.Column(column), isUnsigned: true))];
        columnsWithSigns = columns.ToLookup(column => signs[column]);
    }

    /// <summary>Whether no lower message masks the message with this support.</summary>
    public bool IsUnmasked(Support own) =>
        !RotatedSupports(signs[own.A], signs[own.B])
            .Any(other => mapping.TryToMessage(other, out int message) && message < mapping.Rule.ToMessage(own));

    /// <summary>
    /// The given chips at which the column's bit, right or wrong, leaves some message with this column unmasked.
    /// </summary>
    public IEnumerable<int> ChipsThatMayBeExposed(int column, IEnumerable<int> chips) =>
        AreAllMessagesMasked(column, signs[column])
            ? chips.Where(chip => !AreAllMessagesMasked(column, signs[column] ^ (BigInteger.One << chip)))
            : chips;

    private bool AreAllMessagesMasked(int column, BigInteger columnSigns)
    {
        BigInteger SignsOf(int each) => each == column ? columnSigns : signs[each];
        IEnumerable<Support> supports = mapping.SupportsWith(column);
        return supports.All(own =>
            RotatedSupports(SignsOf(own.A), SignsOf(own.B))
                .Any(other => IsLowerMessageWithoutColumn(column, other, own))
        );
    }

    private bool IsLowerMessageWithoutColumn(int column, Support other, Support own) =>
        other.A != column
        && other.B != column
        && mapping.TryToMessage(other, out int message)
        && message < mapping.Rule.ToMessage(own);

    /// <summary>The pairs of columns that give this codeword, rotated by any multiple of 90°.</summary>
    private IEnumerable<Support> RotatedSupports(BigInteger i, BigInteger q)
    {
        for (int turn = 0; turn < Quarters; turn++)
        {
            foreach (int a in columnsWithSigns[i])
            {
                foreach (int b in columnsWithSigns[q])
                    yield return new Support(a, b);
            }

            (i, q) = (q ^ allChips, i);
        }
    }
}
