using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// A binary linear code in the form that the grouped mapping sends. A check is a column of the generator matrix, stored
/// as a bit mask. Each chip has one check for I and one for Q, and the chip's sign on a rail is the parity of check
/// &amp; ((index &lt;&lt; group bits) | group). The I rail does not depend on the Q index, nor the Q rail on the I
/// index, which lets codewords share columns.
/// </summary>
/// <param name="Layout">A grouped mapping.</param>
/// <param name="Checks">The checks, indexed by [rail][chip]. Rail 0 is I and rail 1 is Q.</param>
internal sealed record LinearCode(Mapping Layout, int[][] Checks)
{
    public int Chips => Checks[0].Length;

    public int GroupBits => Layout.Bits - Layout.IBits - Layout.QBits;

    /// <summary>
    /// A random systematic code: each message bit is sent alone on one rail of some chip, so all codewords are
    /// distinct.
    /// </summary>
    public static LinearCode Random(Mapping layout, int chips, SeededRandom random)
    {
        var code = new LinearCode(layout, [new int[chips], new int[chips]]);
        int groupBit = 0;
        for (int rail = 0; rail < 2; rail++)
        {
            for (int chip = 0; chip < chips; chip++)
            {
                if (chip < code.IndexBits(rail))
                {
                    code.Checks[rail][chip] = 1 << (code.GroupBits + chip);
                }
                else if (groupBit < code.GroupBits)
                {
                    code.Checks[rail][chip] = 1 << groupBit;
                    groupBit++;
                }
                else
                {
                    code.Checks[rail][chip] = random.Next(code.ColumnCount(rail));
                }
            }
        }

        return code;
    }

    public int IndexBits(int rail) => rail == 0 ? Layout.IBits : Layout.QBits;

    /// <summary>The number of columns on a rail, over all groups.</summary>
    public int ColumnCount(int rail) => 1 << (GroupBits + IndexBits(rail));

    public LinearCode Copy() => new(Layout, Array.ConvertAll(Checks, rail => rail.ToArray()));

    /// <summary>A rail's columns, indexed by (index &lt;&lt; group bits) | group.</summary>
    public Column[] RailColumns(int rail)
    {
        var words = new Column[ColumnCount(rail)];
        for (int word = 1; word < words.Length; word++)
        {
            // The code is linear, so only single-bit words need the checks. Other words are XORs of earlier words.
            int low = word & -word;
            words[word] =
                word == low
                    ? Column.FromSigns(Chips, chip => Hadamard.Sylvester(Checks[rail][chip], low))
                    : words[low] ^ words[word ^ low];
        }

        return words;
    }

    /// <summary>
    /// The I and Q columns of all codewords, indexed by the bit fields (Q index, I index, group), most significant
    /// first.
    /// </summary>
    public IEnumerable<(Column I, Column Q)> Codewords()
    {
        Column[] i = RailColumns(0);
        Column[] q = RailColumns(1);
        int QWord(int word) => ((word / i.Length) << GroupBits) + (word % Layout.Groups);
        return Enumerable.Range(0, Layout.Messages).Select(word => (i[word % i.Length], q[QWord(word)]));
    }

    /// <summary>
    /// Converts a rail's check to a mask over all message bits, in the bit order of <see cref="Codewords"/>.
    /// </summary>
    public int ToMessageMask(int rail, int check)
    {
        if (rail == 0)
            return check;
        int qIndex = check >> GroupBits;
        int group = check % Layout.Groups;
        return (qIndex << (GroupBits + Layout.IBits)) + group;
    }

    /// <summary>
    /// The union bound. A linear code has the same distance spectrum from every codeword, so the neighbours of codeword
    /// 0 are enough. Under an unknown phase the scrambling matters too, and the result is the mean over all
    /// scramblings.
    /// </summary>
    public UnionBound Bound(Channel channel) =>
        new(
            channel,
            Chips,
            Codewords()
                .Skip(1)
                .CountBy(word => (OneRail: word.I.Distance(word.Q), Signs: word.I.Weight + word.Q.Weight))
                .Select(term => (term.Key.OneRail, (term.Key.Signs - term.Key.OneRail) / 2, (double)term.Value))
                .Order()
        );

    /// <summary>
    /// The matrix, with a fixed scrambling. Scrambling changes no distance, and keeps message 0 from being an
    /// unmodulated carrier.
    /// </summary>
    public Column[] ToColumns()
    {
        var random = new SeededRandom(0);
        return ToColumns([Column.Random(Chips, random), Column.Random(Chips, random)]);
    }

    /// <summary>The matrix, given the columns that scramble I and Q.</summary>
    public Column[] ToColumns(Column[] scramblers)
    {
        Column[][] words = [RailColumns(0), RailColumns(1)];
        List<Column> columns = [];
        for (int group = 0; group < Layout.Groups; group++)
        {
            for (int rail = 0; rail < 2; rail++)
            {
                for (int index = 0; index < 1 << IndexBits(rail); index++)
                    columns.Add(words[rail][(index << GroupBits) + group] ^ scramblers[rail]);
            }
        }

        return [.. columns];
    }
}
