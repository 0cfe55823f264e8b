using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// The energy that the best codeword explains, in floating point, with a start time in each lane of a vector.
/// The chips are cut into groups, and every signed sum of a group is tabled, so a column's correlation takes one
/// addition for each group. A codeword's correlation is the sum of two columns', so it can reach a floor only where
/// one of those has half the floor's size. Few do, and only their pairs are tried.
/// </summary>
internal sealed unsafe class CodewordSearch
{
    private const int GroupChips = 6;
    private const int GroupSums = 1 << GroupChips;

    // The groups that one step of the inner loop adds. Those past the last chip hold zeros.
    private const int StepGroups = 4;

    // The unit of a place in the table. It is the largest that an x86 address can be scaled by.
    private const int PlaceBytes = 8;

    // A quarter, less room for rounding.
    private const float ColumnShare = 0.249f;

    private readonly int chips;
    private readonly int groups;
    private readonly (ColumnRange AsI, ColumnRange AsQ)[] partners;

    // For each column and group, the place of its sum in the table.
    private readonly ushort[] places;

    // Each holds a real part and then an imaginary one.
    private readonly VectorArray<Vector<float>> sums;
    private readonly VectorArray<Vector<float>> turned;
    private readonly bool[] isStrong;

    public CodewordSearch(Codebook book)
    {
        Mapping mapping = book.Mapping;
        chips = book.Chips;
        groups = StepGroups * (int)Math.Ceiling((double)chips / (GroupChips * StepGroups));
        partners = [.. Enumerable.Range(0, mapping.Columns).Select(j => (mapping.QPartners(j), mapping.IPartners(j)))];
        places = new ushort[mapping.Columns * groups];
        for (int index = 0; index < places.Length; index++)
        {
            (int column, int group) = Math.DivRem(index, groups);
            bool IsMinus(int chip) => chip < chips && book.Matrix[chip, column] < 0;
            int signs = Enumerable.Range(0, GroupChips).Sum(bit => IsMinus((group * GroupChips) + bit) ? 1 << bit : 0);
            places[index] = (ushort)(2 * ((group * GroupSums) + signs) * sizeof(Vector<float>) / PlaceBytes);
        }

        sums = new(2 * groups * GroupSums);
        turned = new(2 * groups * GroupChips);
        isStrong = new bool[mapping.Columns];
    }

    /// <summary>The energy of all the chips, for the starts from this output on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<float> Energy(SampleBuffer filtered, long first)
    {
        int span = (MatchedFilter.OutputsPerChip * chips) + Vector<float>.Count;
        ReadOnlySpan<float> real = filtered.Real(first, span);
        ReadOnlySpan<float> imaginary = filtered.Imaginary(first, span);
        Vector<float> energy = Vector<float>.Zero;
        for (int chip = 0; chip < chips; chip++)
            energy += Power(Load(real, chip), Load(imaginary, chip));
        return energy;
    }

