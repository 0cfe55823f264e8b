/* An ML decoder for the 5G NR (32, 11) block code of TS 38.212, tuned as much as the SVC decoder, to compare the two.
 *
 * It replaces svc_decode.c in a firmware folder for 11 bits. It reuses that folder's matched, shift, soft and
 * confidence stages, and its Walsh transform passes. benchmarks/nr_walsh.sh measures it.
 *
 * The code is a first-order Reed-Muller code under 32 masks. So for each mask, a transform of 32 cells gives the
 * correlations of 32 codewords, and their negatives give the correlations of 32 more. A cell has two 16-bit lanes, for
 * two masks. The masks come in Gray order, so that each mask differs from the previous mask by one basis word. */
#include "svc_stages.h"
#include "svc_transform.h"

#if SVC_BITS != 11 || SVC_LANES != 2 || !SVC_WALSH || 2 * SVC_SUM_LIMIT > 32767
#error "This needs the tables of a linear codebook for 11 bits, a 32-bit core, and metrics that fit 15 bits."
#endif

#define CODED_BITS 32u
#define MASK_PAIRS 16u
#define ONES UINT32_C(0x00010001)
#define TOPS UINT32_C(0x80008000)

/* The standard's 11 basis words take 44 bytes. These tables hold the same words, arranged for speed. cell_of gives each
 * coded bit's cell, which is that bit's values in words 1 to 5. masks holds words 6 to 10, with their bits in cell
 * order. */
static const uint8_t cell_of[CODED_BITS] = {
    1, 3, 4, 6, 7, 9, 10, 12, 13, 14, 18, 19, 20, 21, 24, 25,
    27, 28, 29, 16, 2, 5, 8, 11, 15, 17, 22, 23, 26, 30, 31, 0
};
static const uint32_t masks[5] = { 0xEE0FC614u, 0xE3B6B380u, 0xD4D89F50u, 0x8AF4EC38u, 0x833E7FFEu };

/* Sums the soft values of each coded bit's repetitions into its cell. The high lane is also multiplied by the signs of
 * masks[4]. */
static SVC_OWN_REGISTERS void gather(uint32_t *input, const svc_soft *soft)
{
    unsigned i;
    SVC_UNROLL_FAR
    for (i = 0; i < CODED_BITS; i++) {
        uint32_t sum = 0;
        unsigned k;
        SVC_UNROLL
        for (k = i; k < SVC_SAMPLES; k += CODED_BITS)
            sum += (uint32_t)soft[k];
        input[cell_of[i]] = masks[4] >> cell_of[i] & 1u ? sum - (sum << 16) : sum + (sum << 16);
        SVC_STORE_NOW();
    }
}

/* Negates the cells that a mask selects. Unrolled over a constant mask, it touches only the cells that change. */
static SVC_INLINE void negate(uint32_t *input, uint32_t mask)
{
    unsigned k;
    SVC_UNROLL_FAR
    for (k = 0; k < CODED_BITS; k++) {
        if (mask >> k & 1u)
            input[k] = 0u - input[k];
        SVC_STORE_NOW();
    }
}

/* Does four of the transform's five steps, and adds the bias TOPS. The search does the last step. */
static SVC_OWN_REGISTERS void transform(uint32_t *cells, const uint32_t *input)
{
    unsigned k;
    SVC_UNROLL
    for (k = 0; k < CODED_BITS; k += 4) {
        const uint32_t bias = k % 16u == 0 ? TOPS : 0u;
        uint32_t four[4];
        svc_load_transformed(four, input + k, 1);
        cells[k] = four[0] + bias;
        cells[k + 1u] = four[1] + bias;
        cells[k + 2u] = four[2] + bias;
        cells[k + 3u] = four[3] + bias;
        SVC_STORE_NOW();
    }
    SVC_UNROLL
    for (k = 0; k < 8u; k++)
        svc_transform_4(cells + k % 4u + 16u * (k / 4u), 4);
}

/* max(value, 0) in each lane. The argument is the value plus the bias TOPS. */
static SVC_INLINE uint32_t positive_part(uint32_t biased, uint32_t tops)
{
    return biased & (tops - (biased >> 15 & ONES));
}

