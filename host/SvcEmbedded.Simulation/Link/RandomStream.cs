using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Simulation.Link;

/// <summary>
/// A source of random messages and Gaussian noise. It uses only floating-point operations that IEEE 754 rounds exactly,
/// with no fused multiply-add and no library function, so every instruction set gives the same bits. A change here
/// changes every stored result.
/// <para>
/// There are two sources of bits. A hashed counter seeds the <see cref="XoshiroBank"/> and gives single values. The
/// generators give messages and noise. A Gaussian sample takes a uniform value, whose logarithm sets the radius, and
/// raw bits, which set the angle.
/// </para>
/// </summary>
internal sealed class RandomStream
{
    private readonly XoshiroBank generators = new();
    private ulong counter;

    /// <summary>Moves to the start of the stream that the seed, the point and the chunk index determine.</summary>
    public void Restart(ulong seed, ulong point, long chunk)
    {
        // A hashed counter is used in place of a SeededRandom, so that a run allocates nothing as it goes.
        counter = SeededRandom.Mix(SeededRandom.Mix(SeededRandom.Mix(~seed) + point) + (ulong)chunk);
        foreach (ref ulong word in generators.State)
            word = NextScalar();
    }

    /// <summary>A uniform value in [0, 1).</summary>
    public double NextDouble() => Math.ScaleB(NextScalar() >> 11, -53);

    /// <summary>Draws 32 uniform messages of the given number of bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawMessages(Span<ushort> messages, int bits)
    {
        generators.Step(MemoryMarshal.Cast<ushort, NativeFloats>(messages));
        foreach (ref Vector<ushort> vector in MemoryMarshal.Cast<ushort, Vector<ushort>>(messages))
            vector >>>= 16 - bits;
    }

    /// <summary>
    /// Draws circular Gaussian samples whose mean |z|² is the given power, by the Box–Muller transform.
    /// </summary>
    public void DrawGaussian(ComplexSamples samples, double power)
    {
        if (Floats512.IsSupported)
            DrawGaussian<Floats512>(samples, power);
        else
            DrawGaussian<NativeFloats>(samples, power);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawGaussian<T>(ComplexSamples samples, double power)
        where T : unmanaged, IFloats<T>
    {
        generators.DrawLogarithms<T>(samples.IAs<float>(), samples.QAs<float>());
        BoxMuller.ToGaussian(samples.IAs<T>(), samples.QAs<T>(), halfPower: (float)(power / 2));
    }

    private ulong NextScalar() => SeededRandom.Mix(SeededRandom.Mix(++counter));
}