    /// <summary>The energy that the best codeword explains, in the lanes where that passes the floor, else 0.</summary>
    /// <param name="filtered">A matched filter's output.</param>
    /// <param name="first">The start in the first lane.</param>
    /// <param name="turns">What undoes a frequency offset at each chip.</param>
    /// <param name="floor">The least energy that is of interest.</param>
    public Vector<float> Best(SampleBuffer filtered, long first, ReadOnlySpan<Complex> turns, Vector<float> floor)
    {
        // A codeword's own energy is 2·chips.
        Vector<float> scaledFloor = floor * (2 * chips);
        Turn(filtered, first, turns);
        TableSums();
        MarkStrong(scaledFloor * ColumnShare);
        Vector<float> best = BestPair();
        GC.KeepAlive(this);
        return Vector.ConditionalSelect(Vector.GreaterThan(best, scaledFloor), best / (2 * chips), Vector<float>.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Power(Vector<float> real, Vector<float> imaginary) =>
        (real * real) + (imaginary * imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Load(ReadOnlySpan<float> values, int chip) =>
        Vector.LoadUnsafe(in values[MatchedFilter.OutputsPerChip * chip]);

    /// <summary>
    /// A column's correlation. To work it out again is quicker than to store them all past the cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> Real, Vector<float> Imaginary) Correlate(byte* table, ushort* place, int groups)
    {
        (Vector<float> real, Vector<float> imaginary) = Step(table, place);
        for (nint group = StepGroups; group < groups; group += StepGroups)
        {
            (Vector<float> moreReal, Vector<float> moreImaginary) = Step(table, place + group);
            real += moreReal;
            imaginary += moreImaginary;
        }

        return (real, imaginary);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> Real, Vector<float> Imaginary) Step(byte* table, ushort* place)
    {
        var a = (Vector<float>*)(table + (PlaceBytes * (nuint)place[0]));
        var b = (Vector<float>*)(table + (PlaceBytes * (nuint)place[1]));
        var c = (Vector<float>*)(table + (PlaceBytes * (nuint)place[2]));
        var d = (Vector<float>*)(table + (PlaceBytes * (nuint)place[3]));
        return (a[0] + b[0] + (c[0] + d[0]), a[1] + b[1] + (c[1] + d[1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn(SampleBuffer filtered, long first, ReadOnlySpan<Complex> turns)
    {
        int span = (MatchedFilter.OutputsPerChip * chips) + Vector<float>.Count;
        ReadOnlySpan<float> real = filtered.Real(first, span);
        ReadOnlySpan<float> imaginary = filtered.Imaginary(first, span);
        Vector<float>* output = turned.First;
        for (int chip = 0; chip < chips; chip++, output += 2)
        {
            float cos = (float)turns[chip].Real;
            float sin = (float)turns[chip].Imaginary;
            output[0] = (Load(real, chip) * cos) - (Load(imaginary, chip) * sin);
            output[1] = (Load(real, chip) * sin) + (Load(imaginary, chip) * cos);
        }
    }

    /// <summary>A set bit in a sum's number negates that chip. Each chip doubles the table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TableSums()
    {
        Vector<float>* chip = turned.First;
        for (int group = 0; group * GroupChips < chips; group++)
        {
            Vector<float>* table = sums.First + (2 * group * GroupSums);
            table[0] = Vector<float>.Zero;
            table[1] = Vector<float>.Zero;
            for (int filled = 2; filled < 2 * GroupSums; filled *= 2, chip += 2)
            {
                Vector<float> real = chip[0];
                Vector<float> imaginary = chip[1];
                for (Vector<float>* sum = table; sum < table + filled; sum += 2)
                {
                    sum[filled] = sum[0] - real;
                    sum[filled + 1] = sum[1] - imaginary;
                    sum[0] += real;
                    sum[1] += imaginary;
                }
            }
        }
    }

    /// <summary>Marks the columns that reach the floor in any lane. A branch or a list would stall the loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkStrong(Vector<float> floor)
    {
        byte* table = (byte*)sums.First;
        int stride = groups;
        bool[] marks = isStrong;
        fixed (ushort* firstPlace = places)
        {
            ushort* place = firstPlace;
            for (int column = 0; column < marks.Length; column++, place += stride)
            {
                (Vector<float> real, Vector<float> imaginary) = Correlate(table, place, stride);
                marks[column] = Vector.GreaterThanOrEqualAny(Power(real, imaginary), floor);
            }
        }
    }

    /// <summary>The codeword with column a on I and b on Q has the correlation U[a] − j·U[b].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<float> BestPair()
    {
        byte* table = (byte*)sums.First;
        int stride = groups;
        Vector<float> best = Vector<float>.Zero;
        fixed (ushort* place = places)
        {
            int column = -1;
            while (isStrong.AsSpan(column + 1).IndexOf(true) is >= 0 and int skipped)
            {
                column += 1 + skipped;
                (Vector<float> real, Vector<float> imaginary) = Correlate(table, place + (column * stride), stride);
                (ColumnRange asI, ColumnRange asQ) = partners[column];
                for (int b = asI.First; b < asI.End; b++)
                {
                    (Vector<float> u, Vector<float> v) = Correlate(table, place + (b * stride), stride);
                    best = Vector.MaxNative(best, Power(real + v, imaginary - u));
                }

                for (int a = asQ.First; a < asQ.End; a++)
                {
                    (Vector<float> u, Vector<float> v) = Correlate(table, place + (a * stride), stride);
                    best = Vector.MaxNative(best, Power(u + imaginary, v - real));
                }
            }
        }

        return best;
    }
}
