using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SvcEmbedded.Simulation.Link;

/// <summary>
/// Eight xoshiro256++ generators in parallel, which give 512 bits per step. The scalar methods
/// <see cref="StepScalar"/> and <see cref="DrawScalar"/> are the definition, and the vector code must match them.
/// </summary>
internal sealed class XoshiroBank
{
    private const int Count = 8;
    private const int StateWords = 4;

    // A 31-bit uniform value below 2^15 has too few significant bits, and is redrawn at 2^−16 times the scale.
    private const int UniformBits = 31;
    private const int TailOctaves = 16;
    private const int RedrawBelow = 1 << (UniformBits - TailOctaves);
    private const float UniformStep = 1f / (1L << UniformBits);

    // The number of samples that the vector code draws at a time. One strip in 64 contains a value to redraw.
    private const int StripLength = 64 * ComplexSamples.Lanes;

    private ulong[] state = new ulong[StateWords * Count];
    private ulong[] nextState = new ulong[StateWords * Count];

    /// <summary>The generators' state: the first word of every generator, then the second word, and so on.</summary>
    public Span<ulong> State => state;

    /// <summary>Gives 64 bits from each generator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StepScalar(Span<ulong> bits)
    {
        for (int k = 0; k < Count; k++)
        {
            ulong a = state[k];
            ulong b = state[Count + k];
            ulong c = state[(2 * Count) + k];
            ulong d = state[(3 * Count) + k];
            bits[k] = BitOperations.RotateLeft(a + d, 23) + a;
            state[k] = a ^ b ^ d;
            state[Count + k] = a ^ b ^ c;
            state[(2 * Count) + k] = a ^ (b << 17) ^ c;
            state[(3 * Count) + k] = BitOperations.RotateLeft(b ^ d, 45);
        }
    }

    /// <summary>
    /// Draws uniform values in (0, 1] that keep at least 16 significant bits however small they are, and raw bits. Each
    /// group of sixteen takes one step for the values, further steps while any value is too small, and one step for the
    /// raw bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawScalar(Span<float> uniforms, Span<float> raw)
    {
        Span<ulong> bits = stackalloc ulong[Count];
        Span<uint> halves = MemoryMarshal.Cast<ulong, uint>(bits);
        for (int first = 0; first < uniforms.Length; first += ComplexSamples.Lanes)
        {
            uint pending = (1 << ComplexSamples.Lanes) - 1;
            for (float unit = UniformStep; pending != 0; unit *= 1f / (1 << TailOctaves))
            {
                StepScalar(bits);
                uint tooSmall = 0;
                for (int lane = 0; lane < ComplexSamples.Lanes; lane++)
                {
                    if (((pending >> lane) & 1) == 0)
                        continue;
                    int value = (int)(halves[lane] >> 1);
                    uniforms[first + lane] = (value + 0.5f) * unit;
                    if (value < RedrawBelow)
                        tooSmall |= 1u << lane;
                }

                pending = tooSmall;
            }

            StepScalar(MemoryMarshal.Cast<float, ulong>(raw[first..]));
        }
    }

    /// <summary><see cref="StepScalar"/> on vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step<T>(Span<T> bits)
        where T : unmanaged, IFloats<T>
    {
        int parts = ComplexSamples.Lanes / T.Count;
        Span<T> words = MemoryMarshal.Cast<ulong, T>(state.AsSpan());
        for (int k = 0; k < parts; k++)
            bits[k] = Step(ref words[k], ref words[parts + k], ref words[(2 * parts) + k], ref words[(3 * parts) + k]);
    }

    /// <summary>
    /// The vector form of <see cref="DrawScalar"/>, followed by the logarithm of each uniform value. Each generator
    /// step depends on the previous step, and computing the logarithms hides that latency.
    /// </summary>
    public void DrawLogarithms<T>(Span<float> logarithms, Span<float> raw)
        where T : unmanaged, IFloats<T> => DrawStrips<T>(logarithms, raw, StripLength);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Step<T>(ref T a, ref T b, ref T c, ref T d)
        where T : unmanaged, IFloats<T>
    {
        T bits = T.Add64(T.RotateLeft64(T.Add64(a, d), 23), a);
        T shifted = T.ShiftLeft64(b, 17);
        T mixed = d ^ b;
        c ^= a;
        b ^= c;
        c ^= shifted;
        a ^= mixed;
        d = T.RotateLeft64(mixed, 45);
        return bits;
    }

    /// <summary>
    /// Draws strip by strip. A strip that needs a redraw is repeated in groups of sixteen, and only the group with the
    /// small value falls back to scalar code.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawStrips<T>(Span<float> logarithms, Span<float> raw, int length)
        where T : unmanaged, IFloats<T>
    {
        for (int first = 0; first < logarithms.Length; first += length)
        {
            Range strip = first..Math.Min(first + length, logarithms.Length);
            Span<T> values = MemoryMarshal.Cast<float, T>(logarithms[strip]);
            bool isDrawn = true;
            for (int part = 0; part < ComplexSamples.Lanes / T.Count; part++)
                isDrawn &= TryDraw(values, MemoryMarshal.Cast<float, T>(raw[strip]), part);
            if (isDrawn)
            {
                (state, nextState) = (nextState, state);
            }
            else if (length > ComplexSamples.Lanes)
            {
                DrawStrips<T>(logarithms[strip], raw[strip], ComplexSamples.Lanes);
            }
            else
            {
                DrawScalar(logarithms[strip], raw[strip]);
                foreach (ref T value in values)
                    value = BoxMuller.Logarithm(value);
            }
        }
    }

    /// <summary>
    /// Runs as many generators as a vector holds, and leaves their next state in <see cref="nextState"/>. Returns false
    /// if a value was too small, because all generators should then have taken an extra step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool TryDraw<T>(Span<T> logarithms, Span<T> raw, int part)
        where T : unmanaged, IFloats<T>
    {
        int parts = ComplexSamples.Lanes / T.Count;
        Span<T> from = MemoryMarshal.Cast<ulong, T>(state.AsSpan());
        Span<T> to = MemoryMarshal.Cast<ulong, T>(nextState.AsSpan());
        T a = from[part];
        T b = from[parts + part];
        T c = from[(2 * parts) + part];
        T d = from[(3 * parts) + part];
        T smallest = T.Fill32(int.MaxValue);
        for (int k = part; k < logarithms.Length; k += parts)
        {
            T value = T.ShiftRightLogical32(Step(ref a, ref b, ref c, ref d), 1);
            smallest = T.Min32(smallest, value);
            logarithms[k] = BoxMuller.Logarithm((T.Convert32(value) + T.Fill(0.5f)) * T.Fill(UniformStep));
            raw[k] = Step(ref a, ref b, ref c, ref d);
        }

        to[part] = a;
        to[parts + part] = b;
        to[(2 * parts) + part] = c;
        to[(3 * parts) + part] = d;
        return !T.AnyLess32(smallest, T.Fill32(RedrawBelow));
    }
}
