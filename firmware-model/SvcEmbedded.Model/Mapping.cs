namespace SvcEmbedded.Model;

/// <summary>The two columns that a message selects.</summary>
/// <param name="A">The column that drives I.</param>
/// <param name="B">The column that drives Q.</param>
public readonly record struct Support(int A, int B);

/// <summary>How messages select columns.</summary>
public enum MappingKind
{
    /// <summary>The paper's mapping: a &lt; b and message = b(b−1)/2 + a.</summary>
    Colex = 0,

    /// <summary>A message is a group, one of the group's I columns and one of its Q columns.</summary>
    Grouped = 1,
}

/// <summary>The one-to-one map between messages and supports.</summary>
public sealed record Mapping
{
    internal const int MaxBits = 16;

    private Mapping(MappingKind kind, int bits, int iBits, int qBits)
    {
        Kind = kind;
        Bits = CodebookException.InRange("bits", bits, 1, MaxBits);
        IBits = CodebookException.InRange("I index bits", iBits, 0, bits);
        QBits = CodebookException.InRange("Q index bits", qBits, 0, bits - iBits);
        Columns = kind == MappingKind.Colex ? ToSupport(Messages - 1).B + 1 : Groups * GroupColumns;
    }

    /// <summary>Which mapping this is.</summary>
    public MappingKind Kind { get; }

    /// <summary>The payload of one block, 1 to 16.</summary>
    public int Bits { get; }

    /// <summary>A group has 2^IBits columns for I. Zero under colex.</summary>
    public int IBits { get; }

    /// <summary>A group has 2^QBits columns for Q. Zero under colex.</summary>
    public int QBits { get; }

    /// <summary>The number of messages, 2^Bits.</summary>
    public int Messages => 1 << Bits;

    /// <summary>The number of columns that the messages use.</summary>
    public int Columns { get; }

    internal int Groups => 1 << (Bits - IBits - QBits);

    internal int GroupColumns => (1 << IBits) + (1 << QBits);

    /// <summary>The paper's mapping.</summary>
    /// <exception cref="CodebookException">The bits are out of range.</exception>
    public static Mapping Colex(int bits) => new(MappingKind.Colex, bits, 0, 0);

    /// <summary>From its top bit down, a message is the group, the I index and the Q index.</summary>
    /// <exception cref="CodebookException">The bits are out of range, or the two indices take more than all of them.</exception>
    public static Mapping Grouped(int bits, int iBits, int qBits) => new(MappingKind.Grouped, bits, iBits, qBits);

    /// <summary>The columns that a message selects.</summary>
    public Support ToSupport(int message)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)message, (uint)Messages, nameof(message));
        if (Kind == MappingKind.Grouped)
        {
            int first = (message >> (IBits + QBits)) * GroupColumns;
            int i = (message >> QBits) & ((1 << IBits) - 1);
            int q = message & ((1 << QBits) - 1);
            return new Support(first + i, first + (1 << IBits) + q);
        }

        // The largest b whose first message is not past this one, a bit at a time. b < 512 at 16 bits.
        int b = 0;
        for (int step = 256; step > 0; step >>= 1)
        {
            if (Pairs(b + step) <= message)
                b += step;
        }

        return new Support(message - Pairs(b), b);
    }

    /// <summary>Finds the message of a support, and returns false where no message selects it.</summary>
    public bool TryToMessage(Support support, out int message)
    {
        (int a, int b) = support;
        message = 0;
        if (a < 0 || a >= b || b >= Columns)
            return false;
        if (Kind == MappingKind.Colex)
        {
            message = Pairs(b) + a < Messages ? Pairs(b) + a : 0;
            return Pairs(b) + a < Messages;
        }

        (int group, int i) = Math.DivRem(a, GroupColumns);
        int q = b - (group * GroupColumns) - (1 << IBits);
        if (i >= 1 << IBits || q < 0 || q >= 1 << QBits)
            return false;
        message = (((group << IBits) + i) << QBits) + q;
        return true;
    }

    /// <summary>The supports among n columns: the binomial of the paper's equation 1.</summary>
    internal static int Pairs(int n) => n * (n - 1) / 2;

    /// <summary>Under colex, column b pairs with the first so many columns: all before it, except that the last runs out of messages.</summary>
    internal int Partners(int b) => Math.Min(b, Messages - Pairs(b));

    /// <summary>Whether some message has this column on I.</summary>
    internal bool DrivesI(int column) =>
        Kind == MappingKind.Colex
            ? TryToMessage(new Support(column, column + 1), out _)
            : column % GroupColumns < 1 << IBits;
}
