/* The decoders: matched -> shift -> soft -> correlation -> message -> confidence.
 * Negative values are never shifted, and no signed operation can overflow. */
#include "svc_codec.h"

#define SAMPLE_LIMIT ((int)((1u << (SVC_SAMPLE_BITS - 1)) - 1u))
#define SOFT_LIMIT ((UINT32_C(1) << (SVC_SOFT_BITS - 1)) - 1u)

/* Correlation is most of the work, so it stays inline and unrolled in a build for size too. */
#if defined(__GNUC__) && __GNUC__ >= 8 && SVC_PARTIAL_SUMS
#define HOT __attribute__((always_inline)) inline
#define UNROLL _Pragma("GCC unroll 8")
#else
#define HOT
#define UNROLL
#endif

static uint32_t magnitude(int32_t value)
{
    return value < 0 ? 0u - (uint32_t)value : (uint32_t)value;
}

static HOT int32_t saturate(int sample)
{
#if SVC_SAMPLE_BITS < 16
    if (sample > SAMPLE_LIMIT)
        return SAMPLE_LIMIT;
#endif
    return sample < -SAMPLE_LIMIT ? -SAMPLE_LIMIT : sample;
}

/* conj(h) * y. With -32768 saturated away, 2 * 32767^2 fits in 32 bits. */
static void stage_matched(int32_t *matched, const int16_t *y, const int16_t *h)
{
    const int32_t *end = matched + SVC_SAMPLES;
    do {
        int32_t yi = saturate(y[0]), yq = saturate(y[1]);
        int32_t hi = saturate(h[0]), hq = saturate(h[1]);
        matched[0] = hi * yi + hq * yq;
        matched[1] = hi * yq - hq * yi;
        y += 2;
        h += 2;
        matched += 2;
    } while (matched != end);
}

/* The least right shift that leaves every magnitude within SOFT_LIMIT. */
static uint8_t stage_shift(const int32_t *matched)
{
    const int32_t *end = matched + SVC_SAMPLES;
    uint32_t magnitudes = 0;
    uint8_t shift = 0;
    do {
        magnitudes |= magnitude(matched[0]) | magnitude(matched[1]);
        matched += 2;
    } while (matched != end);
    for (; magnitudes > SOFT_LIMIT; magnitudes >>= 1)
        shift++;
    return shift;
}

/* floor((matched + half) / 2^shift), saturated. It works on magnitudes, where the floor of a
 * negative value is a ceiling. Returns the sum of the results' magnitudes. */
static uint32_t stage_soft(svc_soft *soft, const int32_t *matched, unsigned shift)
{
    const int32_t *end = matched + SVC_SAMPLES;
    const uint32_t half = SVC_ROUND_NEAREST ? (UINT32_C(1) << shift) >> 1 : 0u;
    const uint32_t ceiling = (UINT32_C(1) << shift) - 1u - half;
    uint32_t total = 0;
    do {
        int32_t value = *matched++;
        uint32_t size = (value < 0 ? ceiling - (uint32_t)value : half + (uint32_t)value) >> shift;
        size -= size >> (SVC_SOFT_BITS - 1); /* it is at most one past the limit */
        *soft++ = (svc_soft)(value < 0 ? -(int32_t)size : (int32_t)size);
        total += size;
    } while (matched != end);
    return total;
}

/* A column's two correlations, each plus BIAS so that it is never negative. */
typedef struct {
    uint32_t u, v;
} correlations;

#if SVC_PARTIAL_SUMS
#if SVC_SOFT_BITS > 8
#error "SVC_PARTIAL_SUMS needs soft values of at most 8 bits."
#endif
#define BIAS UINT32_C(0x8000)

/* For every four chips and every pattern of their signs, u + 65536 v modulo 2^32. The first
 * table carries the bias, so in a whole column's sum neither half borrows from the other. */
static void prepare(svc_decoder *decoder)
{
    const svc_soft *soft = decoder->soft;
    unsigned table;
    for (table = 0; table < (SVC_CHIPS + 3) / 4; table++) {
        uint32_t *sums = decoder->partial[table];
        uint32_t twice[4], sum = table == 0 ? BIAS + (BIAS << 16) : 0u;
        unsigned k;
        UNROLL
        for (k = 0; k < 4; k++) {
            uint32_t both = 0;
            if (k < SVC_CHIPS % 4 || table < SVC_CHIPS / 4) {
                both = (uint32_t)(int32_t)soft[0] + ((uint32_t)(int32_t)soft[1] << 16);
                soft += 2;
            }
            sum += both;
            twice[k] = 2u * both;
        }
        UNROLL
        for (k = 0; k < 4; k++) {
            uint32_t base = sum - (k & 1u ? twice[2] : 0u) - (k & 2u ? twice[3] : 0u);
            sums[4 * k] = base;
            sums[4 * k + 1] = base - twice[0];
            sums[4 * k + 2] = base - twice[1];
            sums[4 * k + 3] = base - twice[1] - twice[0];
        }
    }
}

