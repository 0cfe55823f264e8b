using System.Numerics;
using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// Finds the messages that the blind decoder never outputs. Two codewords that differ by a rotation through a multiple
/// of 90° always have the same energy, so the lower message wins the tie and masks the higher.
/// </summary>
internal sealed class BlindShadows
{
    private const int Quarters = 4;

    private readonly Mapping mapping;
    private readonly BigInteger allChips;
    private readonly BigInteger[] signs;
    private readonly ILookup<BigInteger, int> columnsWithSigns;

    public BlindShadows(Codebook book)
    {
        mapping = book.Mapping;
        allChips = (BigInteger.One << book.Chips) - 1;
        IEnumerable<int> columns = Enumerable.Range(0, mapping.Columns);
        signs = [.. columns.Select(column => new BigInteger(book.Matrix.Column(column), isUnsigned: true))];
        columnsWithSigns = columns.ToLookup(column => signs[column]);
    }

    /// <summary>
    /// The given chips at which the column's bit, right or wrong, leaves some message with this column unmasked.
    /// </summary>
    public IEnumerable<int> ChipsThatMayShow(int column, IEnumerable<int> chips) =>
        HideAll(column, signs[column])
            ? chips.Where(chip => !HideAll(column, signs[column] ^ (BigInteger.One << chip)))
            : chips;

    private bool HideAll(int column, BigInteger itsSigns)
    {
        BigInteger SignsOf(int each) => each == column ? itsSigns : signs[each];
        IEnumerable<Support> supports = mapping.SupportsWith(column);
        return supports.All(own =>
            Turns(SignsOf(own.A), SignsOf(own.B)).Any(other => IsLowerWithout(column, other, own))
        );
    }

    private bool IsLowerWithout(int column, Support other, Support own) =>
        other.A != column
        && other.B != column
        && mapping.TryToMessage(other, out int message)
        && message < mapping.Rule.ToMessage(own);

    /// <summary>The pairs of columns that give this codeword, rotated by any multiple of 90°.</summary>
    private IEnumerable<Support> Turns(BigInteger i, BigInteger q)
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
