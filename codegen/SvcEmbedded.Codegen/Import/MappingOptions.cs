using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>The mapping options of import. Null means that the option was not given.</summary>
internal sealed record MappingOptions(MappingKind? Kind = null, int? Bits = null, int? IBits = null, int? QBits = null)
{
    private bool HasIndexBits => IBits is not null || QBits is not null;

    /// <summary>
    /// Finds the single mapping that fits the options and the number of columns. The mapping stored in the file, if
    /// any, is kept where the options allow.
    /// </summary>
    public Mapping Resolve(int columns, Mapping? stored)
    {
        MappingKind implied = HasIndexBits ? MappingKind.Grouped : stored?.Kind ?? MappingKind.Colex;
        MappingKind kind = Kind ?? implied;
        if (kind == stored?.Kind && !HasIndexBits && Allows(stored))
            return stored;
        return kind switch
        {
            MappingKind.Colex => Colex(columns),
            MappingKind.Grouped => Grouped(columns),
        };
    }

    /// <summary>Every grouped mapping, in descending order of message bits.</summary>
    private static IEnumerable<Mapping> Groupings()
    {
        for (int bits = Mapping.MaxBits; bits >= 1; bits--)
        {
            for (int iBits = 0; iBits <= bits; iBits++)
            {
                for (int qBits = 0; qBits <= bits - iBits; qBits++)
                    yield return Mapping.Grouped(bits, iBits, qBits);
            }
        }
    }

    private static string OptionLine(Mapping mapping) =>
        $"\n  --bits {mapping.Bits} --i-bits {mapping.IBits} --q-bits {mapping.QBits}";

    private bool Allows(Mapping mapping) =>
        (Bits is null || Bits == mapping.Bits)
        && (IBits is null || IBits == mapping.IBits)
        && (QBits is null || QBits == mapping.QBits);

    private Mapping Colex(int columns)
    {
        if (HasIndexBits)
            throw new InputException("--i-bits and --q-bits apply only to the grouped mapping");
        return Mapping.Colex(Bits ?? Math.Clamp(int.Log2(Mapping.Pairs(columns)), 1, Mapping.MaxBits));
    }

    private Mapping Grouped(int columns)
    {
        Mapping[] possible = [.. Groupings().Where(mapping => mapping.Columns == columns)];
        Mapping[] fitting = [.. possible.Where(Allows)];
        if (fitting is [Mapping only])
            return only;
        if (possible.Length == 0)
        {
            throw new InputException(
                $"no grouped mapping has {columns} columns: "
                    + "it has a power of two of groups, each with a power of two of I and of Q columns"
            );
        }

        bool isAmbiguous = fitting.Length > 0;
        string problem = isAmbiguous ? "can be grouped in several ways" : "cannot be grouped as asked";
        string choices = string.Concat((isAmbiguous ? fitting : possible).Select(OptionLine));
        throw new InputException($"{columns} columns {problem}. Give the one that the matrix was made for:{choices}");
    }
}
