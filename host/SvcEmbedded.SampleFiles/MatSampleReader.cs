using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.SampleFiles;

/// <summary>
/// Reads blocks from a MATLAB file: y, and also h if a variable has that name. It loads the whole file into memory.
/// </summary>
internal sealed class MatSampleReader
{
    private const int MaxEntries = 1 << 23;

    private readonly int width;
    private readonly Action<string> warn;
    private readonly double[][] blocks;

    /// <param name="bytes">The contents of the file.</param>
    /// <param name="chips">The number of chips per block.</param>
    /// <param name="variableName">The name of the variable to use as y, if the user gave one.</param>
    /// <param name="warn">Receives warnings.</param>
    public MatSampleReader(byte[] bytes, int chips, string? variableName, Action<string> warn)
    {
        width = 2 * chips;
        this.warn = warn;
        if (!MatFile.Matches(bytes))
            throw new InputException("it is a MATLAB file whose header is damaged or cut short");
        var file = new MatFile(bytes);
        List<MatVariable> variables = file.Variables();
        MatVariable? Named(string name) =>
            variables.Find(variable => variable.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        MatVariable? h = Named("h");

        NamedArray<MatVariable> ToCandidate(MatVariable variable) =>
            new(variable.Name, BinaryArray.DescribeShape(variable.Shape), () => variable, MayBeY(variable));
        bool MayBeY(MatVariable variable) => variable != h && variable.IsNumeric && ElementCount(variable) >= chips;
        MatVariable y = new ArrayChooser(variableName ?? Named("y")?.Name).Choose([.. variables.Select(ToCandidate)]);
        blocks = Load(file, y, forceComplex: false);
        if (h is not null && h != y)
            AddChannel(Load(file, h, forceComplex: y.IsComplex), h);
        string[] unused = [.. variables.Where(other => other != y && MayBeY(other)).Select(other => $"'{other.Name}'")];
        if (unused.Length > 0)
            warn($"Took '{y.Name}' as y, and skipped {Phrases.List(unused)}. A channel estimate must be named h.");
    }

    /// <summary>
    /// The scale to use without --scale. Fractional data within ±1 has 1 as full scale, as in float32. For other data
    /// the result is null, and the values are not scaled.
    /// </summary>
    public double? DefaultScale(Profile profile)
    {
        IEnumerable<double> values = blocks.SelectMany(block => block);
        bool areFractions = !values.All(double.IsInteger) && values.All(value => Math.Abs(value) <= 1);
        return areFractions ? Quantiser.DefaultScale(RawType.Float64, profile) : null;
    }

    public void Read(Quantiser quantiser, BlockQueue queue)
    {
        var samples = new short[2 * width];
        foreach ((int number, double[] block) in blocks.Index())
        {
            if (quantiser.FindInvalidValue(block) is (int index, string fault))
                throw new InputException($"block {number + 1}, value {index + 1} ({block[index]:G6}) {fault}");
            quantiser.Convert(block, samples);
            queue.Add(samples.AsSpan(0, block.Length));
        }
    }

    private static double ElementCount(MatVariable variable) =>
        variable.Shape.Aggregate(1.0, (product, length) => product * length);

    private void AddChannel(double[][] channels, MatVariable h)
    {
        bool fits = channels.Length == 1 || channels.Length == blocks.Length;
        if (!fits || channels[0].Length != width || blocks[0].Length != width)
        {
            throw new InputException(
                $"'{h.Name}' is {BinaryArray.DescribeShape(h.Shape)}, "
                    + "but a channel estimate has the shape of y, or of one block"
            );
        }

        for (int i = 0; i < blocks.Length; i++)
            blocks[i] = [.. blocks[i], .. channels[i % channels.Length]];
    }

    /// <summary>Splits a variable into blocks: one per row, one per column, or back to back in a vector.</summary>
    /// <remarks>
    /// forceComplex is needed because MATLAB stores a complex array as real if every imaginary part is 0, as in a flat
    /// channel.
    /// </remarks>
    private double[][] Load(MatFile file, MatVariable variable, bool forceComplex)
    {
        if (!variable.IsNumeric || variable.IsSparse || variable.Shape is not [long rows and > 0, long columns and > 0])
            throw new InputException($"'{variable.Name}' is not a full numeric matrix or vector");
        SizeLimit.Check((long)Math.Min(ElementCount(variable), long.MaxValue / 2), MaxEntries, "entries in a variable");
        var shape = new RowShape(width / 2, variable.IsComplex || forceComplex);
        bool isVector = Math.Min(rows, columns) == 1 && rows * columns % shape.Width == 0;
        bool byRow = !isVector && shape.IsBlockWidth((int)columns);
        bool byColumn = !isVector && shape.IsBlockWidth((int)rows);
        if (!isVector && !byRow && !byColumn)
        {
            throw new InputException(
                $"'{variable.Name}' is {rows} by {columns}, but {shape.Chips} chips take {shape.Width} "
                    + $"{(shape.IsComplex ? "complex" : "real")} values a block"
            );
        }

        if (byRow && byColumn)
            warn(
                $"Took each row of '{variable.Name}' as a block. "
                    + $"If its columns are the blocks, save {variable.Name}.' instead."
            );
        (double[] real, double[]? imaginary) = file.Load(variable);
        int length = isVector ? shape.Width : (int)(byRow ? columns : rows);
        return [.. Enumerable.Range(0, real.Length / length).Select(Block)];

        double[] Block(int number)
        {
            IEnumerable<int> places = Enumerable
                .Range(0, length)
                .Select(i => byRow ? (i * (int)rows) + number : (number * length) + i);
            return shape.IsComplex
                ? [.. places.SelectMany(place => new[] { real[place], imaginary?[place] ?? 0 })]
                : [.. places.Select(place => real[place])];
        }
    }
}