static HOT correlations stage_correlation(const svc_decoder *decoder, const uint8_t *signs)
{
    correlations result;
    uint32_t sum = 0;
    unsigned i;
    UNROLL
    for (i = 0; i < (SVC_CHIPS + 3) / 4; i++) {
        unsigned byte = SVC_ROM_BYTE(signs + i / 2u);
        sum += decoder->partial[i][i % 2u ? byte >> 4 : byte & 15u];
    }
    result.u = sum & 0xFFFFu;
    result.v = sum >> 16;
    return result;
}
#else
#define BIAS UINT32_C(0x800000)

static correlations stage_correlation(const svc_decoder *decoder, const uint8_t *signs)
{
    correlations result;
    const svc_soft *soft = decoder->soft;
    svc_sum u = 0, v = 0;
    uint8_t byte = 0;
    unsigned chip;
    for (chip = 0; chip < SVC_CHIPS; chip++, soft += 2) {
        byte = (uint8_t)(chip % 8u == 0 ? SVC_ROM_BYTE(signs++) : byte >> 1);
        if (byte & 1u) {
            u = (svc_sum)(u - soft[0]);
            v = (svc_sum)(v - soft[1]);
        } else {
            u = (svc_sum)(u + soft[0]);
            v = (svc_sum)(v + soft[1]);
        }
    }
    result.u = (uint32_t)(int32_t)u + BIAS;
    result.v = (uint32_t)(int32_t)v + BIAS;
    return result;
}
#endif

svc_sum svc_correlation(const svc_decoder *decoder, unsigned column, unsigned rail)
{
    correlations both = stage_correlation(decoder, svc_matrix + (uint32_t)column * SVC_COLUMN_BYTES);
    return (svc_sum)((int32_t)(rail ? both.v : both.u) - (int32_t)BIAS);
}

/* Both ml searches meet messages in rising order and keep the first best: the lowest wins a tie. */
#if SVC_GROUPED
static void search_ml(const svc_decoder *decoder, svc_decision *decision)
{
    const uint8_t *signs = svc_matrix;
    uint32_t first, best = 0;
    for (first = 0; first < SVC_MESSAGES; first += UINT32_C(1) << (SVC_I_BITS + SVC_Q_BITS)) {
        uint32_t best_u = 0, best_v = 0;
        unsigned k, i = 0, q = 0;
        for (k = 0; k < 1u << SVC_I_BITS; k++, signs += SVC_COLUMN_BYTES) {
            uint32_t u = stage_correlation(decoder, signs).u;
            if (u > best_u) {
                best_u = u;
                i = k;
            }
        }
        for (k = 0; k < 1u << SVC_Q_BITS; k++, signs += SVC_COLUMN_BYTES) {
            uint32_t v = stage_correlation(decoder, signs).v;
            if (v > best_v) {
                best_v = v;
                q = k;
            }
        }
        if (best_u + best_v > best) {
            best = best_u + best_v;
            decision->message = (uint16_t)(first + (i << SVC_Q_BITS) + q);
        }
    }
    decision->metric = (int32_t)best - (int32_t)(2u * BIAS);
}
#else
#define LAST_B (SVC_USED_COLUMNS - 1u)
#define LAST_PARTNERS ((unsigned)(SVC_MESSAGES - pairs(LAST_B)))

static HOT uint32_t pairs(unsigned n)
{
    return (uint32_t)n * (n - 1u) / 2u;
}

static void search_ml(const svc_decoder *decoder, svc_decision *decision)
{
    const uint8_t *signs = svc_matrix;
    uint32_t best = 0, best_u = 0, last_u = 0;
    unsigned b, a = 0, last_a = 0;
    /* best_u is the largest u before column b. At b = 0 there is none, and v alone could
     * beat a real metric, so that one is skipped. */
    for (b = 0;; b++, signs += SVC_COLUMN_BYTES) {
        correlations column = stage_correlation(decoder, signs);
        if (b == LAST_B) {
            best_u = last_u;
            a = last_a;
        }
        if (best_u + column.v > best && b != 0) {
            best = best_u + column.v;
            decision->message = (uint16_t)(pairs(b) + a);
        }
        if (b == LAST_B)
            break;
        if (column.u > best_u) {
            best_u = column.u;
            a = b;
            /* The last column runs out of messages, and pairs with the first few only. */
            if (b < LAST_PARTNERS) {
                last_u = best_u;
                last_a = a;
            }
        }
    }
    decision->metric = (int32_t)best - (int32_t)(2u * BIAS);
}
#endif

