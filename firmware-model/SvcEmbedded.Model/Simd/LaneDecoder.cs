using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SvcEmbedded.Model;

/// <summary>The instruction sets that a decoder can use, from the slowest to the fastest.</summary>
internal enum SimdPath
{
    Scalar,
    Portable,
    Avx2,
    Avx512,
}

/// <summary>Decodes a fixed number of blocks at once, with one block per SIMD lane.</summary>
internal abstract class LaneDecoder
{
    /// <summary>The paths that this processor has, the fastest last.</summary>
    public static IReadOnlyList<SimdPath> SupportedPaths { get; } = [.. Enum.GetValues<SimdPath>().Where(IsSupported)];

    public abstract int Lanes { get; }

    /// <summary>Makes the decoder for a SIMD path. Returns null for the scalar path.</summary>
    public static LaneDecoder? Create(Codebook book, DecoderKind kind, SimdPath path) =>
        path switch
        {
            SimdPath.Avx512 => new LaneDecoder<Vector512<short>, Simd512<short>, Simd512<int>>(book, kind),
            SimdPath.Avx2 => new LaneDecoder<Vector256<short>, Simd256<short>, Simd256<int>>(book, kind),
            SimdPath.Portable => new LaneDecoder<Vector128<short>, Simd128<short>, Simd128<int>>(book, kind),
            SimdPath.Scalar => null,
        };

    /// <summary>Decodes 1 to <see cref="Lanes"/> blocks.</summary>
    public abstract void Decode(ReadOnlySpan<short> y, ReadOnlySpan<short> h, Span<Decision> decisions);

    /// <summary>Copies out one block's stages from the last <see cref="Decode"/>.</summary>
    public abstract void ReadStages(int block, BlockStages stages);

    private static bool IsSupported(SimdPath path) =>
        path switch
        {
            SimdPath.Scalar => true,
            SimdPath.Portable => Vector128.IsHardwareAccelerated,
            SimdPath.Avx2 => Avx2.IsSupported,
            SimdPath.Avx512 => Avx512BW.IsSupported,
        };
}
