using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SvcEmbedded.Model;

/// <summary>
/// Computes both u and v of every column for the blind decoder, using the coherent decoders' correlator. Under grouped,
/// that correlator gives a column only the rail that the column drives, so a second run with I and Q swapped gives the
/// other rail.
/// </summary>
internal sealed unsafe class BlindCorrelator
{
    private readonly SingleCorrelator correlator;
    private readonly BlockStages unswapped;
    private readonly BlockStages swapped;

    // The rail that each column drives. Null where one run gives both rails.
    private readonly int[]? rails;

    private BlindCorrelator(Codebook book, SingleCorrelator correlator)
    {
        this.correlator = correlator;
        unswapped = new BlockStages(samples: 0, book.CorrelationCount);
        swapped = new BlockStages(2 * book.Chips, book.CorrelationCount);
        if (!book.Mapping.Rule.CorrelatesBothRails)
            rails = [.. Enumerable.Range(0, book.Columns).Select(column => book.ColumnAndRailAt(column).Rail)];
    }

    /// <summary>Makes the correlator for a SIMD path. Returns null for the scalar path.</summary>
    public static BlindCorrelator? Create(Codebook book, SimdPath path) =>
        path switch
        {
            SimdPath.Avx512 => new(book, SingleCorrelator.For<Vector512<short>, Simd512<int>>(book)),
            SimdPath.Avx2 => new(book, SingleCorrelator.For<Vector256<short>, Simd256<int>>(book)),
            SimdPath.Portable => new(book, SingleCorrelator.For<Vector128<short>, Simd128<int>>(book)),
            SimdPath.Scalar => null,
        };

    /// <summary>Computes the correlation stage from the soft stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(BlockStages stages)
    {
        if (rails is null)
        {
            Correlate(stages.Soft, stages.Correlation);
            return;
        }

        Span<short> soft = stages.Soft;
        Span<short> crossed = swapped.Soft;
        for (int i = 0; i < soft.Length; i++)
            crossed[i ^ 1] = soft[i];
        Span<int> own = unswapped.Correlation;
        Span<int> other = swapped.Correlation;
        Correlate(soft, own);
        Correlate(crossed, other);

        Span<int> output = stages.Correlation;
        for (int column = 0; column < rails.Length; column++)
        {
            int place = (2 * column) + rails[column];
            output[place] = own[column];
            output[place ^ 1] = other[column];
        }
    }

    private void Correlate(Span<short> soft, Span<int> correlation)
    {
        fixed (short* input = soft)
        fixed (int* output = correlation)
            correlator.Run(input, output);
        GC.KeepAlive(correlator);
    }
}
