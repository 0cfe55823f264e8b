using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// The limits on the time and memory that importing a file can cost. docs/import.md lists them for users.
/// </summary>
internal static class ImportLimits
{
    public const int MaxEntries = SpreadingMatrix.MaxChips * SpreadingMatrix.MaxColumns;

    /// <summary>
    /// The maximum number of values and labels in a text or JSON file, and also the maximum number of lines.
    /// </summary>
    public const int MaxTokens = 4 * MaxEntries;

    public const int MaxNesting = 32;

    /// <summary>
    /// Refuses a matrix that is empty, or too large in both orientations, since the user may transpose it.
    /// </summary>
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
