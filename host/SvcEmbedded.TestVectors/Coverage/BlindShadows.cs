using System.Numerics;
using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// The messages that the blind decoder never gives. A codeword that is another turned by some quarters always ties
/// with it, so the lower message keeps the other in its shadow.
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

    /// <summary>The chips at which a bit, right or wrong, leaves some message of this column unshadowed.</summary>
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

    /// <summary>The pairs of columns that give this codeword, turned by any number of quarters.</summary>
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
