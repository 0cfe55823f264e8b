using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>
/// A mutation of the C codec that models a porting mistake: a codebook shape that exposes it, the C before and after,
/// and the first stage that goes wrong.
/// </summary>
internal sealed record FirmwareMutation(string Shape, string Original, string Mutated, Stage FirstWrongStage)
{
    /// <summary>Compiler flags under which signed overflow wraps, as it would on a chip.</summary>
    public const string Flags = "-O0 -fwrapv";

    public Codebook Book() => FirmwareBuild.Shapes[Shape]();

    /// <summary>The firmware with the mutation applied, ready to alter further or to build.</summary>
    public FirmwareBuild Apply()
    {
        var build = new FirmwareBuild(Book());
        build.Replace(Original, Mutated);
        return build;
    }
}

/// <summary>The mutations that svce verify must catch, by name.</summary>
internal static class FirmwareMutations
{
    private const string Colex = "15x24";
    private const string Grouped = "grouped 15x128";
    private const string Wide = "33 chips, wide";
    private const string Narrow = "32 chips, narrow";
    private const string Linear = "linear 15x128";
    private const string Batches = "linear 18x1024";
    private const string FullLanes = "linear, sums fill 16 bits";
    private const string WideLinear = "linear, wide";

    public static IReadOnlyDictionary<string, FirmwareMutation> All { get; } =
        Arithmetic().Concat(Transmitter()).Concat(Searches()).Concat(Walsh()).Concat(Blind()).ToDictionary();

    private static Dictionary<string, FirmwareMutation> Arithmetic() =>
        new()
        {
            ["truncation for rounding"] = new(Colex, "SVC_ROUND_NEAREST ?", "0 ?", Stage.Soft),
            ["rounding for truncation"] = new("31 chips, truncating", "SVC_ROUND_NEAREST ?", "1 ?", Stage.Soft),
            ["halves away from zero"] = new(
                Colex,
                "(ceiling - (uint32_t)value,",
                "(half + 0u * ceiling - (uint32_t)value,",
                Stage.Soft
            ),
            ["wrap for saturation"] = new(Colex, "size - (size >> (SVC_SOFT_BITS - 1))", "size", Stage.Soft),
            ["-128 kept"] = new(
                Colex,
                "svc_at_most_limit(svc_shift_down(ceiling",
                "(svc_shift_down(ceiling",
                Stage.Soft
            ),
            ["-32768 kept"] = new(
                Colex,
                "sample < -SVC_SAMPLE_LIMIT ? -SVC_SAMPLE_LIMIT : sample",
                "sample",
                Stage.Matched
            ),
            ["narrow samples not saturated"] = new(Narrow, "#if SVC_SAMPLE_BITS < 16", "#if 0", Stage.Matched),
            ["missing conjugate"] = new(Colex, "hq = svc_sample_at(", "hq = -svc_sample_at(", Stage.Matched),
            ["I and Q swapped in y"] = new(
                Colex,
                "svc_sample_at(y, offset)",
                "svc_sample_at(y, offset ^ 2u)",
                Stage.Matched
            ),
            ["16-bit products"] = new(
                Colex,
                "real = svc_product(hi, yi);",
                "real = (int16_t)(hi * yi);",
                Stage.Matched
            ),
            ["11-bit accumulator"] = new(
                Colex,
                "result->u = sum & 0xFFFFu;",
                "result->u = ((sum + 0x400u) & 0x7FFu) + SVC_BIAS - 0x400u;",
                Stage.Correlation
            ),
            ["16-bit accumulator"] = new(
                Wide,
                "(svc_accumulator)(sums[0] + soft[0])",
                "(int16_t)(sums[0] + soft[0])",
                Stage.Correlation
            ),
            ["partial sums where 16 bits do not hold them"] = new(
                "65 chips, 10 soft bits",
                "SVC_SUM_LIMIT <= 32767)",
                "SVC_SUM_LIMIT <= 65535)",
                Stage.Correlation
            ),
            ["shift too small at a power of two"] = new(
                Colex,
                "(step - 1u) > SVC_SOFT_LIMIT",
                "(step - 1u) > SVC_SOFT_LIMIT + 1u",
                Stage.Shift
            ),
            ["last sample left out of the peak"] = new(
                Colex,
                "i < SVC_SAMPLES; i++) magnitudes",
                "i + 1u < SVC_SAMPLES; i++) magnitudes",
                Stage.Shift
            ),
            ["samples in the wrong byte order"] = new(
                Colex,
                "svc_get(SVC_PAYLOAD + 2u * i, 2)",
                "((uint32_t)SVC_PAYLOAD[2u * i] << 8 | SVC_PAYLOAD[2u * i + 1u])",
                Stage.Matched
            ),
            ["confidence rounded another way"] = new(Colex, "rest >= total", "rest > total", Stage.Confidence),
            ["erased at the threshold"] = new(Narrow, "quotient < SVC", "quotient <= SVC", Stage.Erased),
        };

