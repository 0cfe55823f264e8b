/* The blind decoder's correlation stage, search and metric. Private to svc_decode.c, which includes the coherent
 * decoders' correlation stage first.
 *
 * A message's energy is not a sum of one term per column, so every message is tried. A "tile" caches the correlations
 * of up to SVC_TILE I columns, and each Q column is then tried against the whole tile. */
#ifndef SVC_BLIND_H
#define SVC_BLIND_H

#include "svc_stages.h"

#if SVC_SHORT_SUMS
typedef uint32_t svc_energy;
#define SVC_ENERGY_BITS 32

/* a * b. Correct only when the two factors have the same sign. */
static SVC_INLINE svc_energy svc_times(int32_t a, int32_t b)
{
    return (uint32_t)a * (uint32_t)b;
}
#else
typedef uint64_t svc_energy;
#define SVC_ENERGY_BITS 48

/* |a * b| for magnitudes below 2^24. It multiplies 12-bit halves, because a 64-bit product would need the compiler's
 * runtime library. */
static SVC_INLINE svc_energy svc_times(int32_t a, int32_t b)
{
    const uint32_t a_high = svc_magnitude(a) >> 12, a_low = svc_magnitude(a) & 0xFFFu;
    const uint32_t b_high = svc_magnitude(b) >> 12, b_low = svc_magnitude(b) & 0xFFFu;
    const uint32_t high = a_high * b_high, middle = a_high * b_low + a_low * b_high, low = a_low * b_low;
    return ((svc_energy)high << 24) + ((svc_energy)middle << 12) + low;
}
#endif

/* The square root, rounded down, computed one bit at a time. */
static uint32_t svc_square_root(svc_energy rest)
{
    svc_energy bit, root = 0;
    for (bit = (svc_energy)1 << (SVC_ENERGY_BITS - 2); bit != 0; bit >>= 2) {
        const svc_energy trial = root + bit;
        root >>= 1;
        if (rest >= trial) {
            rest -= trial;
            root += bit;
        }
    }
    return (uint32_t)root;
}

/* Saturates the received samples, which gives the matched filter's output for h = 1. */
static void svc_stage_saturated(int32_t *saturated, const int16_t *y)
{
    unsigned i;
    for (i = 0; i < SVC_SAMPLES; i++)
        saturated[i] = svc_saturate(y[i]);
}

/* The Cauchy-Schwarz bound on the metric: sqrt(SVC_SAMPLES * sum of soft^2), rounded down. */
static uint32_t svc_blind_total(const svc_soft *soft)
{
    svc_energy power = 0;
    unsigned i;
    for (i = 0; i < SVC_SAMPLES; i++) {
        const int32_t size = (int32_t)svc_magnitude(soft[i]);
        power += svc_times(size, size * (int32_t)SVC_SAMPLES);
    }
    return svc_square_root(power);
}

#if SVC_WALSH
/* Computes both rails of a batch's correlations. The crossed cells correlate the I columns with the Q soft values, and
 * the Q columns with the I soft values. */
static void svc_hold_batch(svc_blind_decoder *decoder, unsigned batch)
{
    svc_stage_correlation(&decoder->base, batch);
    svc_correlate_batch(decoder->crossed, decoder->base.soft + 1, decoder->base.soft, batch);
}

static SVC_INLINE void svc_fetch(const svc_blind_decoder *decoder, unsigned word, unsigned rail, svc_phasor *column)
{
    const svc_sum straight = svc_held(decoder->base.cells, word, rail);
    const svc_sum crossed = svc_held(decoder->crossed, word, rail);
    column->u = rail ? crossed : straight;
    column->v = rail ? straight : crossed;
}

/* Fetches u and v of the column at an index among a group's I columns (rail 0) or Q columns (rail 1). */
static SVC_INLINE void svc_fetch_in_group(const svc_blind_decoder *decoder, unsigned group, unsigned rail,
                                          unsigned index, svc_phasor *column)
{
    svc_fetch(decoder, (group << SVC_INDEX_BITS(rail)) + index, rail, column);
}

svc_sum svc_blind_correlation_at(svc_blind_decoder *decoder, unsigned index)
{
    const unsigned column = index / 2u, batch = svc_group_of(column) >> SVC_BATCH_BITS;
    svc_phasor both;
    if (batch != decoder->base.batch)
        svc_hold_batch(decoder, batch);
    svc_fetch(decoder, svc_word_of(column), svc_rail_of(column), &both);
    return index % 2u ? both.v : both.u;
}
#else
static SVC_OWN_REGISTERS void svc_fetch(const svc_blind_decoder *decoder, unsigned number, svc_phasor *column)
{
    svc_both_rails both;
    svc_stage_correlation(&decoder->base, (svc_offset)number * SVC_COLUMN_BYTES, &both);
    column->u = (svc_sum)((int32_t)both.u - (int32_t)SVC_BIAS);
    column->v = (svc_sum)((int32_t)both.v - (int32_t)SVC_BIAS);
}

