using SvcEmbedded.Analysis;
using SvcEmbedded.Design.Methods;

namespace SvcEmbedded.Simulation.Paper;

/// <summary>
/// One of the paper's four BLER figures: the matrix dimensions, the method that the paper finds best, and the gains
/// that the paper claims for that method.
/// </summary>
/// <param name="Bits">The number of bits in a message.</param>
/// <param name="Chips">The number of rows of the matrix.</param>
/// <param name="Columns">The number of columns of the matrix.</param>
/// <param name="Best">The method that the paper finds best.</param>
/// <param name="Awgn">The BLER at which the paper compares on AWGN, and the claimed gain over BGM at that BLER.</param>
/// <param name="Rayleigh">The BLER and the claimed gain over BGM on Rayleigh fading.</param>
/// <param name="OverBernoulliDb">
/// The claimed gain over a Bernoulli matrix, on both channels. The paper names no BLER for this gain.
/// </param>
/// <param name="IsLowerBound">Whether the gain over Bernoulli is given as "more than", and not as "around".</param>
internal sealed record PaperFigure(
    int Bits,
    int Chips,
    int Columns,
    Method Best,
    (double Bler, double GainDb) Awgn,
    (double Bler, double GainDb) Rayleigh,
    double OverBernoulliDb,
    bool IsLowerBound = false
)
{
    public static IReadOnlyList<PaperFigure> All { get; } =
    [
        new(8, 15, 24, Method.Oca, (1e-5, 0.38), (1e-3, 0.48), 3, IsLowerBound: true),
        new(8, 20, 24, Method.Ophm, (1e-5, 0.38), (1e-2, 0.5), 2),
        new(11, 25, 65, Method.Oca, (1e-6, 0.36), (1e-3, 0.26), 1.5),
        new(11, 40, 65, Method.Oca, (1e-6, 0.25), (1e-2, 0.2), 1),
    ];

    public static IReadOnlyList<Method> Methods { get; } =
    [Method.Oca, Method.Ophm, Method.Bgm, Method.Phm, Method.Pm, Method.Cbm, Method.Bernoulli];

    public static IReadOnlyList<Channel> Channels { get; } = [Channel.Awgn, Channel.Rayleigh];

    public string Shape => $"{Chips}x{Columns}";

    public double BlerOn(Channel channel) => On(channel).Bler;

    public IEnumerable<PaperClaim> ClaimsOn(Channel channel) =>
        [
            new(Method.Bgm, On(channel).GainDb, IsLowerBound: false),
            new(Method.Bernoulli, OverBernoulliDb, IsLowerBound),
        ];

    private (double Bler, double GainDb) On(Channel channel) => channel == Channel.Rayleigh ? Rayleigh : Awgn;
}

/// <summary>A claim of the paper: the SNR in dB that its best matrix saves over a baseline method.</summary>
internal sealed record PaperClaim(Method Baseline, double GainDb, bool IsLowerBound)
{
    /// <summary>A gain given as "around" counts as reached at this fraction of its value in dB.</summary>
    public const double AroundFraction = 0.8;

    /// <summary>
    /// Evaluates the claim from the SNR that each seed's matrix needs. The SNR is infinite for a matrix that never
    /// reaches the BLER.
    /// </summary>
    public ClaimVerdict Evaluate(IReadOnlyList<double> best, IReadOnlyList<double> baseline)
    {
        double gain = Median(baseline) - Median(best);
        double min = baseline.Min() - best.Max();
        double max = baseline.Max() - best.Min();
        double needed = IsLowerBound ? GainDb : AroundFraction * GainDb;
        if (gain >= needed)
            return new ClaimVerdict(gain, min, max, "holds");
        return new ClaimVerdict(gain, min, max, max >= needed ? "some seeds" : "no");
    }

    /// <summary>The median. The number of seeds is odd, so the median is the value of one seed.</summary>
    public static double Median(IReadOnlyList<double> values) => values.Order().ElementAt(values.Count / 2);
}

/// <summary>
/// The verdict on a claim, with the gain between the two medians and the minimum and maximum gain over all pairs of
/// seeds.
/// </summary>
internal sealed record ClaimVerdict(double GainDb, double MinDb, double MaxDb, string Outcome);
