using System.Buffers;
using System.Buffers.Binary;
using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// A guess at the sample format of a headerless file. Any bytes decode to some message, so this is the only guard
/// against a wrong --format. It compares histograms of byte magnitudes at different byte offsets within a value.
/// </summary>
/// <param name="Description">The guessed type, as a phrase for a message.</param>
/// <param name="Advice">A sentence that tells the user what to do.</param>
/// <param name="PlausibleFormats">The formats that are consistent with the bytes.</param>
internal sealed record RawFormatGuess(string Description, string Advice, params SampleFormat[] PlausibleFormats)
{
    /// <summary>The number of bytes that are kept for guessing the format.</summary>
    public const int ProbeBytes = 4096;

    private const int MinBytes = 96;
    private const int HistogramBins = 16;

    // The mean distance of a quiet signal's bytes from their zero, out of 128.
    private const int LowAmplitude = 32;

    // Thresholds on the total variation distance between two histograms, 0 to 1.
    private const double SimilarDistance = 0.25;
    private const double DifferentDistance = 0.4;

    // The minimum length in bytes to classify as text. Shorter raw data could look like text by chance.
    private const int MinTextBytes = 32;

    private static readonly SearchValues<byte> NumericTextBytes = SearchValues.Create(
        "0123456789+-.eE,; \t\r\n()ijxabcdfABCDF"u8
    );

    /// <summary>Whether a file starts with lines of numbers, or of plain words.</summary>
    public static bool IsText(ReadOnlySpan<byte> start)
    {
        if (start.Length < MinTextBytes)
            return false;
        bool hasOurHeader = start.StartsWith("message,"u8) || start.StartsWith("i0,q0,"u8);

        // Titles and column names may come first, so test whether the later part is numeric.
        ReadOnlySpan<byte> end = start[Math.Min(start.Length / 2, start.Length - MinTextBytes)..];
        bool isLines = start.Contains((byte)'\n') && start.ContainsAnyInRange((byte)'0', (byte)'z');
        return hasOurHeader || (isLines && (!end.ContainsAnyExcept(NumericTextBytes) || IsPrintable(start)));
    }

    /// <summary>The final clause of an error message about a file of unknown type: a guess, and advice.</summary>
    public static string Hint(ReadOnlySpan<byte> probe) =>
        Of(probe) is RawFormatGuess guess
            ? $"and it looks like {guess.Description}. {guess.Advice}"
            : "and its bytes do not show their type. If you know it to be one of these, give "
                + string.Join(" or ", SampleFormats.RawNames.Select(name => $"--format {name}"));

    /// <summary>
    /// Guesses the format, or returns null if the bytes are inconclusive. The bytes must start at a file offset that is
    /// a multiple of 8.
    /// </summary>
    public static RawFormatGuess? Of(ReadOnlySpan<byte> probe)
    {
        byte[][] words = [.. probe.ToArray().Chunk(8).Where(word => word.Length == 8 && !IsPadding(word))];
        if (8 * words.Length < MinBytes)
            return null;
        double[] HistogramAt(params int[] offsets) =>
            Histogram([.. words.SelectMany(word => offsets.Select(i => word[i]))]);

        bool repeatsEveryTwo = TotalVariationDistance(HistogramAt(1, 5), HistogramAt(3, 7)) < SimilarDistance;
        double[] first = [.. words.Select(word => (double)BinaryPrimitives.ReadSingleLittleEndian(word))];
        double[] second = [.. words.Select(word => (double)BinaryPrimitives.ReadSingleLittleEndian(word.AsSpan(4)))];
        if (!repeatsEveryTwo && first.Any(value => value != 0) && LookLikeSignal([.. first, .. second]))
            return Definite(SampleFormat.Float32);
        if (
            !repeatsEveryTwo && LookLikeSignal([.. words.Select(word => BinaryPrimitives.ReadDoubleLittleEndian(word))])
        )
            return Definite(SampleFormat.Float64);

        // Quiet unsigned values lie near 0x8000, so only their high bytes are far from 0 when read as signed.
        double highMagnitude = MeanMagnitude(words, 1, 3, 5, 7);
        if (highMagnitude > 128 - (LowAmplitude / 2) && MeanMagnitude(words, 0, 2, 4, 6) < 128 - LowAmplitude)
            return Definite(SampleFormat.Cu16) with { Description = "unsigned 16-bit samples" };

        double[] low = HistogramAt(0, 2, 4, 6);
        double[] high = HistogramAt(1, 3, 5, 7);
        double[] uniform = [.. Enumerable.Repeat(1.0 / HistogramBins, HistogramBins)];
        bool isLowUniform = TotalVariationDistance(low, uniform) < DifferentDistance;
        bool isHighUniform = TotalVariationDistance(high, uniform) < DifferentDistance;
        bool isSmall = words.Count(HasSignExtendedHighBytes) > 0.9 * words.Length;
        if (
            !isSmall
            && !isLowUniform
            && !isHighUniform
            && (TotalVariationDistance(low, high) < SimilarDistance || AreSlowlyVarying(words))
        )
        {
            RawFormatGuess bytes = GuessEightBit(words);
            SampleFormat[] wider = AreSteadyAsInt16(words)
                ? [SampleFormat.Int16, SampleFormat.Sc16q11, SampleFormat.Cu16]
                : [];
            return bytes with { PlausibleFormats = [.. bytes.PlausibleFormats, .. wider] };
        }

        if (
            isHighUniform
            && TotalVariationDistance(low, uniform) > 1 - DifferentDistance
            && words.Any(word => word[0] != 0 && word[1] != 0)
        )
            return new("big-endian int16 samples", "Swap its bytes with 'dd conv=swab', and read that as int16");
        if (isHighUniform)
            return null;

        // Bytes with a DC offset differ between I and Q, as the two bytes of an int16 do.
        bool hasBothSigns = (double)words.Count(word => word[1] == 0xFF) / words.Length is > 0.15 and < 0.85;
        bool mayBeBytes =
            !(isSmall && hasBothSigns)
            && !(isLowUniform && TotalVariationDistance(high, uniform) > 1 - DifferentDistance);
        List<SampleFormat> plausible = [SampleFormat.Int16, SampleFormat.Sc16q11];
        if (mayBeBytes)
            plausible.AddRange(SampleFormat.Cu8, SampleFormat.Cs8);
        if (highMagnitude >= LowAmplitude)
            plausible.Add(SampleFormat.Cu16);
        return Definite(SampleFormat.Int16) with { PlausibleFormats = [.. plausible] };
    }

