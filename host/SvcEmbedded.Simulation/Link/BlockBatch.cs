using System.Runtime.CompilerServices;

namespace SvcEmbedded.Simulation.Link;

/// <summary>
/// The buffers of the blocks that are simulated together, stored block after block. A batch is small enough to stay in
/// the L1 cache.
/// </summary>
internal sealed class BlockBatch
{
    public const int Blocks = 32;

    public BlockBatch(int chips, bool exactEstimate)
    {
        Chips = chips;
        int length = Blocks * chips;
        X = new ComplexSamples(length);
        H = new ComplexSamples(length);
        Noise = new ComplexSamples(length);
        Y = new ComplexSamples(length);
        H.I.Fill(1);
        ChannelEstimate = exactEstimate ? H : new ComplexSamples(length);
    }

    public int Chips { get; }

    public ushort[] Messages { get; } = new ushort[Blocks];

    public ComplexSamples X { get; }

    public ComplexSamples H { get; }

    public ComplexSamples Noise { get; }

    public ComplexSamples Y { get; }

    /// <summary>The decoder's estimate of the channel h.</summary>
    public ComplexSamples ChannelEstimate { get; }

    /// <summary>
    /// Sets each block's h to a constant of magnitude 1, with the phase of that block's input sample.
    /// </summary>
    public void SetBlockPhases(ComplexSamples phases)
    {
        for (int block = 0; block < Blocks; block++)
        {
            float i = phases.I[block];
            float q = phases.Q[block];
            float magnitude = MathF.Sqrt((i * i) + (q * q));
            H.I.Slice(block * Chips, Chips).Fill(magnitude > 0 ? i / magnitude : 1);
            H.Q.Slice(block * Chips, Chips).Fill(magnitude > 0 ? q / magnitude : 0);
        }
    }

    /// <summary>y = h∘x + n.</summary>
    public void Propagate()
    {
        if (Floats512.IsSupported)
            Propagate<Floats512>();
        else
            Propagate<NativeFloats>();
    }

    /// <summary>Adds h to the errors that <see cref="ChannelEstimate"/> holds.</summary>
    public void AddChannelToEstimate()
    {
        if (Floats512.IsSupported)
            AddChannelToEstimate<Floats512>();
        else
            AddChannelToEstimate<NativeFloats>();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Propagate<T>()
        where T : unmanaged, IFloats<T>
    {
        // Eight spans would not fit the registers. All of these have the same length.
        ref T xi = ref X.IAs<T>()[0];
        ref T xq = ref X.QAs<T>()[0];
        ref T hi = ref H.IAs<T>()[0];
        ref T hq = ref H.QAs<T>()[0];
        ref T ni = ref Noise.IAs<T>()[0];
        ref T nq = ref Noise.QAs<T>()[0];
        ref T yi = ref Y.IAs<T>()[0];
        ref T yq = ref Y.QAs<T>()[0];
        nint length = Y.IAs<T>().Length;
        for (nint k = 0; k < length; k++)
        {
            // (a + jb)(c + jd)
            T a = Unsafe.Add(ref hi, k);
            T b = Unsafe.Add(ref hq, k);
            T c = Unsafe.Add(ref xi, k);
            T d = Unsafe.Add(ref xq, k);
            Unsafe.Add(ref yi, k) = (a * c) - (b * d) + Unsafe.Add(ref ni, k);
            Unsafe.Add(ref yq, k) = (a * d) + (b * c) + Unsafe.Add(ref nq, k);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddChannelToEstimate<T>()
        where T : unmanaged, IFloats<T>
    {
        Span<T> hi = H.IAs<T>();
        Span<T> hq = H.QAs<T>();
        Span<T> ei = ChannelEstimate.IAs<T>();
        Span<T> eq = ChannelEstimate.QAs<T>();
        for (int k = 0; k < ei.Length; k++)
        {
            ei[k] += hi[k];
            eq[k] += hq[k];
        }
    }
}
