using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Packets;

/// <summary>
/// The measurement step of an iterated extended Kalman filter: it fits the exact waveform of one codeword to the
/// residual, and so corrects the track.
/// </summary>
internal sealed class CodewordFit
{
    private const int MaxSteps = 3;

    // The fit is repeated while a step moves the time by more than this many chips, or turns the codeword's ends
    // against each other by more than this many radians.
    private const double SettledDelay = 0.06;
    private const double SettledTurn = 0.5;

    private const double MaxIndexError = 0.08;
    private const double MaxClockError = 0.005;
    private const double MaxLogAmplitudeStep = 1;

    // The quantities that one codeword shows. The clock's error shows only from codeword to codeword.
    private const int Measured = TrackState.ClockError;

    private readonly Codebook book;
    private readonly CodewordSpan span;
    private readonly Baseband residual;
    private readonly ChipWeights weights;
    private readonly (double From, double To) support;

    // The codeword between the nearest chips of its neighbours. A missing neighbour is zeros.
    private readonly short[] signs;
    private readonly short[] neighbour;

    // The waveform of those signs, from sample number `first`, and the times of its samples from the first sign.
    private readonly Complex[] model;
    private readonly double[] phasePerIndex;
    private long first;
    private SampleGrid grid;

    /// <param name="book">The codebook.</param>
    /// <param name="span">The lengths of a codeword and a packet.</param>
    /// <param name="residual">The baseband, less the other packets.</param>
    /// <param name="weights">How far each chip of the current codeword is trusted.</param>
    public CodewordFit(Codebook book, CodewordSpan span, Baseband residual, ChipWeights weights)
    {
        this.weights = weights;
        this.book = book;
        this.span = span;
        this.residual = residual;
        int chips = book.Chips + (2 * span.ContextChips);
        support = span.Modulation.Timing(chips).Support;
        (signs, neighbour) = (new short[2 * chips], new short[2 * book.Chips]);
        int samples = (int)Math.Ceiling((support.To - support.From) * residual.SamplesPerChip) + 4;
        (model, phasePerIndex) = (new Complex[samples], new double[samples]);
    }

    /// <summary>Sets the codeword that the next calls fit.</summary>
    /// <param name="messageAt">
    /// The message so many codewords later, or null if there is none or it is unknown. 0 is the codeword itself.
    /// </param>
    public void Load(Func<int, int?> messageAt)
    {
        int reach = (span.ContextChips + book.Chips - 1) / book.Chips;
        Array.Clear(signs);
        for (int offset = -reach; offset <= reach; offset++)
        {
            if (messageAt(offset) is not int message)
                continue;
            Transmitter.Encode(book, message, neighbour);
            int start = 2 * (span.ContextChips + (offset * book.Chips));
            int from = Math.Max(0, start);
            int to = Math.Min(signs.Length, start + neighbour.Length);
            neighbour.AsSpan(from - start, to - from).CopyTo(signs.AsSpan(from));
        }
    }

    /// <summary>The track at the codeword's near boundary, corrected by the codeword's samples.</summary>
    /// <param name="prior">The track at that boundary, as predicted.</param>
    /// <param name="direction">1 where the codeword follows the boundary, and −1 where it ends there.</param>
    /// <param name="noise">The power per chip of all but this codeword.</param>
    /// <param name="reliability">The probability that this is the right codeword.</param>
    public TrackState Correct(TrackState prior, int direction, double noise, double reliability)
    {
        SquareMatrix priorInformation = prior.Covariance.Inverse();
        TrackState state = prior;
        for (int step = 1; ; step++)
        {
            Render(state, direction);
            TrackState next = Step(state, prior, priorInformation, direction, reliability / noise);
            double Moved(int quantity) => Math.Abs(next.Mean[quantity] - state.Mean[quantity]);
            bool isSettled =
                Moved(TrackState.Delay) < SettledDelay && Moved(TrackState.Frequency) * book.Chips < SettledTurn;
            if (isSettled || step == MaxSteps)
                return next;
            state = next;
        }
    }

    /// <summary>The track at the far boundary of the codeword that was corrected last.</summary>
    public TrackState Cross(TrackState state, int direction, double reliability)
    {
        double turned = PhasePerIndexAt(Boundary(-direction)) - PhasePerIndexAt(Boundary(direction));
        double doubt = span.Modulation.HasIndex ? (1 - reliability) * state.IndexWalkVariance(2 * book.Chips) : 0;
        return Bounded(state.Across(direction * book.Chips, turned, doubt));
    }

    /// <summary>Continues a packet's waveform with this codeword's, times a factor.</summary>
    /// <param name="state">The track at the codeword's start.</param>
    /// <param name="factor">Scales the samples.</param>
    /// <param name="from">The index in the stream of the first sample that is wanted.</param>
    /// <param name="until">The end of the samples, in chips from the codeword's first sign.</param>
    /// <param name="waveform">Takes the samples.</param>
    public void Append(TrackState state, double factor, long from, double until, List<Complex> waveform)
    {
        Render(state, direction: 1);
        Trig.Rotate(model, state.CyclesPerChip / grid.SamplesPerChip, factor * GainAtFirstSample(state, direction: 1));
        for (long k = from - first; k < grid.SampleAt(span.ContextChips + until); k++)
            waveform.Add(k >= 0 && k < model.Length ? model[k] : 0);
    }

    /// <summary>The boundary at which a walk in some direction enters the codeword, as a time of the grid.</summary>
    private double Boundary(int direction) => span.ContextChips - span.Lead + (direction < 0 ? book.Chips : 0);

