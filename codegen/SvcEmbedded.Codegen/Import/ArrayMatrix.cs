using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Converts a NumPy or MATLAB array to a grid of numbers. The size that a file states is checked before it is used.
/// </summary>
internal static class ArrayMatrix
{
    public static NamedArray<NumberGrid> ToNamedArray(string name, long[] shape, bool numeric, Func<NumberGrid> load)
    {
        string detail = BinaryArray.DescribeShape(shape) + (numeric ? "" : ", not numbers");
        bool isMatrix = numeric && shape.Count(length => length > 1) > 1;
        return new(name, detail, load, IsPlausible: isMatrix);
    }

    /// <summary>
    /// The checked numbers of rows and columns. An array of more than two dimensions first loses its dimensions of
    /// length 1.
    /// </summary>
    public static (int Rows, int Columns) CheckedShape(long[] shape)
    {
        long[] kept = shape.Length > 2 ? [.. shape.Where(length => length != 1)] : shape;
        if (kept is not [long rows, long columns])
        {
            string remedy = shape.Length > 2 ? ": save one slice of it" : "";
            throw new InputException(
                $"the array is {BinaryArray.DescribeShape(shape)}, but a matrix has two dimensions{remedy}"
            );
        }

        ImportLimits.CheckShape(rows, columns);
        return ((int)rows, (int)columns);
    }

    public static NumberGrid ToGrid(byte[] data, ElementType type, int rows, int columns, bool isColumnMajor)
    {
        double[] values = type.ReadAll(data);
        return isColumnMajor
            ? NumberGrid.FromColumnMajor(rows, columns, values)
            : new NumberGrid(rows, columns, values);
    }
}