    /// <summary>
    /// Whether 8 bytes are zeros, or the NaN with which recorders fill a gap. Only the standard quiet NaN counts, since
    /// small negative integers are NaNs too when read as floats.
    /// </summary>
    private static bool IsPadding(byte[] word)
    {
        const ulong WithoutSigns = 0x7FFF_FFFF_7FFF_FFFF;
        const ulong SingleNaN = 0x7FC0_0000;
        const ulong DoubleNaN = 0x7FF8_0000_0000_0000;
        ulong bits = BinaryPrimitives.ReadUInt64LittleEndian(word);
        return bits == 0 || (bits & WithoutSigns) is SingleNaN or ((SingleNaN << 32) | SingleNaN) or DoubleNaN;
    }

    /// <summary>The mean magnitude, 0 to 128, of the bytes at these offsets in each word, read as signed.</summary>
    private static double MeanMagnitude(byte[][] words, params int[] offsets) =>
        words.SelectMany(word => offsets.Select(i => word[i])).Average(value => Math.Abs((int)(sbyte)value));

    private static RawFormatGuess Definite(SampleFormat format) =>
        new($"{format.Name()} samples", $"Give --format {format.Name()}", format);

    private static bool IsPrintable(ReadOnlySpan<byte> bytes) =>
        bytes.ToArray().All(value => value is (>= 0x20 and < 0x7F) or 0x09 or 0x0A or 0x0D);

    private static bool HasSignExtendedHighBytes(byte[] word) =>
        word.Chunk(2).All(value => (sbyte)value[1] == (sbyte)value[0] >> 7);

    /// <summary>
    /// Whether nearly every byte is close to the same byte of the previous sample, as in low-amplitude 8-bit samples.
    /// </summary>
    private static bool AreSlowlyVarying(byte[][] words)
    {
        const int SmallStep = 8;
        bool IsSlowlyVarying(byte[] word) =>
            word.Zip(word[2..], (a, b) => Math.Abs((int)(sbyte)(a - b))).Max() <= SmallStep;
        return words.Count(IsSlowlyVarying) > 0.9 * words.Length;
    }

    /// <summary>
    /// Whether I and Q, read as int16, each vary by under half a step of the high byte. Faint noise on a DC offset
    /// does so, and its bytes then look like 8-bit samples.
    /// </summary>
    private static bool AreSteadyAsInt16(byte[][] words)
    {
        bool IsSteady(int offset)
        {
            short[] values = [.. words.Select(word => BinaryPrimitives.ReadInt16LittleEndian(word.AsSpan(offset)))];
            return values.Max() - values.Min() < byte.MaxValue / 2;
        }

        return IsSteady(0) && IsSteady(sizeof(short));
    }

    /// <summary>
    /// Tells signed from unsigned 8-bit samples. At low amplitude, signed bytes cluster near 0 and unsigned bytes near
    /// 128. At high amplitude they could be either.
    /// </summary>
    private static RawFormatGuess GuessEightBit(byte[][] words)
    {
        double magnitude = MeanMagnitude(words, 0, 1, 2, 3, 4, 5, 6, 7);
        if (magnitude < LowAmplitude)
            return Definite(SampleFormat.Cs8) with { Description = "signed 8-bit samples" };
        if (magnitude > 128 - LowAmplitude)
            return Definite(SampleFormat.Cu8) with { Description = "unsigned 8-bit samples" };
        const string Either = "Give --format cu8 if they are unsigned, as an RTL-SDR's are, or else --format cs8";
        return new("8-bit samples", Either, SampleFormat.Cu8, SampleFormat.Cs8);
    }

    /// <summary>
    /// Whether the floats could be a signal: nearly all have a plausible magnitude, and most have similar exponents.
    /// </summary>
    private static bool LookLikeSignal(double[] values)
    {
        const int MinExponent = -60;
        const int MaxExponent = 32;
        const int MaxExponentSpread = 24;
        int[] exponents = [.. values.Where(value => value != 0).Select(Math.ILogB).Order()];
        int sane = exponents.Count(exponent => exponent is >= MinExponent and <= MaxExponent);
        int tenth = exponents.Length / 10;
        return sane > 0.98 * exponents.Length && exponents[^(tenth + 1)] - exponents[tenth] <= MaxExponentSpread;
    }

    /// <summary>The normalised histogram of the bytes' magnitudes, with each byte read as signed.</summary>
    private static double[] Histogram(byte[] bytes)
    {
        var fractions = new double[HistogramBins];
        foreach (byte value in bytes)
        {
            int magnitude = value <= sbyte.MaxValue ? value : byte.MaxValue - value;
            fractions[magnitude * HistogramBins / (sbyte.MaxValue + 1)] += 1.0 / bytes.Length;
        }

        return fractions;
    }

    private static double TotalVariationDistance(double[] one, double[] other) =>
        one.Zip(other, (a, b) => Math.Abs(a - b)).Sum() / 2;
}