    private double PhasePerIndexAt(double time)
    {
        int after = grid.SampleAt(time);
        double back = (grid.TimeOf(after) - time) * grid.SamplesPerChip;
        return double.Lerp(phasePerIndex[after], phasePerIndex[after - 1], back);
    }

    /// <summary>The time of the model's first sample, in chips from the track's reference time.</summary>
    private double FirstSampleTime(TrackState state) => ((double)first / grid.SamplesPerChip) - state.Reference;

    /// <summary>The index turns the model from its own start, but the track's phase is that at the boundary.</summary>
    private Complex GainAtFirstSample(TrackState state, int direction)
    {
        double radians =
            state.Mean[TrackState.Phase]
            + (state.Mean[TrackState.Frequency] * FirstSampleTime(state))
            - (state.Mean[TrackState.IndexError] * PhasePerIndexAt(Boundary(direction)));
        return state.Amplitude * Trig.Phasor(radians / Math.Tau);
    }

    private void Render(TrackState state, int direction)
    {
        int rate = residual.SamplesPerChip;
        double origin = span.FirstPeak(state, direction) - span.ContextChips;
        first = (long)Math.Floor((origin + support.From) * rate) - 1;
        grid = new SampleGrid(((double)first / rate) - origin, rate);
        span.Modulation.Render(signs, state.Radio, grid, model, phasePerIndex);
    }

    /// <summary>One Gauss-Newton step, over the samples and the prior.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TrackState Step(
        TrackState state,
        TrackState prior,
        SquareMatrix priorInformation,
        int direction,
        double inverseNoise
    )
    {
        int rate = grid.SamplesPerChip;
        int from = grid.SampleAt(Boundary(1));
        var received = new Complex[grid.SampleAt(Boundary(-1)) - from];
        residual.Samples.CopyTo(first + from, received);
        Complex gain = GainAtFirstSample(state, direction) * Trig.Phasor(state.CyclesPerChip * from / rate);
        Trig.Rotate(received, -state.CyclesPerChip / rate, 1 / gain);

        // The phase may be far off, so the step starts from the phase that fits best.
        Complex correlation = 0;
        for (int k = 0; k < received.Length; k++)
            correlation += WeightAt(from + k) * received[k] * Complex.Conjugate(model[from + k]);
        double[] mean = [.. state.Mean];
        double turn = correlation.Phase;
        mean[TrackState.Phase] += turn;
        Complex unturn = Trig.Phasor(-turn / Math.Tau);

        var information = new SquareMatrix(TrackState.Size);
        Span<double> gradient = stackalloc double[TrackState.Size];
        Span<Complex> derivatives = stackalloc Complex[Measured];
        double firstTime = FirstSampleTime(state);
        double phasePerIndexAtBoundary = PhasePerIndexAt(Boundary(direction));
        for (int k = from; k < from + received.Length; k++)
        {
            var turning = new Complex(-model[k].Imaginary, model[k].Real);
            derivatives[TrackState.Phase] = turning;
            derivatives[TrackState.Frequency] = turning * (firstTime + ((double)k / rate));
            derivatives[TrackState.IndexError] = turning * (phasePerIndex[k] - phasePerIndexAtBoundary);
            derivatives[TrackState.Delay] = (model[k - 1] - model[k + 1]) * (0.5 * rate);
            derivatives[TrackState.LogAmplitude] = model[k];
            Complex error = (received[k - from] * unturn) - model[k];
            double sampleWeight = WeightAt(k);
            for (int row = 0; row < Measured; row++)
            {
                Complex weighted = sampleWeight * derivatives[row];
                gradient[row] += Dot(weighted, error);
                for (int column = 0; column <= row; column++)
                    information[row, column] += Dot(weighted, derivatives[column]);
            }
        }

        double weight = 2 * state.Amplitude * state.Amplitude * inverseNoise / rate;
        Span<double> toPrior = stackalloc double[TrackState.Size];
        for (int row = 0; row < TrackState.Size; row++)
        {
            gradient[row] *= weight;
            toPrior[row] = prior.Mean[row] - mean[row];
            for (int column = 0; column < row; column++)
                information[column, row] = information[row, column];
        }

        priorInformation.AddProduct(toPrior, gradient);
        SquareMatrix covariance = priorInformation.Plus(information.Times(weight)).Inverse();
        covariance.AddProduct(gradient, mean);
        double logAmplitude = state.Mean[TrackState.LogAmplitude];
        mean[TrackState.LogAmplitude] = Math.Min(mean[TrackState.LogAmplitude], logAmplitude + MaxLogAmplitudeStep);
        return mean.All(double.IsFinite) ? Bounded(new TrackState(state.Reference, mean, covariance)) : prior;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WeightAt(int sample) => weights.At(grid.TimeOf(sample) - span.ContextChips);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(Complex one, Complex other) =>
        (one.Real * other.Real) + (one.Imaginary * other.Imaginary);

    /// <summary>Keeps a new state within what a radio can do, and so within the baseband that is kept.</summary>
    private TrackState Bounded(TrackState state)
    {
        void Clamp(int quantity, double max) => state.Mean[quantity] = Math.Clamp(state.Mean[quantity], -max, max);
        Clamp(TrackState.Delay, span.MaxDelay);
        Clamp(TrackState.ClockError, MaxClockError);
        Clamp(TrackState.IndexError, MaxIndexError);
        return state;
    }
}
