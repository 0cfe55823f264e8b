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
        Bits = CodebookException.RequireInRange("bits", bits, 1, MaxBits);
        IBits = CodebookException.RequireInRange("I index bits", iBits, 0, bits);
        QBits = CodebookException.RequireInRange("Q index bits", qBits, 0, bits - iBits);
        Rule = kind switch
        {
            MappingKind.Colex => new ColexRule(bits),
            MappingKind.Grouped => new GroupedRule(bits, iBits, qBits),
        };
        Columns = Rule.Columns;
    }

    /// <summary>Which mapping this is.</summary>
    public MappingKind Kind { get; }

    /// <summary>The number of bits in a message, 1 to 16.</summary>
    public int Bits { get; }

    /// <summary>A group has 2^IBits columns for I. Zero under colex.</summary>
    public int IBits { get; }

    /// <summary>A group has 2^QBits columns for Q. Zero under colex.</summary>
    public int QBits { get; }

    /// <summary>The number of messages, 2^Bits.</summary>
    public int Messages => 1 << Bits;

    /// <summary>The number of columns that the messages use.</summary>
    public int Columns { get; }

    internal MappingRule Rule { get; }

    /// <summary>
    /// Whether the mapping uses groups. Only then do files and printed text state the I and Q index bits.
    /// </summary>
    internal bool HasGroups => IsGrouped(Kind);

    internal int Groups => 1 << (Bits - IBits - QBits);

    internal int GroupColumns => (1 << IBits) + (1 << QBits);

    /// <summary>The paper's mapping.</summary>
    /// <exception cref="CodebookException">The bits are out of range.</exception>
    public static Mapping Colex(int bits) => new(MappingKind.Colex, bits, 0, 0);

    /// <summary>From its top bit down, a message is the group, the I index and the Q index.</summary>
    /// <exception cref="CodebookException">The bits are out of range, or iBits + qBits exceeds bits.</exception>
    public static Mapping Grouped(int bits, int iBits, int qBits) => new(MappingKind.Grouped, bits, iBits, qBits);

    /// <summary>The columns that a message selects.</summary>
    public Support ToSupport(int message)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)message, (uint)Messages, nameof(message));
        return Rule.ToSupport(message);
    }

    /// <summary>Finds the message of a support, and returns false where no message selects it.</summary>
    public bool TryToMessage(Support support, out int message)
    {
        bool isSelected = QPartners(support.A).Contains(support.B);
        message = isSelected ? Rule.ToMessage(support) : 0;
        return isSelected;
    }

    /// <summary>Makes a mapping of any kind. It calls <c>indexBits</c> only if the kind has groups.</summary>
    internal static Mapping Of(MappingKind kind, int bits, Func<(int IBits, int QBits)> indexBits)
    {
        (int iBits, int qBits) = IsGrouped(kind) ? indexBits() : (0, 0);
        return new Mapping(kind, bits, iBits, qBits);
    }

    /// <summary>
    /// The number of pairs among n columns, n(n−1)/2: the binomial coefficient of the paper's equation 1.
    /// </summary>
    internal static int Pairs(int n) => n * (n - 1) / 2;

    /// <summary>The Q columns that pair with I column a. The range is empty if a is unused or never drives I.</summary>
    internal ColumnRange QPartners(int a) => IsUsed(a) ? Rule.QPartners(a) : default;

    /// <summary>The I columns that pair with Q column b. The range is empty if b is unused or never drives Q.</summary>
    internal ColumnRange IPartners(int b) => IsUsed(b) ? Rule.IPartners(b) : default;

    /// <summary>Whether some message has this column on I.</summary>
    internal bool DrivesI(int column) => QPartners(column).Count > 0;

    /// <summary>Whether some message has this column on Q.</summary>
    internal bool DrivesQ(int column) => IPartners(column).Count > 0;

    /// <summary>
    /// The index in the correlation stage of a column's value on a rail that the column drives. Rail 0 is I (u), and
    /// rail 1 is Q (v).
    /// </summary>
    internal int CorrelationIndex(int column, int rail) => Rule.CorrelatesBothRails ? (2 * column) + rail : column;

    private static bool IsGrouped(MappingKind kind) =>
        kind switch
        {
            MappingKind.Colex => false,
            MappingKind.Grouped => true,
        };

    private bool IsUsed(int column) => column >= 0 && column < Columns;
}
