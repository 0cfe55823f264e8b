using SvcEmbedded.Analysis;
using SvcEmbedded.Design;
using SvcEmbedded.Design.Methods;

namespace SvcEmbedded.Tests.Design;

/// <summary>Makes and measures codebooks in the design tests.</summary>
internal static class Designs
{
    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static Codebook Make(DesignRequest request) => Designer.Design(request, null, Cancel);

    public static IEnumerable<int> InnerProducts(SpreadingMatrix matrix) =>
        from b in Enumerable.Range(0, matrix.Columns)
        from a in Enumerable.Range(0, b)
        select matrix.InnerProduct(a, b);

    public static int MaxAbsInnerProduct(SpreadingMatrix matrix) => InnerProducts(matrix).Max(Math.Abs);

    public static double SnrDb(Codebook book, Channel channel = Channel.Awgn) =>
        UnionBound.Of(book, channel, Cancel).ReferenceSnrDb();

    public static double NrSnrDb(int bits, int chips, Channel channel)
    {
        int[][] table = [.. Enumerable.Range(0, 1 << bits).Select(message => NrCode.Codeword(message, chips))];
        return UnionBound
            .Of(table.Length, chips, (message, sample) => table[message][sample], channel, Cancel)
            .ReferenceSnrDb();
    }
}
