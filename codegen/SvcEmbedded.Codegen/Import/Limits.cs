using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>What bounds the time and memory that a file can cost. docs/import.md lists them for users.</summary>
internal static class Limits
{
    public const int Entries = SpreadingMatrix.MaxChips * SpreadingMatrix.MaxColumns;

    /// <summary>The values and labels in a text or JSON file, and its lines.</summary>
    public const int Tokens = 4 * Entries;

    public const int Nesting = 32;

    /// <summary>Either way round, since the user may transpose it.</summary>
    public static void CheckShape(long rows, long columns)
    {
        if (Math.Min(rows, columns) < 1)
            throw new InputException("the matrix is empty");
        if (Math.Min(rows, columns) > SpreadingMatrix.MaxChips || Math.Max(rows, columns) > SpreadingMatrix.MaxColumns)
        {
            throw new InputException(
                $"the matrix is {rows} by {columns}, "
                    + $"past the limit of {SpreadingMatrix.MaxChips} chips by {SpreadingMatrix.MaxColumns} columns"
            );
        }
    }
}