    private static Dictionary<string, FirmwareMutation> Transmitter() =>
        new()
        {
            ["I and Q swapped in the transmitter"] = new(
                Colex,
                "a, samples); svc_spread(b, samples + 1)",
                "b, samples); svc_spread(a, samples + 1)",
                Stage.Samples
            ),
            ["a column's bytes in the wrong order"] = new(
                Colex,
                "svc_matrix + place",
                "svc_matrix + (place ^ 1u)",
                Stage.Samples
            ),
            ["a byte's bits in the wrong order"] = new(
                Colex,
                "signs >>= 1) rail[2u * chip] = svc_to_sample(signs)",
                "signs <<= 1) rail[2u * chip] = svc_to_sample(signs >> 7)",
                Stage.Samples
            ),
            ["a column's first message given to the one before"] = new(
                Colex,
                "step) <= message",
                "step) < message + (message == 0)",
                Stage.Support
            ),
            ["I and Q swapped in the packed bits"] = new(
                Colex,
                "svc_spaced_signs(a, n) | svc_spaced_signs(b, n)",
                "svc_spaced_signs(b, n) | svc_spaced_signs(a, n)",
                Stage.Samples
            ),
            ["a bit set after the last packed sample"] = new(
                Linear,
                "chip = SVC_CHIPS, byte = 0",
                "chip = SVC_CHIPS, byte = 1",
                Stage.Samples
            ),
            ["the scrambling left out of the transmitter"] = new(
                Linear,
                "word | (0xFFFFu <<",
                "word | (0x10000u <<",
                Stage.Samples
            ),
            ["a check's high byte left out"] = new(Batches, "(high & selector >> 8)", "(high & 0u)", Stage.Samples),
        };

    private static Dictionary<string, FirmwareMutation> Searches() =>
        new()
        {
            ["last b wins a tie"] = new(
                Colex,
                "column.v > state->v_to_beat",
                "column.v >= state->v_to_beat",
                Stage.Message
            ),
            ["last a wins a tie"] = new(Colex, "column.u > state->u", "column.u >= state->u", Stage.Message),
            ["last group wins a tie"] = new(
                Grouped,
                "i.value + q.value > best",
                "i.value + q.value >= best",
                Stage.Message
            ),
            ["last I index wins a tie"] = new(
                Grouped,
                "value > best->value",
                "value + (rail == 0) > best->value",
                Stage.Message
            ),
            ["last Q index wins a tie"] = new(
                Grouped,
                "value > best->value",
                "value + (rail == 1) > best->value",
                Stage.Message
            ),
            ["last child wins a tie in mmp"] = new(Colex, "rank > list->rank", "rank >= list->rank", Stage.Message),
            ["highest message wins a tie in mmp"] = new(
                Colex,
                "children.id[k] < decision->message",
                "children.id[k] > decision->message",
                Stage.Message
            ),
            ["mmp ranks by value"] = new(
                Colex,
                "value < 0 ? (svc_sum)-value : value",
                "(svc_sum)(value + SVC_SUM_LIMIT)",
                Stage.Message
            ),
            ["a support past the last message"] = new(
                Colex,
                "(SVC_MESSAGES - svc_pairs(SVC_LAST_B))",
                "(SVC_MESSAGES + 1u - svc_pairs(SVC_LAST_B))",
                Stage.Message
            ),
            ["a support past the last message in mmp"] = new(
                Colex,
                "message < SVC_MESSAGES; message",
                "message <= SVC_MESSAGES; message",
                Stage.Message
            ),
            ["the last message left out"] = new(
                Colex,
                "(SVC_MESSAGES - svc_pairs(SVC_LAST_B))",
                "(SVC_MESSAGES - 1u - svc_pairs(SVC_LAST_B))",
                Stage.Message
            ),
        };