/* The entries of largest magnitude, in falling order. The one offered first wins a tie. */
typedef struct {
    svc_sum value[SVC_MMP_BREADTH];
    uint16_t id[SVC_MMP_BREADTH];
    unsigned count;
} shortlist;

static void offer(shortlist *list, unsigned id, svc_sum value)
{
    unsigned place = list->count;
    if (list->count < SVC_MMP_BREADTH)
        list->count++;
    for (; place > 0 && magnitude((int32_t)value) > magnitude((int32_t)list->value[place - 1]); place--) {
        if (place < SVC_MMP_BREADTH) {
            list->value[place] = list->value[place - 1];
            list->id[place] = list->id[place - 1];
        }
    }
    if (place < SVC_MMP_BREADTH) {
        list->value[place] = value;
        list->id[place] = (uint16_t)id;
    }
}

/* The n-th column that drives I, with its k-th partner on Q. Returns their message, or at
 * least SVC_MESSAGES where there is no such pair. */
static uint32_t nth_support(unsigned n, unsigned k, svc_support *support)
{
#if SVC_GROUPED
    unsigned first = (n >> SVC_I_BITS) * SVC_GROUP_COLUMNS;
    support->a = (uint16_t)(first + (n & ((1u << SVC_I_BITS) - 1u)));
    support->b = (uint16_t)(first + (1u << SVC_I_BITS) + k);
    return k < 1u << SVC_Q_BITS ? ((uint32_t)n << SVC_Q_BITS) + k : SVC_MESSAGES;
#else
    support->a = (uint16_t)n;
    support->b = (uint16_t)(n + 1u + k);
    return pairs(n + 1u + k) + n;
#endif
}

static void search_mmp(const svc_decoder *decoder, svc_decision *decision)
{
    shortlist parents, children;
    svc_support support;
    unsigned n, k;
    parents.count = 0;
    for (n = 0; nth_support(n, 0, &support) < SVC_MESSAGES; n++)
        offer(&parents, n, svc_correlation(decoder, support.a, 0));

    decision->metric = INT32_MIN;
    decision->message = 0;
    for (n = 0; n < parents.count; n++) {
        uint32_t message;
        children.count = 0;
        for (k = 0; (message = nth_support(parents.id[n], k, &support)) < SVC_MESSAGES; k++)
            offer(&children, (unsigned)message, svc_correlation(decoder, support.b, 1));
        for (k = 0; k < children.count; k++) {
            int32_t metric = (int32_t)parents.value[n] + (int32_t)children.value[k];
            if (metric > decision->metric || (metric == decision->metric && children.id[k] < decision->message)) {
                decision->metric = metric;
                decision->message = children.id[k];
            }
        }
    }
}

/* min(255, floor(256 metric / total)) by long division, as small cores have no divider. */
static void stage_confidence(svc_decision *decision, uint32_t total)
{
    unsigned bit, quotient = 0;
    if (decision->metric > 0) {
        uint32_t rest = (uint32_t)decision->metric;
        for (bit = 128; bit != 0; bit >>= 1) {
            rest <<= 1;
            if (rest >= total) {
                rest -= total;
                quotient |= bit;
            }
        }
    }
    decision->confidence = (uint8_t)quotient;
    decision->erased = (uint8_t)(quotient + 1u <= SVC_ERASURE_THRESHOLD); /* "< 0" would draw a warning */
}

static uint32_t front_end(svc_decoder *decoder, const int16_t *y, const int16_t *h)
{
    uint32_t total;
    stage_matched(decoder->matched, y, h);
    decoder->shift = stage_shift(decoder->matched);
    total = stage_soft(decoder->soft, decoder->matched, decoder->shift);
#if SVC_PARTIAL_SUMS
    prepare(decoder);
#endif
    return total;
}

void svc_decode_ml(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision)
{
    uint32_t total = front_end(decoder, y, h);
    search_ml(decoder, decision);
    stage_confidence(decision, total);
}

void svc_decode_mmp(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision)
{
    uint32_t total = front_end(decoder, y, h);
    search_mmp(decoder, decision);
    stage_confidence(decision, total);
}
