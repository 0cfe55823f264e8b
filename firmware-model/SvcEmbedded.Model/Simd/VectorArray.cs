using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model.Simd;

/// <summary>Vectors that start on a cache line and never move. The pointer is valid while the owner is alive.</summary>
internal readonly unsafe struct VectorArray<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly byte[] memory;

    public VectorArray(int length)
    {
        memory = GC.AllocateArray<byte>((length * sizeof(T)) + CacheLine, pinned: true);
        First = (T*)(((nint)Unsafe.AsPointer(ref memory[0]) + CacheLine - 1) & -CacheLine);
    }

    public T* First { get; }
}
