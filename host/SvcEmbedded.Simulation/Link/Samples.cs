using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SvcEmbedded.Simulation.Link;

/// <summary>Complex samples, with I and Q in separate runs that each start on a cache line.</summary>
internal sealed class Samples
{
    /// <summary>The floats in a vector. The link always works on 512 bits, which the runtime splits where it must.</summary>
    public const int Lanes = 16;

    private readonly float[] store;
    private readonly int first;
    private readonly int vectors;

    public Samples(int length)
    {
        (Length, vectors) = (length, (length + Lanes - 1) / Lanes);
        store = GC.AllocateArray<float>(((2 * vectors) + 3) * Lanes, pinned: true);
        first = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(store, 0) & 63) / sizeof(float);
    }

    public int Length { get; }

    /// <summary>Runs at least a vector past <see cref="Length"/>, so that a writer may overshoot.</summary>
    public Span<float> I => store.AsSpan(first, (vectors + 1) * Lanes);

    /// <inheritdoc cref="I"/>
    public Span<float> Q => store.AsSpan(first + ((vectors + 1) * Lanes), (vectors + 1) * Lanes);

    public Span<Vector512<float>> IVectors => MemoryMarshal.Cast<float, Vector512<float>>(I)[..vectors];

    public Span<Vector512<float>> QVectors => MemoryMarshal.Cast<float, Vector512<float>>(Q)[..vectors];
}
