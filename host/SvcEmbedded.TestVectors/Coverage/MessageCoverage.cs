using System.Numerics;
using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>Which of the messages that a decoder can give have been the expected answer of a vector.</summary>
internal sealed class MessageCoverage
{
    private readonly HashSet<int> missed;

    public MessageCoverage(Codebook book, DecoderType kind)
    {
        missed = [.. PossibleMessages(book, kind)];
        Possible = missed.Count;
    }

    /// <summary>The number of messages that some block decodes to.</summary>
    public int Possible { get; }

    public int Missed => missed.Count;

    public int Given => Possible - Missed;

    public bool IsMissed(int message) => missed.Contains(message);

    public void Add(int message) => missed.Remove(message);

    /// <summary>A decoder can give a message exactly if it gives it for the message's own codeword.</summary>
    private static IEnumerable<int> PossibleMessages(Codebook book, DecoderType kind)
    {
        Func<Support, bool> isPossible = kind switch
        {
            DecoderType.Ml => _ => true,
            DecoderType.Mmp => ShortlistTest(book),
            DecoderType.Blind => new BlindAmbiguities(book).IsUnmasked,
        };
        return Enumerable.Range(0, book.Mapping.Messages).Where(message => isPossible(book.Mapping.ToSupport(message)));
    }

    /// <summary>Equal or opposite columns always tie under mmp, and enough earlier ones fill a shortlist.</summary>
    private static Func<Support, bool> ShortlistTest(Codebook book)
    {
        Mapping mapping = book.Mapping;
        BigInteger allChips = (BigInteger.One << book.Chips) - 1;
        BigInteger UpToSign(int column)
        {
            var signs = new BigInteger(book.Matrix.Column(column), isUnsigned: true);
            return signs.IsEven ? signs : signs ^ allChips;
        }

        IEnumerable<int> columns = Enumerable.Range(0, mapping.Columns);
        ILookup<BigInteger, int> alike = columns.ToLookup(UpToSign);
        int[][] earlier = [.. columns.Select(column => alike[UpToSign(column)].Where(each => each < column).ToArray())];
        int breadth = book.Profile.MmpBreadth;
        bool[] entersOnI = Array.ConvertAll(earlier, rivals => rivals.Count(mapping.DrivesI) < breadth);
        return support =>
            entersOnI[support.A] && earlier[support.B].Count(mapping.QPartners(support.A).Contains) < breadth;
    }
}
