using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// Correlates columns with one rail of a matched filter's output, with a start time in each lane of a vector. The chips
/// are cut into slices, and every signed sum of a slice is tabled, so a column takes one addition per slice.
/// </summary>
internal sealed unsafe class RailCorrelator
{
    /// <summary>The rate of the matched filter's output.</summary>
    public const int OutputsPerSymbol = 2;

    private const int SliceChips = 6;
    private const int SliceSums = 1 << SliceChips;

    // The slices that one step of the inner loop adds. Slices past the last chip hold zeros.
    private const int StepSlices = 4;

    // The unit of an offset in the table. It is the largest factor that an x86 address can be scaled by.
    private const int OffsetBytes = 8;

    private readonly int chips;
    private readonly int slices;
    private readonly int symbolsPerChip;
    private readonly int rail;

    // For each column and slice, the offset of its sum in the table.
    private readonly ushort[] offsets;

    // Each sum is a real part and then an imaginary part.
    private readonly VectorArray<Vector256<float>> sums;

    /// <param name="book">The codebook.</param>
    /// <param name="symbolsPerChip">2 where Q peaks half a chip after I, else 1.</param>
    /// <param name="rail">Which of a chip's symbols to take, from 0.</param>
    public RailCorrelator(Codebook book, int symbolsPerChip, int rail)
    {
        this.symbolsPerChip = symbolsPerChip;
        this.rail = rail;
        chips = book.Chips;
        slices = StepSlices * (int)Math.Ceiling((double)chips / (SliceChips * StepSlices));
        offsets = new ushort[book.Mapping.Columns * slices];
        for (int column = 0; column < book.Mapping.Columns; column++)
        {
            for (int slice = 0; slice < slices; slice++)
            {
                int sum = slice * SliceSums;
                for (int chip = slice * SliceChips; chip < Math.Min(chips, (slice + 1) * SliceChips); chip++)
                    sum += book.Matrix[chip, column] < 0 ? 1 << (chip % SliceChips) : 0;
                offsets[(column * slices) + slice] = (ushort)(2 * sum * sizeof(Vector256<float>) / OffsetBytes);
            }
        }

        sums = new(2 * slices * SliceSums);
    }

    /// <summary>
    /// Tables the sums. A set bit in a sum's number negates that chip, so each chip doubles the table.
    /// </summary>
    /// <param name="filtered">The matched filter's output.</param>
    /// <param name="first">The start time of the first lane, as an index of that output.</param>
    /// <param name="derotation">For each symbol, the factor that undoes the frequency.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(SampleBuffer filtered, long first, ReadOnlySpan<Complex> derotation)
    {
        int span = (OutputsPerSymbol * symbolsPerChip * chips) + Lanes.Count;
        ReadOnlySpan<float> allReal = filtered.Real(first, span);
        ReadOnlySpan<float> allImaginary = filtered.Imaginary(first, span);
        for (int chip = 0; chip < chips; chip++)
        {
            int symbol = (chip * symbolsPerChip) + rail;
            Vector256<float> i = Vector256.LoadUnsafe(in allReal[OutputsPerSymbol * symbol]);
            Vector256<float> q = Vector256.LoadUnsafe(in allImaginary[OutputsPerSymbol * symbol]);
            float cos = (float)derotation[symbol].Real;
            float sin = (float)derotation[symbol].Imaginary;
            Vector256<float> real = (i * cos) - (q * sin);
            Vector256<float> imaginary = (i * sin) + (q * cos);

            (int slice, int bit) = Math.DivRem(chip, SliceChips);
            Vector256<float>* table = sums.First + (2 * slice * SliceSums);
            if (bit == 0)
                table[0] = table[1] = Vector256<float>.Zero;
            int filled = 2 << bit;
            for (Vector256<float>* sum = table; sum < table + filled; sum += 2)
            {
                sum[filled] = sum[0] - real;
                sum[filled + 1] = sum[1] - imaginary;
                sum[0] += real;
                sum[1] += imaginary;
            }
        }

        GC.KeepAlive(this);
    }

    /// <summary>
    /// Writes each column's real and imaginary part. Returns the largest squared magnitude in each lane.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<float> Correlate(ColumnRange columns, Vector256<float>[] correlations)
    {
        byte* table = (byte*)sums.First;
        nint stride = slices;
        Vector256<float> maxPower = Vector256<float>.Zero;
        fixed (ushort* firstOffset = &offsets[columns.First * slices])
        fixed (Vector256<float>* output = correlations.AsSpan(0, 2 * columns.Count))
        {
            ushort* offset = firstOffset;
            for (Vector256<float>* next = output; next < output + (2 * columns.Count); next += 2, offset += stride)
            {
                (Vector256<float> real, Vector256<float> imaginary) = Step(table, offset);
                for (nint slice = StepSlices; slice < stride; slice += StepSlices)
                {
                    (Vector256<float> moreReal, Vector256<float> moreImaginary) = Step(table, offset + slice);
                    real += moreReal;
                    imaginary += moreImaginary;
                }

                next[0] = real;
                next[1] = imaginary;
                maxPower = Vector256.MaxNative(maxPower, Lanes.Power(real, imaginary));
            }
        }

        GC.KeepAlive(this);
        return maxPower;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<float> Real, Vector256<float> Imaginary) Step(byte* table, ushort* offset)
    {
        var a = (Vector256<float>*)(table + (OffsetBytes * (nuint)offset[0]));
        var b = (Vector256<float>*)(table + (OffsetBytes * (nuint)offset[1]));
        var c = (Vector256<float>*)(table + (OffsetBytes * (nuint)offset[2]));
        var d = (Vector256<float>*)(table + (OffsetBytes * (nuint)offset[3]));
        return (a[0] + b[0] + (c[0] + d[0]), a[1] + b[1] + (c[1] + d[1]));
    }
}