    private static Dictionary<string, FirmwareMutation> Walsh() =>
        new()
        {
            ["a cell left from the last block"] = new(
                Linear,
                "for (k = 0; k < run; k++)",
                "for (k = 0; k + 1u < run; k++)",
                Stage.Correlation
            ),
            ["chips with one check overwrite each other"] = new(
                Linear,
                "sum = (svc_cell)(sum + value);",
                "sum = (svc_cell)((sum & 0x80008000u) == sum ? sum + value : value);",
                Stage.Correlation
            ),
            ["the scrambling left out of the decoder"] = new(Linear, "return flips;", "return 0;", Stage.Correlation),
            ["every batch has the first one's signs"] = new(
                Batches,
                "SVC_BATCHES + batch;",
                "SVC_BATCHES + 0u * batch;",
                Stage.Correlation
            ),
            ["a butterfly the wrong way round"] = new(Linear, "(*a - *b)", "(*b - *a)", Stage.Correlation),
            ["the last step of a pass the wrong way round"] = new(
                Linear,
                "low_value - high_value",
                "high_value - low_value",
                Stage.Correlation
            ),
            ["a pass left out"] = new(Batches, "if (bits >= 5)", "if (bits >= 8)", Stage.Correlation),
            ["the low lane borrows nothing"] = new(
                Linear,
                "(svc_cell)soft[i - rail]",
                "(svc_cell)soft[i - rail] & 0xFFFFu",
                Stage.Correlation
            ),
            ["16-bit cells for wide sums"] = new(
                WideLinear,
                "SVC_SUM_LIMIT <= 32767)",
                "SVC_SUM_LIMIT > 0)",
                Stage.Correlation
            ),
            ["lanes compared with no bit to spare"] = new(
                FullLanes,
                "2 * SVC_SUM_LIMIT <= 32767",
                "SVC_SUM_LIMIT <= 32767",
                Stage.Message
            ),
            ["a group's last column left out"] = new(
                Linear,
                "k < count; k++) { uint32_t gap",
                "k + 1u < count; k++) { uint32_t gap",
                Stage.Message
            ),
            ["the low lane follows the high one"] = new(
                FullLanes,
                "metrics[0] += low;",
                "metrics[0] += svc_lane(largest, 0);",
                Stage.Message
            ),
            ["last index wins a tie after the transform"] = new(
                Linear,
                "if (value > largest)",
                "if (value >= largest)",
                Stage.Message
            ),
            ["last group of a lane wins a tie"] = new(
                Linear,
                "metrics[lane] > leaders",
                "metrics[lane] >= leaders",
                Stage.Message
            ),
            ["high lane wins a tie"] = new(
                Linear,
                ".metric > leaders[0].metric",
                ".metric >= leaders[0].metric",
                Stage.Message
            ),
            ["last batch wins a tie"] = new(
                Batches,
                "leaders[lane].metric > best",
                "leaders[lane].metric >= best",
                Stage.Message
            ),
            ["mmp takes children from another batch"] = new(
                Batches,
                "if (SVC_BATCHES > 1 && group",
                "if (SVC_BATCHES > 99 && group",
                Stage.Message
            ),
        };

    private static Dictionary<string, FirmwareMutation> Blind() =>
        new()
        {
            ["blind: -32768 kept"] = new(Wide, "saturated[i] = svc_saturate(y[i])", "saturated[i] = y[i]", Stage.Shift),
            ["blind: the conjugate codeword"] = new(Colex, "a->v - b_u", "a->v + b_u", Stage.Message),
            ["blind: the first found wins a tie"] = new(Grouped, "|| message < best->message", "|| 0", Stage.Message),
            ["blind: the last of a tile wins a tie"] = new(Colex, "energy > most", "energy >= most", Stage.Message),
            ["blind: a support past the last message"] = new(
                Colex,
                "count = (unsigned)(SVC_MESSAGES - first_message)",
                "count = (unsigned)(SVC_MESSAGES + 1u - first_message)",
                Stage.Message
            ),
            ["blind: a wide energy without its low part"] = new(
                Wide,
                "<< 12) + low;",
                "<< 12) + 0u * low;",
                Stage.Metric
            ),
            ["blind: a root that misses exact squares"] = new(Colex, "rest >= trial", "rest > trial", Stage.Confidence),
            ["blind: crossed cells from the straight values"] = new(
                Linear,
                "decoder->base.soft + 1, decoder->base.soft,",
                "decoder->base.soft, decoder->base.soft + 1,",
                Stage.Correlation
            ),
        };
}
