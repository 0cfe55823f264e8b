using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// Turns a first guess into a burst estimate. It takes turns between fitting the message's waveform and deciding the
/// message again, until the message stays the same.
/// </summary>
internal sealed class BurstEstimator
{
    private const int MaxDecisions = 3;

    // A weak burst convinces with this fraction of the detection threshold over the noise floor.
    private const double MinFractionOfDetection = 0.75;

    // An estimate with less than this fraction of plausible evidence is negligible.
    private const double MinFractionOfPlausible = 0.7;

    private readonly BandMonitor monitor;
    private readonly WaveformFit fit;
    private readonly SymbolReader reader;
    private readonly SymbolDecoder decoder;
    private readonly Thresholds thresholds;
    private readonly double filterGain;

    // The symbols of the latest fit: as received, as the decoder gets them, and what the fit has left of them.
    private readonly Complex[] symbols;
    private readonly Complex[] corrected;
    private readonly Complex[] left;

    /// <param name="book">The codebook.</param>
    /// <param name="modulation">The bursts' modulation.</param>
    /// <param name="residual">The baseband, less the other bursts.</param>
    /// <param name="monitor">Gives the noise floor.</param>
    /// <param name="thresholds">The receiver's thresholds.</param>
    /// <param name="maxOffset">The largest frequency that is searched, in cycles per chip.</param>
    public BurstEstimator(
        Codebook book,
        IModulation modulation,
        Baseband residual,
        BandMonitor monitor,
        Thresholds thresholds,
        double maxOffset
    )
    {
        this.monitor = monitor;
        this.thresholds = thresholds;
        filterGain = modulation.FilterGain;
        fit = new WaveformFit(book, modulation, residual, maxOffset + Thresholds.FrequencyStep(book.Chips));
        reader = new SymbolReader(residual, modulation, book.Chips);
        decoder = new SymbolDecoder(book, modulation.Kind);
        symbols = new Complex[reader.Symbols];
        corrected = new Complex[reader.Symbols];
        left = new Complex[reader.Symbols];
    }

    /// <summary>The work so far, in fits.</summary>
    public long Fits { get; private set; }

    /// <summary>Whether an estimate is sure enough to be subtracted without trying the alternatives.</summary>
    public bool IsConvincing(BurstEstimate burst) =>
        burst.OwnEvidence >= thresholds.Convincing || StandsOutFromFloor(burst, burst.OwnEvidence, burst.Residual);

    /// <summary>
    /// Whether a burst is about strong enough to be detected over the noise floor, and leaves only noise.
    /// </summary>
    public bool StandsOutFromFloor(BurstEstimate burst, double evidence, NoiseEnergy residual)
    {
        double floor = monitor.LevelAt(burst.Time, monitor.Bank.BandOf(burst.Frequency)).Recent;
        return burst.Explained >= MinFractionOfDetection * thresholds.Detection * floor
            && evidence - residual.Excess(floor) >= thresholds.Plausible;
    }

    /// <summary>The evidence from its own chips that a candidate has on the grid, in nats.</summary>
    public double ExpectedEvidence(Candidate candidate) =>
        -reader.ResidualDimensions * Math.Log(Math.Max(1 - candidate.Fraction, 1e-3));

    /// <summary>Whether an estimate explains too little to stay subtracted.</summary>
    public bool IsNegligible(BurstEstimate burst)
    {
        bool isFaint = burst.Explained < thresholds.CandidateEnergy * FloorAt(burst);
        return burst.OwnEvidence < (isFaint ? thresholds.Convincing : MinFractionOfPlausible * thresholds.Plausible);
    }

    public BurstEstimate Estimate(Candidate candidate)
    {
        double unexplained = filterGain * candidate.Explained * Math.Max(0, (1 / candidate.Fraction) - 1);
        fit.Weights.MakeEqual();
        var start = new BurstParameters(candidate.Message, candidate.Time, candidate.Frequency, Radio: default);
        BurstEstimate burst = Fit(start, unexplained / thresholds.Chips);
        fit.Weights.Measure(left, FloorAt(burst), burst.Power);
        return fit.Weights.AreEqual ? burst : Fit(burst.Parameters, burst.Residual.Power);
    }

    /// <summary>Adds a subtracted burst back to the residual, and estimates it again.</summary>
    public BurstEstimate EstimateAgain(BurstEstimate burst, Action<BurstEstimate> addBack)
    {
        reader.Read(burst.Parameters, block: null, left);
        fit.Weights.Measure(left, FloorAt(burst), burst.Power);
        addBack(burst);
        return Fit(burst.Parameters, reader.NoiseIn(left, burst.Explained).Power);
    }

    public double FloorAt(BurstEstimate burst) => monitor.FloorAt(burst.Time, monitor.Bank.BandOf(burst.Frequency));

    /// <param name="start">The first guess.</param>
    /// <param name="noise">The rough power per chip of all but this burst.</param>
    private BurstEstimate Fit(BurstParameters start, double noise)
    {
        Decision decision;
        for (int round = 1; ; round++)
        {
            Fits++;
            fit.Run(start, noise);
            reader.Read(fit.Parameters, block: null, symbols);
            symbols.CopyTo(corrected, 0);
            fit.UndoIndexError(corrected);
            decision = decoder.Decide(corrected, fit.Gain, fit.Weights);
            if (decision.Message == start.Message || round == MaxDecisions)
                break;
            start = fit.Parameters with { Message = decision.Message };
        }

        if (fit.FindPreamble())
        {
            fit.Run(fit.Parameters, noise);
            reader.Read(fit.Parameters, block: null, symbols);
        }

        SampleBlock waveform = fit.Waveform();
        reader.Read(fit.Parameters, waveform, left);
        for (int k = 0; k < symbols.Length; k++)
            left[k] = symbols[k] - left[k];
        return new BurstEstimate(fit.Parameters, decision, waveform)
        {
            Explained = fit.Explained,
            Power = 2 * fit.Gain.Power(),
            Residual = reader.NoiseIn(left, fit.Explained),
            OwnEvidence = reader.Evidence(symbols, left),
        };
    }
}
