using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The distribution of messages under importance sampling at one SNR. Shared by all threads. Each message gets a bound
/// on its error rate: the sum of its Bhattacharyya coefficients with the competing signals. Half of the messages are
/// drawn in proportion to the bounds, so that even a single close pair is found. The other half are drawn uniformly,
/// for decoders that the bound does not describe.
/// </summary>
internal sealed class ImportancePlan
{
    /// <summary>
    /// Bhattacharyya coefficients below this value are left out, so that no quotient overflows. Leaving them out costs
    /// efficiency, but adds no bias.
    /// </summary>
    public const double MinCoefficient = 1e-200;

    // Below this mean bound, squared weights would leave the range of a double.
    private const double MinMeanBound = 1e-100;

    private readonly double[] cumulative;

    private ImportancePlan(Bhattacharyya bhattacharyya, NoncoherentBhattacharyya? noncoherent, double[] bounds)
    {
        double mean = bounds.Average();
        Bhattacharyya = bhattacharyya;
        Noncoherent = noncoherent;
        WeightScale = Math.ScaleB(1, Math.ILogB(mean));
        MessageBias = Array.ConvertAll(bounds, bound => (1 + (bound / mean)) / 2);
        cumulative = [.. MessageBias];
        Accumulate(cumulative);
    }

    public Bhattacharyya Bhattacharyya { get; }

    /// <summary>The phase-averaged Bhattacharyya coefficients. Null unless the decoder is blind.</summary>
    public NoncoherentBhattacharyya? Noncoherent { get; }

    /// <summary>
    /// A power of two near the Bhattacharyya bound on the error rate: the scale of a failing block's weight.
    /// </summary>
    public double WeightScale { get; }

    /// <summary>For each message, its probability under importance sampling divided by its true probability.</summary>
    public double[] MessageBias { get; }

    /// <summary>Creates a plan, or returns null if errors are so rare that squared weights would underflow.</summary>
    public static ImportancePlan? Make(
        SimulatedCodec codec,
        ChannelConditions conditions,
        int threads,
        CancellationToken cancel
    )
    {
        Scheme scheme = codec.Scheme;
        var bhattacharyya = new Bhattacharyya(conditions.Channel, conditions.NoisePower, scheme.Chips);
        NoncoherentBhattacharyya? noncoherent = codec.IsBlind ? new((QpskScheme)scheme, conditions.NoisePower) : null;
        var bounds = new double[scheme.Messages];
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancel };
        Parallel.For(
            0,
            bounds.Length,
            options,
            localInit: () => MakeBound(codec, bhattacharyya, noncoherent),
            body: (sent, _, bound) =>
            {
                bounds[sent] = Math.Min(1, bound(sent));
                return bound;
            },
            localFinally: _ => { }
        );
        return bounds.Average() < MinMeanBound ? null : new ImportancePlan(bhattacharyya, noncoherent, bounds);
    }

    /// <summary>Replaces probabilities by their cumulative sums, in place.</summary>
    public static void Accumulate(Span<double> probabilities)
    {
        double sum = 0;
        foreach (ref double entry in probabilities)
        {
            sum += entry;
            entry = sum;
        }
    }

    /// <summary>Picks an index by inverse-CDF sampling, from cumulative sums and a uniform value in [0, 1).</summary>
    public static int PickIndex(ReadOnlySpan<double> cumulative, double uniform)
    {
        double target = uniform * cumulative[^1];
        int low = 0;
        int high = cumulative.Length - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (cumulative[middle] > target)
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    public int PickMessage(double uniform) => PickIndex(cumulative, uniform);

    /// <summary>Makes a function from a message to its error bound. Each thread needs its own function.</summary>
    private static Func<int, double> MakeBound(
        SimulatedCodec codec,
        Bhattacharyya bhattacharyya,
        NoncoherentBhattacharyya? noncoherent
    ) =>
        codec.Decoder switch
        {
            SimulatedDecoder.Ml or SimulatedDecoder.Mmp or SimulatedDecoder.MlFloat => CodewordBound(
                codec.Scheme,
                (sent, row) => codec.Scheme.ComputeBhattacharyya(sent, bhattacharyya, row)
            ),
            SimulatedDecoder.Blind or SimulatedDecoder.BlindFloat => CodewordBound(codec.Scheme, noncoherent!.Fill),
            SimulatedDecoder.MmpLs => SwapBound((SvcScheme)codec.Scheme, bhattacharyya),
        };

    private static Func<int, double> CodewordBound(Scheme scheme, Action<int, Span<double>> fillCoefficients)
    {
        var row = new double[scheme.Messages];
        return sent =>
        {
            fillCoefficients(sent, row);
            row[sent] = 0;
            return row.Sum();
        };
    }

    private static Func<int, double> SwapBound(SvcScheme scheme, Bhattacharyya bhattacharyya) =>
        new SwapShrinkComponent(
            scheme,
            bhattacharyya,
            swapProbability: 1,
            shrinkProbability: 0,
            leastSquares: true
        ).BuildPerturbations;
}
