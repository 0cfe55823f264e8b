using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Detect;

/// <summary>A point of the search's grid at which some codeword fits well enough for a closer look.</summary>
/// <param name="Band">Where it was seen.</param>
/// <param name="Time">In chips.</param>
/// <param name="Frequency">In turns a chip, from the band's centre.</param>
/// <param name="Explained">The energy that the codeword accounts for.</param>
/// <param name="Fraction">That, as a share of the energy of all its chips.</param>
internal readonly record struct Candidate(Band Band, double Time, double Frequency, double Explained, double Fraction);

/// <summary>
/// Searches one band on a grid of two starts a chip and a few frequencies, a stride at a time. To save time it skips
/// starts whose chips have too little energy over the noise floor to hold a burst. A train of bursts with no gaps
/// would itself be taken for the floor, so it also searches everything now and then, and goes on while it finds more.
/// </summary>
internal sealed class BandScanner
{
    public const int StrideChips = 16;

    // The floor comes from the lower quartile of the last so many strides' power. For steady noise that is 0.82 of the
    // mean, but it is more among bursts or where the floor is falling.
    private const int FloorStrides = 32;
    private const double QuartileOfNoise = 0.95;

    // How long one quartile is used.
    private const int QuartileStrides = 4;

    // It follows a fall at once: a stride of noise seldom has under half the mean power.
    private const int NearStrides = 2;
    private const double QuietestOfNoise = 0.5;

    // Everything is searched for one part in so many of the time.
    private const int ProbePeriod = 32;

    // In bursts' lengths: how long a find prolongs that, how close two finds are in a train, and how long they do.
    private const int AlertAfterOne = 2;
    private const int TrainSpacing = 4;
    private const int AlertInTrain = 12;

    // Far enough above the least float for the search's products. It is 300 dB below full scale.
    private const float MinEnergy = 1e-30f;

    private readonly Band band;
    private readonly CodewordSearch search;
    private readonly Thresholds thresholds;
    private readonly (double Frequency, Complex[] Turns)[] grid;
    private readonly int burstStrides;
    private readonly double[] powers;
    private long measured;
    private double quartile;
    private double alertUntil;
    private double lastFind = double.NegativeInfinity;

    /// <param name="band">The band to search.</param>
    /// <param name="width">Its width, in turns a chip.</param>
    /// <param name="search">Its working memory may be shared.</param>
    /// <param name="thresholds">What counts as a lead.</param>
    public BandScanner(Band band, double width, CodewordSearch search, Thresholds thresholds)
    {
        this.band = band;
        this.search = search;
        this.thresholds = thresholds;
        int chips = thresholds.Chips;
        int count = Math.Max(1, (int)Math.Ceiling(width / Thresholds.FrequencyStep(chips)));
        grid =
        [
            .. from step in Enumerable.Range(0, count)
            let frequency = width * (((step + 0.5) / count) - 0.5)
            select (frequency, Enumerable.Range(0, chips).Select(chip => Trig.Phasor(-frequency * chip)).ToArray()),
        ];
        burstStrides = BurstStrides(chips);
        powers = new double[FloorStrides + burstStrides + NearStrides];
    }

    /// <summary>How far past the start of a stride its search reads.</summary>
    public static int ChipsAhead(int chips) => (BurstStrides(chips) + NearStrides) * StrideChips;

    /// <summary>The band's mean power in a stride that has just been searched.</summary>
    public double PowerIn(long stride) => stride < 0 ? 0 : powers[stride % powers.Length];

    /// <summary>Searches the starts in a stride. Strides must come in order, from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan(long stride, List<Candidate> candidates)
    {
        for (; measured < stride + burstStrides + NearStrides; measured++)
            powers[measured % powers.Length] = band.Power(measured * StrideChips, StrideChips);
        float noise = (float)NoiseFloor(stride);
        bool searchesAll = stride * StrideChips < alertUntil || stride % (ProbePeriod * burstStrides) < burstStrides;
        var leastEnergy = new Vector<float>(Math.Max(MinEnergy, searchesAll ? 0 : noise * thresholds.GateEnergy));

        int known = candidates.Count;
        const int Starts = StrideChips * MatchedFilter.OutputsPerChip;
        for (long first = stride * Starts; first < (stride + 1) * Starts; first += Vector<float>.Count)
        {
            Vector<float> energy = search.Energy(band.Output, first);
            Vector<int> isOpen = Vector.GreaterThan(energy, leastEnergy);
            if (isOpen == Vector<int>.Zero)
                continue;
            var never = new Vector<float>(float.PositiveInfinity);
            Vector<float> floor = Vector.ConditionalSelect(isOpen, LeadFloor(energy, noise), never);
            foreach ((double frequency, Complex[] turns) in grid)
            {
                Vector<float> explained = search.Best(band.Output, first, turns, floor);
                for (int lane = 0; explained != Vector<float>.Zero && lane < Vector<float>.Count; lane++)
                {
                    double time = (double)(first + lane) / MatchedFilter.OutputsPerChip;
                    if (explained[lane] > 0)
                        candidates.Add(
                            new Candidate(band, time, frequency, explained[lane], explained[lane] / energy[lane])
                        );
                }
            }
        }

        double latest = double.NegativeInfinity;
        foreach (Candidate candidate in CollectionsMarshal.AsSpan(candidates)[known..])
            latest = candidate.Fraction >= thresholds.AlertShare ? Math.Max(latest, candidate.Time) : latest;
        if (double.IsFinite(latest))
            Alert(latest);
    }

    /// <summary>The strides that the bursts which start in one stride reach into.</summary>
    private static int BurstStrides(int chips) => 1 + ((chips + StrideChips - 1) / StrideChips);

    /// <summary>Takes the time of the last sure lead in a stride.</summary>
    private void Alert(double time)
    {
        double spacing = (time - lastFind) / thresholds.Chips;
        bool isTrain = spacing is > 0.5 and < TrainSpacing;
        alertUntil = Math.Max(alertUntil, time + (thresholds.Chips * (isTrain ? AlertInTrain : AlertAfterOne)));
        lastFind = time;
    }

    /// <summary>A good share is always a lead. A fair one is where a weak burst could give it, in this noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> LeadFloor(Vector<float> energy, float noise)
    {
        Vector<float> good = energy * thresholds.GoodShare;
        Vector<float> fair = Vector.Max(
            energy * thresholds.FairShare,
            new Vector<float>(noise * thresholds.LeadEnergy)
        );
        Vector<int> isWeak = Vector.LessThan(energy, new Vector<float>(noise * thresholds.StrongEnergy));
        return Vector.ConditionalSelect(isWeak, Vector.Min(good, fair), good);
    }

    /// <summary>
    /// It errs on the low side. Before the capture all is silent, so at its start everything is searched.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double NoiseFloor(long stride)
    {
        if (stride % QuartileStrides == 0)
        {
            Span<double> past = stackalloc double[FloorStrides];
            for (int age = 0; age < FloorStrides; age++)
                past[age] = PowerIn(stride - 1 - age);
            past.Sort();
            quartile = past[(FloorStrides / 4) - 1];
        }

        double floor = quartile / QuartileOfNoise;
        for (long near = stride - NearStrides; near < measured; near++)
            floor = Math.Min(floor, PowerIn(near) / QuietestOfNoise);
        return floor;
    }
}
