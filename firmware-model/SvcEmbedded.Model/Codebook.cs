using System.Security.Cryptography;

namespace SvcEmbedded.Model;

/// <summary>
/// A spreading matrix, a mapping and a fixed-point profile. Together they determine every output bit.
/// </summary>
public sealed class Codebook
{
    internal const int FingerprintBytes = 8;

    /// <summary>Makes a codebook from a matrix, a mapping and a profile.</summary>
    /// <exception cref="CodebookException">
    /// The columns do not suit the mapping, or two messages share a codeword.
    /// </exception>
    public Codebook(SpreadingMatrix matrix, Mapping mapping, Profile profile)
        : this(matrix, mapping, profile, Arithmetic.Version1) { }

    internal Codebook(SpreadingMatrix matrix, Mapping mapping, Profile profile, Arithmetic arithmetic)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(mapping);
        ArgumentNullException.ThrowIfNull(profile);
        mapping.Rule.CheckColumns(matrix.Columns);
        ThrowIfSharedCodeword(matrix, mapping);

        Matrix = matrix;
        Mapping = mapping;
        Profile = profile;
        Arithmetic = arithmetic;
        byte[] hash = SHA256.HashData([.. CodebookDescriptor.ToBytes(this), .. matrix.Packed]);
        Fingerprint = Convert.ToHexStringLower(hash, 0, FingerprintBytes);
    }

    /// <summary>The spreading matrix.</summary>
    public SpreadingMatrix Matrix { get; }

    /// <summary>The map from messages to columns.</summary>
    public Mapping Mapping { get; }

    /// <summary>The settings of the fixed-point path.</summary>
    public Profile Profile { get; }

    /// <summary>A hash of the matrix, the mapping and the profile, as 16 hexadecimal digits.</summary>
    public string Fingerprint { get; }

    internal Arithmetic Arithmetic { get; }

    internal int Bits => Mapping.Bits;

    internal int Chips => Matrix.Chips;

    internal int Columns => Matrix.Columns;

    /// <summary>The number of values in the correlation stage.</summary>
    internal int CorrelationCount => Mapping.Rule.CorrelatesBothRails ? 2 * Columns : Columns;

    /// <summary>The maximum magnitude of a correlation, which is below 2^23.</summary>
    internal int MaxCorrelation => Chips * Profile.SoftLimit;

    /// <summary>
    /// How the codebook was made, as names and values. This is a note for people, and is not part of the fingerprint.
    /// </summary>
    internal IReadOnlyList<(string Name, string Value)> Origin { get; init; } = [];

    /// <summary>Reads the text of a codebook file.</summary>
    /// <exception cref="CodebookException">The text is not a codebook, or does not match its fingerprint.</exception>
    public static Codebook Parse(string json) => CodebookJson.Parse(json);

    /// <summary>The text of a codebook file.</summary>
    public string ToJson() => CodebookJson.Format(this);

    internal static Arithmetic KnownArithmetic(int version) =>
        Enum.IsDefined((Arithmetic)version)
            ? (Arithmetic)version
            : throw new CodebookException($"arithmetic version {version} is unknown to this release");

    /// <summary>
    /// Finds the first two messages that have the same codeword. Returns null if all codewords differ.
    /// </summary>
    internal static (int First, int Second)? FindSharedCodeword(SpreadingMatrix matrix, Mapping mapping)
    {
        var firstWithBits = new Dictionary<string, int>();
        var firstEqualColumn = new int[mapping.Columns];
        for (int column = 0; column < firstEqualColumn.Length; column++)
        {
            string bits = Convert.ToHexString(matrix.Column(column));
            firstEqualColumn[column] = firstWithBits.TryAdd(bits, column) ? column : firstWithBits[bits];
        }

        if (firstWithBits.Count == firstEqualColumn.Length)
            return null;
        var messageByColumns = new Dictionary<(int, int), int>();
        for (int message = 0; message < mapping.Messages; message++)
        {
            (int a, int b) = mapping.ToSupport(message);
            if (!messageByColumns.TryAdd((firstEqualColumn[a], firstEqualColumn[b]), message))
                return (messageByColumns[(firstEqualColumn[a], firstEqualColumn[b])], message);
        }

        return null;
    }

    /// <summary>
    /// The column and rail of an element of the correlation stage. Rail 0 is I (u), and rail 1 is Q (v).
    /// </summary>
    internal (int Column, int Rail) ColumnAndRailAt(int index) =>
        Mapping.Rule.CorrelatesBothRails ? Math.DivRem(index, 2) : (index, Mapping.DrivesI(index) ? 0 : 1);

    internal Codebook WithProfile(Profile profile) => new(Matrix, Mapping, profile, Arithmetic) { Origin = Origin };

    private static void ThrowIfSharedCodeword(SpreadingMatrix matrix, Mapping mapping)
    {
        if (FindSharedCodeword(matrix, mapping) is not var (first, second))
            return;
        Support x = mapping.ToSupport(first);
        Support y = mapping.ToSupport(second);
        (int one, int other) = x.A != y.A ? (x.A, y.A) : (x.B, y.B);
        throw new CodebookException(
            $"messages {first} and {second} share a codeword, "
                + $"because columns {one} and {other} are equal (counting from 0)"
        );
    }
}
