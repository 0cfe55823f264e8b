using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Codegen.Import;

/// <summary>Reads a matrix from a MATLAB file.</summary>
internal static class MatMatrix
{
    public static NumberGrid Read(MatFile file, ImportContext context)
    {
        NamedArray<NumberGrid> ToNamedArray(MatVariable variable) =>
            ArrayMatrix.ToNamedArray(variable.Name, variable.Shape, variable.IsNumeric, () => Load(file, variable));
        return context.Choose([.. file.Variables().Select(ToNamedArray)]);
    }

    private static NumberGrid Load(MatFile file, MatVariable variable)
    {
        if (!variable.IsNumeric || variable.IsSparse || variable.IsComplex)
        {
            throw new InputException(
                "the variable is complex, sparse, text, a cell, a struct or an object: "
                    + "save a full real matrix as a variable of its own"
            );
        }

        (int rows, int columns) = ArrayMatrix.CheckedShape(variable.Shape);
        return NumberGrid.FromColumnMajor(rows, columns, file.Load(variable).Real);
    }
}
