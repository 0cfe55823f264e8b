using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// A pinned array that starts on a cache line. Its pointer is valid only while the object that holds the array is
/// alive.
/// </summary>
internal readonly unsafe struct VectorArray<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    // The pinned arrays of different threads are adjacent in memory. Without a gap of this many bytes, one core
    // prefetches what another core is writing.
    private const int Gap = 4096;

    private readonly byte[] memory;

    public VectorArray(int length)
    {
        memory = GC.AllocateArray<byte>((length * sizeof(T)) + CacheLine + Gap, pinned: true);
        First = (T*)(((nint)Unsafe.AsPointer(ref memory[0]) + CacheLine - 1) & -CacheLine);
    }

    public T* First { get; }

    /// <summary>A span with no bounds check. Unlike the pointer, the span keeps the memory alive.</summary>
    public Span<T> Slice(int start, int length) => new(First + start, length);
}