/* The maximum metric in each lane. The last step's best result, among a + b, a - b and their negatives, is |a| +
 * |b|. */
static SVC_OWN_REGISTERS uint32_t largest_metrics(const uint32_t *cells)
{
    /* Below, size is |a| + |b| minus 2 TOPS, and largest is the maximum so far minus 3 TOPS. */
    uint32_t tops = TOPS, largest = 0u - 3u * TOPS;
    unsigned k;
    SVC_COMPUTE_NOW(tops);
    SVC_COMPUTE_NOW(largest);
    SVC_UNROLL_FAR
    for (k = 0; k < CODED_BITS / 2u; k++) {
        uint32_t a = cells[k], b = cells[k + CODED_BITS / 2u], positive = positive_part(a, tops), size;
        SVC_COMPUTE_NOW(positive);
        size = 2u * (positive + positive_part(b, tops)) - a - b;
        SVC_COMPUTE_NOW(size);
        largest += positive_part(size - largest, tops);
        SVC_COMPUTE_NOW(largest);
    }
    return largest + 3u * TOPS;
}

static SVC_INLINE int32_t lane_of(uint32_t cell, unsigned lane)
{
    return (int32_t)(cell >> 16u * lane & 0xFFFFu) - 0x8000;
}

/* The message's low six bits, from the cells of the mask that won. */
static SVC_OWN_REGISTERS unsigned best_under_mask(const uint32_t *cells, unsigned lane, int32_t metric)
{
    unsigned k, best = 0;
    for (k = 0; k < CODED_BITS / 2u; k++) {
        int32_t a = lane_of(cells[k], lane), b = lane_of(cells[k + CODED_BITS / 2u], lane);
        if ((int32_t)(svc_magnitude(a) + svc_magnitude(b)) == metric)
            best = (unsigned)((a < 0) != (b < 0)) << 5 | k << 1 | (a < 0);
    }
    return best;
}

typedef struct {
    uint32_t *cells, *kept; /* kept has the cells of the best mask so far */
    uint32_t metric;
    unsigned mask;
} search;

static SVC_OWN_REGISTERS void try_masks(search *best, const uint32_t *input, unsigned mask)
{
    uint32_t *cells = best->cells, both, low, high;
    transform(cells, input);
    both = largest_metrics(cells);
    low = both & 0xFFFFu;
    high = both >> 16;
    if (high > low) {
        low = high;
        mask += MASK_PAIRS;
    }
    if (low >= best->metric) {
        best->cells = best->kept;
        best->kept = cells;
        best->metric = low;
        best->mask = mask;
    }
}

/* Four masks in Gray order. The walk ends at mask ^ 2. */
static SVC_OWN_REGISTERS void try_four(search *best, uint32_t *input, unsigned mask)
{
    try_masks(best, input, mask);
    negate(input, masks[0]);
    try_masks(best, input, mask ^ 1u);
    negate(input, masks[1]);
    try_masks(best, input, mask ^ 3u);
    negate(input, masks[0]);
    try_masks(best, input, mask ^ 2u);
}

void svc_decode_ml(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision)
{
    uint32_t *input = decoder->cells, total;
    search best;
    unsigned low_bits;
    best.cells = input + CODED_BITS;
    best.kept = input + 2u * CODED_BITS;
    best.metric = best.mask = 0;
    svc_stage_matched(decoder->matched, y, h);
    total = svc_stage_soft(decoder->soft, decoder->matched, svc_stage_shift(decoder->matched));
    gather(input, decoder->soft);

    try_four(&best, input, 0);
    negate(input, masks[2]);
    try_four(&best, input, 6);
    negate(input, masks[3]);
    try_four(&best, input, 12);
    negate(input, masks[2]);
    try_four(&best, input, 10);

    low_bits = best_under_mask(best.kept, best.mask / MASK_PAIRS, (int32_t)best.metric);
    decision->message = (uint16_t)(best.mask << 6 | low_bits);
    decision->metric = (int32_t)best.metric;
    svc_stage_confidence(decision, total);
}