#if SVC_GROUPED
static SVC_INLINE void svc_fetch_in_group(const svc_blind_decoder *decoder, unsigned group, unsigned rail,
                                          unsigned index, svc_phasor *column)
{
    svc_fetch(decoder, group * SVC_GROUP_COLUMNS + rail * SVC_I_COLUMNS + index, column);
}
#endif

svc_sum svc_blind_correlation_at(svc_blind_decoder *decoder, unsigned index)
{
    svc_phasor both;
    svc_fetch(decoder, index / 2u, &both);
    return index % 2u ? both.v : both.u;
}
#endif

/* The best message so far. */
typedef struct {
    svc_energy energy;
    unsigned message;
} svc_champion;

/* The increase in the message from one column of the tile to the next. */
#define SVC_TILE_STEP (SVC_GROUPED ? SVC_Q_COLUMNS : 1u)

/* Returns the tile column in [a, end) that has the maximum energy with column b, and stores that energy in result. The
 * first column wins a tie. */
static SVC_OWN_REGISTERS const svc_phasor *svc_best_partner(const svc_phasor *a, const svc_phasor *end,
                                                            const svc_phasor *b, svc_energy *result)
{
    const int32_t b_u = (int32_t)b->u, b_v = (int32_t)b->v;
    const svc_phasor *partner = a;
    svc_energy most = 0;
    do {
        const int32_t real = (int32_t)a->u + b_v, imaginary = (int32_t)a->v - b_u;
        const svc_energy energy = svc_times(real, real) + svc_times(imaginary, imaginary);
        if (energy > most) {
            most = energy;
            partner = a;
        }
        SVC_COMPUTE_NOW(partner);
    } while (++a != end);
    *result = most;
    return partner;
}

/* Tries the tile's first count columns with column b. Messages are not visited in order, so a tie compares the message
 * numbers. */
static SVC_INLINE void svc_try_tile(const svc_phasor *tile, unsigned count, const svc_phasor *b,
                                    unsigned first_message, svc_champion *best)
{
    svc_energy energy;
    const svc_phasor *partner = svc_best_partner(tile, tile + count, b, &energy);
    if (energy >= best->energy) {
        const unsigned message = first_message + (unsigned)(partner - tile) * SVC_TILE_STEP;
        if (energy > best->energy || message < best->message) {
            best->energy = energy;
            best->message = message;
        }
    }
}

#if SVC_GROUPED
static void svc_try_group(svc_blind_decoder *decoder, unsigned group, svc_champion *best)
{
    unsigned first, k;
    for (first = 0; first < SVC_I_COLUMNS; first += SVC_TILE) {
        const unsigned first_message = ((group << SVC_I_BITS) + first) << SVC_Q_BITS;
        for (k = 0; k < SVC_TILE; k++)
            svc_fetch_in_group(decoder, group, 0, first + k, decoder->tile + k);
        for (k = 0; k < SVC_Q_COLUMNS; k++) {
            svc_phasor b;
            svc_fetch_in_group(decoder, group, 1, k, &b);
            svc_try_tile(decoder->tile, SVC_TILE, &b, first_message + k, best);
        }
    }
}

static void svc_try_all(svc_blind_decoder *decoder, svc_champion *best)
{
    unsigned batch, k;
    for (batch = 0; batch < 1u << (SVC_GROUP_BITS - SVC_BATCH_BITS); batch++) {
#if SVC_WALSH
        svc_hold_batch(decoder, batch);
#endif
        for (k = 0; k < 1u << SVC_BATCH_BITS; k++)
            svc_try_group(decoder, (batch << SVC_BATCH_BITS) + k, best);
    }
}
#else
/* Tries column b with each tile column that comes before b and forms a valid message with b. */
static SVC_OWN_REGISTERS void svc_try_column(const svc_blind_decoder *decoder, unsigned first, unsigned b,
                                             svc_champion *best)
{
    const uint32_t first_message = svc_pairs(b) + first;
    unsigned count = b - first < SVC_TILE ? b - first : SVC_TILE;
    svc_phasor column;
    if (first_message >= SVC_MESSAGES)
        return;
    if (first_message + count > SVC_MESSAGES)
        count = (unsigned)(SVC_MESSAGES - first_message);
    svc_fetch(decoder, b, &column);
    svc_try_tile(decoder->tile, count, &column, (unsigned)first_message, best);
}

static void svc_try_all(svc_blind_decoder *decoder, svc_champion *best)
{
    unsigned first, a, b;
    for (first = 0; first + 1u < SVC_USED_COLUMNS; first += SVC_TILE) {
        const unsigned end = first + SVC_TILE < SVC_USED_COLUMNS ? first + SVC_TILE : SVC_USED_COLUMNS;
        for (a = first; a != end; a++)
            svc_fetch(decoder, a, decoder->tile + (a - first));
        for (b = first + 1u; b < SVC_USED_COLUMNS; b++)
            svc_try_column(decoder, first, b, best);
    }
}
#endif

static void svc_search_blind(svc_blind_decoder *decoder, svc_decision *decision)
{
    svc_champion best;
    best.energy = 0;
    best.message = 0;
    svc_try_all(decoder, &best);
    decision->message = (uint16_t)best.message;
    decision->metric = (int32_t)svc_square_root(best.energy);
}

#endif
