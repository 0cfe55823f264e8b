using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Model;

namespace SvcEmbedded.Simulation.Link;

/// <summary>A buffer of complex samples, with I and Q in separate arrays that each start on a cache line.</summary>
internal sealed class ComplexSamples
{
    /// <summary>The number of floats in the widest vector. The I and Q arrays are padded to a multiple of it.</summary>
    public const int Lanes = 16;

    private readonly VectorArray<Vector512<float>> store;
    private readonly int vectors;

    public ComplexSamples(int length)
    {
        Length = length;
        vectors = (length + Lanes - 1) / Lanes;
        store = new(2 * (vectors + 1));
    }

    public int Length { get; }

    /// <summary>
    /// One rail, padded by at least a vector past <see cref="Length"/> so that a writer may overshoot.
    /// </summary>
    public Span<float> I => MemoryMarshal.Cast<Vector512<float>, float>(store.Slice(0, vectors + 1));

    /// <inheritdoc cref="I"/>
    public Span<float> Q => MemoryMarshal.Cast<Vector512<float>, float>(store.Slice(vectors + 1, vectors + 1));

    /// <summary>One sample. Too slow for inner loops.</summary>
    public Complex this[int index]
    {
        get => new(I[index], Q[index]);
        set
        {
            I[index] = (float)value.Real;
            Q[index] = (float)value.Imaginary;
        }
    }

    /// <summary>I without its spare vector, as floats or as vectors of any width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> IAs<T>()
        where T : unmanaged => MemoryMarshal.Cast<Vector512<float>, T>(store.Slice(0, vectors));

    /// <summary>Q without its spare vector, as floats or as vectors of any width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> QAs<T>()
        where T : unmanaged => MemoryMarshal.Cast<Vector512<float>, T>(store.Slice(vectors + 1, vectors));
}
