namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Hadamard matrices by the constructions of Sylvester and Paley and their Kronecker products. A matrix is
/// a function from row and column to ±1, with +1 all along its first row and column.
/// </summary>
internal static class Hadamard
{
    public static bool Exists(int order) => Constructions(order).Any();

    public static int SmallestOrder(int atLeast) => Enumerable.Range(atLeast, int.MaxValue - atLeast).First(Exists);

    /// <summary>
    /// A Hadamard matrix of this order. Prefers Sylvester, then Paley I, Paley II and a Kronecker product.
    /// </summary>
    public static Func<int, int, int> Of(int order) => All(order).First();

    /// <summary>One matrix from each construction that supports the order.</summary>
    public static IEnumerable<Func<int, int, int>> All(int order) =>
        Constructions(order).Select(build => Normalised(build()));

    public static int Sylvester(int row, int column) => 1 - (2 * (int.PopCount(row & column) & 1));

    private static IEnumerable<Func<Func<int, int, int>>> Constructions(int order)
    {
        if (int.IsPow2(order))
            yield return () => Sylvester;
        if (order % 4 != 0)
            yield break;
        if (GaloisField.Exists(order - 1))
            yield return () => PaleyOne(new GaloisField(order - 1));
        if (order % 8 == 4 && GaloisField.Exists((order / 2) - 1))
            yield return () => PaleyTwo(new GaloisField((order / 2) - 1));

        bool Splits(int small) =>
            small * small <= order && order % small == 0 && Exists(small) && Exists(order / small);
        int factor = Enumerable.Range(2, order / 2).FirstOrDefault(Splits);
        if (factor > 0 && !int.IsPow2(order))
            yield return () => Kronecker(Of(factor), Of(order / factor), order / factor);
    }

    /// <summary>Order q + 1, for q ≡ 3 mod 4: the identity plus a skew conference matrix.</summary>
    private static Func<int, int, int> PaleyOne(GaloisField field) =>
        (row, column) =>
        {
            if (row == 0 || row == column)
                return 1;
            return column == 0 ? -1 : field.QuadraticCharacter(row - 1, column - 1);
        };

    /// <summary>
    /// Order 2(q + 1), for q ≡ 1 mod 4: each entry of a symmetric conference matrix becomes a 2×2 block.
    /// </summary>
    private static Func<int, int, int> PaleyTwo(GaloisField field) =>
        (row, column) =>
        {
            int i = row / 2;
            int j = column / 2;
            if (i == j)
                return (row | column) % 2 == 0 ? 1 : -1;
            int conference = i == 0 || j == 0 ? 1 : field.QuadraticCharacter(i - 1, j - 1);
            return conference * Sylvester(row % 2, column % 2);
        };

    private static Func<int, int, int> Kronecker(
        Func<int, int, int> outer,
        Func<int, int, int> inner,
        int innerOrder
    ) => (row, column) => outer(row / innerOrder, column / innerOrder) * inner(row % innerOrder, column % innerOrder);

    private static Func<int, int, int> Normalised(Func<int, int, int> entry) =>
        (row, column) => entry(row, column) * entry(row, 0) * entry(0, column) * entry(0, 0);
}
