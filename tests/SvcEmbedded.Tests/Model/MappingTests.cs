using Pair = SvcEmbedded.Model.Support;

namespace SvcEmbedded.Tests.Model;

public class MappingTests
{
    // The paper's equation 2, whose last row is the support of message 28.
    [Theory]
    [InlineData(0, 0b000000011)]
    [InlineData(1, 0b000000101)]
    [InlineData(3, 0b000001001)]
    [InlineData(28, 0b100000001)]
    public void Colex_gives_the_papers_sparse_vectors(int message, int sparse)
    {
        (int a, int b) = Mapping.Colex(5).ToSupport(message);
        Assert.Equal(sparse, (1 << a) | (1 << b));
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(5, 9)]
    [InlineData(8, 24)]
    [InlineData(11, 65)]
    [InlineData(12, 92)]
    [InlineData(16, 363)]
    public void Colex_takes_the_first_pairs_of_the_fewest_columns(int bits, int columns)
    {
        Assert.Equal(columns, Mapping.Colex(bits).Columns);
        AssertListed(
            Mapping.Colex(bits),
            from b in Enumerable.Range(0, columns)
            from a in Enumerable.Range(0, b)
            select new Pair(a, b)
        );
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(4, 0, 4)]
    [InlineData(8, 2, 3)]
    [InlineData(11, 3, 3)]
    [InlineData(16, 8, 8)]
    public void Grouped_counts_through_groups_then_I_then_Q(int bits, int iBits, int qBits)
    {
        int iCount = 1 << iBits;
        int qCount = 1 << qBits;
        AssertListed(
            Mapping.Grouped(bits, iBits, qBits),
            from first in Enumerable.Range(0, 1 << (bits - iBits - qBits)).Select(g => g * (iCount + qCount))
            from a in Enumerable.Range(first, iCount)
            from b in Enumerable.Range(first + iCount, qCount)
            select new Pair(a, b)
        );
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(256)]
    public void A_message_out_of_range_is_refused(int message) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Mapping.Colex(8).ToSupport(message));

    [Fact]
    public void Colex_partners_are_those_that_the_messages_select()
    {
        for (int bits = 1; bits <= Mapping.MaxBits; bits++)
            AssertPartners(Mapping.Colex(bits));
    }

    [Fact]
    public void Grouped_partners_are_those_that_the_messages_select()
    {
        for (int bits = 1; bits <= 10; bits++)
        {
            for (int iBits = 0; iBits <= bits; iBits++)
            {
                for (int qBits = 0; qBits <= bits - iBits; qBits++)
                    AssertPartners(Mapping.Grouped(bits, iBits, qBits));
            }
        }

        AssertPartners(Mapping.Grouped(16, 8, 8));
        AssertPartners(Mapping.Grouped(16, 5, 6));
    }

    /// <summary>Checks the partners of every column, and of one index past each end, against all supports.</summary>
    private static void AssertPartners(Mapping mapping)
    {
        static IEnumerable<int> Columns(ColumnRange run) => Enumerable.Range(run.First, run.Count);
        Pair[] supports = [.. Enumerable.Range(0, mapping.Messages).Select(mapping.ToSupport)];
        ILookup<int, int> onQ = supports.ToLookup(support => support.A, support => support.B);
        ILookup<int, int> onI = supports.ToLookup(support => support.B, support => support.A);
        for (int column = -1; column <= mapping.Columns; column++)
        {
            Assert.Equal(onQ[column].Order(), Columns(mapping.QPartners(column)));
            Assert.Equal(onI[column].Order(), Columns(mapping.IPartners(column)));
            Assert.Equal(onQ.Contains(column), mapping.DrivesI(column));
            Assert.Equal(onI.Contains(column), mapping.DrivesQ(column));
        }
    }

    private static void AssertListed(Mapping mapping, IEnumerable<Pair> listed)
    {
        Pair[] supports = [.. listed.Take(mapping.Messages)];
        Assert.Equal(supports, Enumerable.Range(0, mapping.Messages).Select(mapping.ToSupport));
        Dictionary<Pair, int> messages = supports.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        for (int a = -1; a <= mapping.Columns; a++)
        {
            for (int b = -1; b <= mapping.Columns; b++)
            {
                int expected = messages.GetValueOrDefault(new Pair(a, b), -1);
                int found = mapping.TryToMessage(new Pair(a, b), out int message) ? message : -1;
                Assert.True(expected == found);
            }
        }
    }
}
