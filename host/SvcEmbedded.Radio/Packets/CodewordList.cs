using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Detect;

namespace SvcEmbedded.Radio.Packets;

/// <summary>
/// Lists the codewords that fit some symbols best, where the phase is roughly known. That knowledge acts as a pilot:
/// a codeword's score is |pilot + correlation|. The correlation is a sum U[a] + V[b] over the two rails, so the score
/// is at most |U[a] + pilot / 2| + |V[b] + pilot / 2|, and few pairs of columns need to be tried.
/// </summary>
internal sealed class CodewordList(Codebook book)
{
    public const int MaxLength = 8;

    private const int SliceChips = 8;
    private const int SliceSums = 1 << SliceChips;

    private readonly ColumnGroups columns = new(book.Mapping);

    // Each vector holds a complex number for the I rail, and then one for the Q rail. For each byte of a column, the
    // table has every signed sum of its chips.
    private readonly Vector128<float>[] table = new Vector128<float>[book.Matrix.BytesPerColumn * SliceSums];
    private readonly Vector128<float>[] sums = new Vector128<float>[book.Mapping.Columns];
    private readonly float[] magnitudesOfI = new float[book.Mapping.Columns];
    private readonly float[] magnitudesOfQ = new float[book.Mapping.Columns];

    private readonly List<(int Message, Complex Correlation, float Score)> best = [];

    /// <summary>The best codewords, in falling order of score. The list lasts until the next call.</summary>
    /// <param name="rails">A value for each sign of a codeword, of about 1 for + and −1 for −.</param>
    /// <param name="pilot">The weight of the knowledge that the phase is 0, in the units of a correlation.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IReadOnlyList<(int Message, Complex Correlation, float Score)> Find(ReadOnlySpan<Complex> rails, float pilot)
    {
        Correlate(rails, pilot);
        best.Clear();
        float needed = -1;
        foreach ((ColumnRange onI, ColumnRange onQ) in columns.Groups)
        {
            float maxOfI = 0;
            for (int a = onI.First; a < onI.End; a++)
                maxOfI = float.MaxNative(maxOfI, magnitudesOfI[a]);
            for (int b = onQ.First; b < onQ.End; b++)
            {
                if (magnitudesOfQ[b] + maxOfI <= needed)
                    continue;
                ColumnRange partners = columns.PartnersOfQ[b];
                for (int a = partners.First; a < partners.End; a++)
                {
                    if (magnitudesOfI[a] + magnitudesOfQ[b] > needed)
                        needed = Offer(new Support(a, b), pilot, needed);
                }
            }
        }

        return best;
    }

    /// <summary>Lists a pair of columns if it beats a score. Returns the score to beat from then on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Offer(Support support, float pilot, float needed)
    {
        float real = sums[support.A][0] + sums[support.B][2];
        float imaginary = sums[support.A][1] + sums[support.B][3];
        float score = MathF.Sqrt((real * real) + (imaginary * imaginary));
        if (score <= needed)
            return needed;
        if (best.Count == MaxLength)
            best.RemoveAt(MaxLength - 1);
        int place = best.Count;
        while (place > 0 && best[place - 1].Score < score)
            place--;
        best.Insert(place, (book.Mapping.Rule.ToMessage(support), new Complex(real - pilot, imaginary), score));
        return best.Count == MaxLength ? best[^1].Score : needed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correlate(ReadOnlySpan<Complex> rails, float pilot)
    {
        // A set bit in a sum's number negates that chip, so each chip doubles its slice's table.
        for (int chip = 0; chip < book.Chips; chip++)
        {
            (Complex i, Complex q) = (rails[2 * chip], rails[(2 * chip) + 1]);
            var value = Vector128.Create((float)i.Real, (float)i.Imaginary, (float)q.Real, (float)q.Imaginary);
            (int slice, int bit) = Math.DivRem(chip, SliceChips);
            Span<Vector128<float>> sliceSums = table.AsSpan(slice * SliceSums, SliceSums);
            if (bit == 0)
                sliceSums[0] = Vector128<float>.Zero;
            for (int sum = 0; sum < 1 << bit; sum++)
            {
                sliceSums[sum + (1 << bit)] = sliceSums[sum] - value;
                sliceSums[sum] += value;
            }
        }

        var halfPilot = Vector128.Create(pilot / 2, 0, pilot / 2, 0);
        ReadOnlySpan<byte> signs = book.Matrix.Packed;
        int slices = book.Matrix.BytesPerColumn;
        for (int column = 0; column < sums.Length; column++)
        {
            Vector128<float> sum = halfPilot;
            for (int slice = 0; slice < slices; slice++)
                sum += table[(slice * SliceSums) + signs[(column * slices) + slice]];
            sums[column] = sum;
            Vector128<float> squares = sum * sum;
            Vector128<float> magnitudes = Vector128.Sqrt(
                squares + Vector128.Shuffle(squares, Vector128.Create(1, 0, 3, 2))
            );
            magnitudesOfI[column] = magnitudes[0];
            magnitudesOfQ[column] = magnitudes[2];
        }
    }
}
