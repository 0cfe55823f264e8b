using System.Runtime.Intrinsics;

namespace SvcEmbedded.Model;

/// <summary>Decodes one block, with a chip or a column in each 32-bit lane of a vector.</summary>
internal abstract class SingleDecoder
{
    /// <summary>Makes the decoder for a SIMD path. Returns null for the scalar path.</summary>
    public static SingleDecoder? Create(Codebook book, DecoderKind kind, SimdPath path) =>
        path switch
        {
            SimdPath.Avx512 => new SingleDecoder<Vector512<short>, Simd512<short>, Simd512<int>>(book, kind),
            SimdPath.Avx2 => new SingleDecoder<Vector256<short>, Simd256<short>, Simd256<int>>(book, kind),
            SimdPath.Portable => new SingleDecoder<Vector128<short>, Simd128<short>, Simd128<int>>(book, kind),
            SimdPath.Scalar => null,
        };

    public abstract Decision Decode(ReadOnlySpan<short> y, ReadOnlySpan<short> h, BlockStages stages);
}
