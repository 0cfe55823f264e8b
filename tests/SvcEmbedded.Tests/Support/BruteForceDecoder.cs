namespace SvcEmbedded.Tests.Support;

/// <summary>
/// A brute-force decoder that follows docs/arithmetic.md word for word, on any table of signs. It shares no code with
/// the model.
/// </summary>
internal sealed class BruteForceDecoder(Codebook book, DecoderType kind)
{
    private readonly (int A, int B, int Message)[] supports =
    [
        .. from message in Enumerable.Range(0, book.Mapping.Messages)
        let support = book.Mapping.ToSupport(message)
        select (support.A, support.B, message),
    ];

    /// <summary>The decision on soft values, where one bit of the matrix may be wrong.</summary>
    public Decision Decide(IReadOnlyList<int> soft, (int Chip, int Column)? wrong = null)
    {
        if (kind == DecoderType.Blind)
            return new BruteForceBlindDecoder(book).Decide(soft, wrong);

        int Sign(int chip, int column) =>
            wrong == (chip, column) ? -book.Matrix[chip, column] : book.Matrix[chip, column];
        int[] Correlations(int rail) =>
            [
                .. Enumerable
                    .Range(0, book.Columns)
                    .Select(column =>
                        Enumerable.Range(0, book.Chips).Sum(chip => Sign(chip, column) * soft[(2 * chip) + rail])
                    ),
            ];
        int[] u = Correlations(0);
        int[] v = Correlations(1);
        IEnumerable<(int A, int B, int Message)> paths = supports;
        if (kind == DecoderType.Mmp)
        {
            int breadth = book.Profile.MmpBreadth;
            paths = supports
                .GroupBy(support => support.A)
                .OrderBy(parent => (-Math.Abs(u[parent.Key]), parent.Key))
                .Take(breadth)
                .SelectMany(parent => parent.OrderBy(child => (-Math.Abs(v[child.B]), child.B)).Take(breadth));
        }

        (int a, int b, int message) = paths.MinBy(path => (-u[path.A] - v[path.B], path.Message));
        int metric = u[a] + v[b];
        int confidence = metric <= 0 ? 0 : (int)Math.Min(255, 256L * metric / soft.Sum(Math.Abs));
        return new Decision(message, metric, confidence, confidence < book.Profile.ErasureThreshold);
    }
}
