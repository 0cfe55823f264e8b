using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// Computes the matched, shift and soft stages, with one block per 16-bit lane. A 32-bit stage needs two vectors per
/// value, so it is split into two halves: blocks 0–3, 8–11, … and blocks 4–7, 12–15, ….
/// </summary>
internal sealed unsafe class LaneFrontEnd<T, TNarrow, TWide>
    where T : unmanaged
    where TNarrow : struct, ISimd<T>
    where TWide : struct, ISimd<T>
{
    // Chips are loaded four at a time.
    private const int SamplesPerLoad = 8;

    private readonly Profile profile;
    private readonly int samples;

    // The number of samples per block, padded with zeros if a block is shorter than one load. The zeros change no
    // stage.
    private readonly int stride;
    private readonly short[] paddedY;
    private readonly short[] paddedH;
    private readonly VectorArray<T> matched;
    private readonly VectorArray<T> shift;
    private readonly VectorArray<T> soft;

    public LaneFrontEnd(Codebook book)
    {
        profile = book.Profile;
        samples = 2 * book.Chips;
        stride = Math.Max(samples, SamplesPerLoad);
        paddedY = new short[TNarrow.Count * stride];
        paddedH = new short[TNarrow.Count * stride];
        matched = new(2 * stride);
        shift = new(2);
        soft = new(samples);
    }

    public T* Soft => soft.First;

    /// <summary>The half and the lane of a block in the 32-bit stages.</summary>
    public static (int Half, int Lane) HalfAndLaneOf(int block) => (block / 4 % 2, (block / 8 * 4) + (block % 4));

    /// <summary>The block at a half and a lane of the 32-bit stages.</summary>
    public static int BlockAt(int half, int lane) => (lane / 4 * 8) + (half * 4) + (lane % 4);

    /// <summary>Runs the stages on one or more blocks, up to the number of 16-bit lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<short> y, ReadOnlySpan<short> h)
    {
        if (y.Length < paddedY.Length)
        {
            y = Pad(y, paddedY);
            h = Pad(h, paddedH);
        }

        fixed (short* firstY = y)
        fixed (short* firstH = h)
        {
            Matched(firstY, firstH, matched.First, shift.First);
            Matched(firstY + (4 * stride), firstH + (4 * stride), matched.First + stride, shift.First + 1);
        }

        ComputeSoft();
    }

    public void ReadStages(int block, BlockStages stages)
    {
        (int half, int lane) = HalfAndLaneOf(block);
        stages.Shift = TWide.GetLane(shift.First + half, lane);
        for (int i = 0; i < samples; i++)
        {
            stages.Matched[i] = TWide.GetLane(matched.First + (half * stride) + i, lane);
            stages.Soft[i] = (short)TNarrow.GetLane(soft.First + i, block);
        }
    }

    /// <summary>Stores a chip's matched I and Q values, and returns the larger of their magnitudes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T MatchedChip(T y, T h, T low, T high, T* output)
    {
        y = TNarrow.Min(TNarrow.Max(y, low), high);
        h = TNarrow.Min(TNarrow.Max(h, low), high);
        TWide.Matched32(y, h, out T i, out T q);
        output[0] = i;
        output[1] = q;
        return TWide.Max(TWide.Abs(i), TWide.Abs(q));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private short[] Pad(ReadOnlySpan<short> blocks, short[] padded)
    {
        if (stride == samples)
        {
            blocks.CopyTo(padded);
            return padded;
        }

        for (int from = 0, to = 0; from < blocks.Length; from += samples, to += stride)
        {
            for (int i = 0; i < samples; i++)
                padded[to + i] = blocks[from + i];
        }

        return padded;
    }

    /// <summary>The matched filter and the shift for half of the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Matched(short* y, short* h, T* output, T* blockShift)
    {
        T high = TNarrow.Broadcast(profile.SampleLimit);
        T low = TNarrow.Broadcast(-profile.SampleLimit);
        T largest = default;
        nint length = stride;
        for (nint next = 0; next < length; next += SamplesPerLoad)
        {
            // The last four chips may overlap the four before, so nothing is read past a block.
            nint at = Math.Min(next, length - SamplesPerLoad);
            TWide.LoadChips32(y + at, length, out T y0, out T y1, out T y2, out T y3);
            TWide.LoadChips32(h + at, length, out T h0, out T h1, out T h2, out T h3);
            largest = TWide.Max(largest, MatchedChip(y0, h0, low, high, output + at));
            largest = TWide.Max(largest, MatchedChip(y1, h1, low, high, output + at + 2));
            largest = TWide.Max(largest, MatchedChip(y2, h2, low, high, output + at + 4));
            largest = TWide.Max(largest, MatchedChip(y3, h3, low, high, output + at + 6));
        }

        // A binary search for the minimum shift that brings the largest magnitude within the limit.
        T limit = TWide.Broadcast(profile.SoftLimit);
        T found = default;
        for (int step = 16; step > 0; step >>= 1)
        {
            T shifted = TWide.ShiftRight32(largest, TWide.Add(found, TWide.Broadcast(step - 1)));
            found = TWide.SelectIfGreater(shifted, limit, TWide.Add(found, TWide.Broadcast(step)), found);
        }

        *blockShift = found;
    }

    /// <summary>Computes the soft stage: shifts, rounds and saturates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void ComputeSoft()
    {
        T shift0 = shift.First[0];
        T shift1 = shift.First[1];

        // The rounding offset is 2^shift / 2. Each value is capped first, so that adding the offset cannot overflow.
        T top = TWide.Broadcast(profile.Rounding == Rounding.Nearest ? 1 << 30 : 0);
        T half0 = TWide.ShiftRight32(top, TWide.Subtract(TWide.Broadcast(31), shift0));
        T half1 = TWide.ShiftRight32(top, TWide.Subtract(TWide.Broadcast(31), shift1));
        T cap0 = TWide.Subtract(TWide.Broadcast(int.MaxValue), half0);
        T cap1 = TWide.Subtract(TWide.Broadcast(int.MaxValue), half1);
        T high = TNarrow.Broadcast(profile.SoftLimit);
        T low = TNarrow.Broadcast(-profile.SoftLimit);
        T* first = matched.First;
        T* second = first + stride;
        T* output = soft.First;
        nint count = samples;
        for (nint i = 0; i < count; i++)
        {
            T value = TWide.Narrow32(
                TWide.ShiftRight32(TWide.Add(TWide.Min(first[i], cap0), half0), shift0),
                TWide.ShiftRight32(TWide.Add(TWide.Min(second[i], cap1), half1), shift1)
            );
            output[i] = TNarrow.Min(TNarrow.Max(value, low), high);
        }
    }
}
