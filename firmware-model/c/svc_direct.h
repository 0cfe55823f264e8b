/* The correlation stage and the ml search for any matrix, a column at a time. Private to svc_decode.c. */
#ifndef SVC_DIRECT_H
#define SVC_DIRECT_H

#include "svc_private.h"

/* A column's two correlations, each plus SVC_BIAS so that it is never negative. */
typedef struct {
    uint32_t u, v;
} svc_both_rails;

#if SVC_PARTIAL_SUMS
#if !SVC_SHORT_SUMS
#error "SVC_PARTIAL_SUMS needs correlations that fit 16 bits."
#endif
#define SVC_BIAS UINT32_C(0x8000)
#define SVC_SUM_TABLES ((SVC_CHIPS + 3) / 4)

/* Fills a table of partial sums: for up to four chips and every pattern of their signs, start + u + 65536 v modulo
 * 2^32. */
static SVC_INLINE void svc_sum_patterns(uint32_t *sums, const svc_soft *soft, unsigned chips, uint32_t start)
{
    const unsigned patterns = 1u << chips;
    uint32_t twice[4];
    unsigned k;
    twice[0] = twice[1] = twice[2] = twice[3] = 0; /* an initialiser may call memset */
    SVC_UNROLL
    for (k = 0; k < chips; k++) {
        uint32_t both = (uint32_t)(int32_t)soft[2u * k] + ((uint32_t)(int32_t)soft[2u * k + 1u] << 16);
        start += both;
        twice[k] = 2u * both;
    }
    SVC_UNROLL
    for (k = 0; k < patterns; k += 2) {
        uint32_t sum = start - (k & 2u ? twice[1] : 0u) - (k & 4u ? twice[2] : 0u) - (k & 8u ? twice[3] : 0u);
        SVC_COMPUTE_NOW(sum);
        sums[k] = sum;
        sums[k + 1u] = sum - twice[0];
    }
}

/* Fills all the tables of partial sums. The last table includes the bias, so in a whole column's sum neither 16-bit
 * half borrows from the other. */
static SVC_OWN_REGISTERS void svc_prepare(svc_decoder *decoder)
{
    const uint32_t bias = SVC_BIAS + (SVC_BIAS << 16);
    unsigned table;
    for (table = 0; table + 1u < SVC_SUM_TABLES; table++)
        svc_sum_patterns(decoder->partial[table], decoder->soft + 8u * table, 4, 0);
    svc_sum_patterns(decoder->partial[table], decoder->soft + 8u * table, SVC_CHIPS - 4u * table, bias);
}

static SVC_INLINE void svc_stage_correlation(const svc_decoder *decoder, svc_offset signs, svc_both_rails *result)
{
    const char *table = (const char *)decoder->partial;
    uint32_t byte = 0, sum = 0;
    unsigned i;
    SVC_UNROLL
    for (i = 0; i < SVC_SUM_TABLES; i++) {
        /* partial[i][nibble], with the nibble scaled to a byte offset as it is extracted. */
        uint32_t offset;
        if (i % 2u == 0)
            byte = SVC_ROM_BYTE(svc_matrix + signs + i / 2u);
        offset = i % 2u ? byte >> 2 : byte << 2;
        if (i % 2u || i + 1u < SVC_SUM_TABLES) /* the bits above the last chip are zero, and need no mask */
            offset &= 0x3Cu;
        sum += *(const uint32_t *)(const void *)(table + offset);
        SVC_COMPUTE_NOW(sum);
        if (i + 1u < SVC_SUM_TABLES) {
            table += sizeof decoder->partial[0];
            SVC_COMPUTE_NOW(table);
        }
    }
    result->u = sum & 0xFFFFu;
    result->v = sum >> 16;
}
#else
#define SVC_BIAS UINT32_C(0x800000)

#if SVC_SHORT_SUMS
typedef int_fast16_t svc_accumulator;
#else
typedef int32_t svc_accumulator;
#endif

static void svc_prepare(const svc_decoder *decoder)
{
    (void)decoder;
}

/* Adds the soft values of up to 8 chips to the I and Q sums, with the signs from one byte of a column. */
static SVC_INLINE void svc_add_chips(svc_accumulator *sums, const svc_soft *soft, uint_fast8_t signs, int_fast8_t chips)
{
    do {
        if (signs & 1u) {
            sums[0] = (svc_accumulator)(sums[0] - soft[0]);
            sums[1] = (svc_accumulator)(sums[1] - soft[1]);
        } else {
            sums[0] = (svc_accumulator)(sums[0] + soft[0]);
            sums[1] = (svc_accumulator)(sums[1] + soft[1]);
        }
        signs >>= 1;
        soft += 2;
    } while (--chips != 0);
}

static SVC_INLINE void svc_stage_correlation(const svc_decoder *decoder, svc_offset signs, svc_both_rails *result)
{
    const svc_soft *soft = decoder->soft, *last = soft + 16u * (SVC_COLUMN_BYTES - 1u);
    svc_accumulator sums[2];
    sums[0] = sums[1] = 0;
    for (; soft != last; soft += 16, signs++)
        svc_add_chips(sums, soft, SVC_ROM_BYTE(svc_matrix + signs), 8);
    svc_add_chips(sums, soft, SVC_ROM_BYTE(svc_matrix + signs), SVC_LAST_BYTE_CHIPS);
    result->u = (uint32_t)(int32_t)sums[0] + SVC_BIAS;
    result->v = (uint32_t)(int32_t)sums[1] + SVC_BIAS;
}
#endif

SVC_OWN_REGISTERS svc_sum svc_correlation(const svc_decoder *decoder, unsigned column, unsigned rail)
{
    svc_both_rails both;
    svc_stage_correlation(decoder, (svc_offset)column * SVC_COLUMN_BYTES, &both);
    return (svc_sum)((int32_t)(rail ? both.v : both.u) - (int32_t)SVC_BIAS);
}

svc_sum svc_correlation_at(svc_decoder *decoder, unsigned index)
{
#if SVC_GROUPED
    return svc_correlation(decoder, index, svc_rail_of(index));
#else
    return svc_correlation(decoder, index / 2u, index % 2u);
#endif
}

/* Both searches visit messages in ascending order and keep the first best, so the lowest message wins a tie. */
#if SVC_GROUPED
/* The maximum correlation among a group's columns on one rail, and the index of the column that has it. */
typedef struct {
    uint32_t value;
    unsigned place;
} svc_leader;

static SVC_INLINE void svc_find_leader(const svc_decoder *decoder, svc_offset signs, svc_leader *best, unsigned rail)
{
    const unsigned columns = SVC_I_COLUMNS + rail * (SVC_Q_COLUMNS - SVC_I_COLUMNS);
    unsigned k;
    best->value = 0;
    for (k = 0; k != columns; k++, signs += SVC_COLUMN_BYTES) {
        svc_both_rails column;
        uint32_t value;
        svc_stage_correlation(decoder, signs, &column);
        value = rail ? column.v : column.u;
        if (value > best->value) {
            best->value = value;
            best->place = k;
        }
    }
}

static SVC_OWN_REGISTERS void svc_find_i(const svc_decoder *decoder, svc_offset signs, svc_leader *best)
{
    svc_find_leader(decoder, signs, best, 0);
}

static SVC_OWN_REGISTERS void svc_find_q(const svc_decoder *decoder, svc_offset signs, svc_leader *best)
{
    svc_find_leader(decoder, signs, best, 1);
}

static void svc_search_ml(const svc_decoder *decoder, svc_decision *decision)
{
    svc_offset signs = 0;
    uint32_t first, best = 0;
    svc_leader i, q;
    i.place = q.place = 0;
    for (first = 0; first < SVC_MESSAGES; first += (uint32_t)SVC_I_COLUMNS * SVC_Q_COLUMNS) {
        svc_find_i(decoder, signs, &i);
        signs += (svc_offset)SVC_I_COLUMNS * SVC_COLUMN_BYTES;
        svc_find_q(decoder, signs, &q);
        signs += (svc_offset)SVC_Q_COLUMNS * SVC_COLUMN_BYTES;
        if (i.value + q.value > best) {
            best = i.value + q.value;
            decision->message = (uint16_t)(first + (i.place << SVC_Q_BITS) + q.place);
        }
    }
    decision->metric = (int32_t)best - (int32_t)(2u * SVC_BIAS);
}
#else
#define SVC_LAST_B (SVC_USED_COLUMNS - 1u)
#define SVC_LAST_PARTNERS ((unsigned)(SVC_MESSAGES - svc_pairs(SVC_LAST_B)))

/* The state of the colex search. u is the maximum u so far, and a is its column. The best pair so far is best_a and
 * best_b, and its metric is u + v_to_beat. */
typedef struct {
    int32_t u, v_to_beat;
    unsigned a, best_a, best_b;
} svc_scan_state;

static SVC_OWN_REGISTERS void svc_scan(const svc_decoder *decoder, svc_scan_state *state, unsigned b, unsigned end)
{
    for (; b != end; b++) {
        svc_both_rails column;
        svc_stage_correlation(decoder, (svc_offset)b * SVC_COLUMN_BYTES, &column);
        if ((int32_t)column.v > state->v_to_beat) {
            state->v_to_beat = (int32_t)column.v;
            state->best_a = state->a;
            state->best_b = b;
        }
        if ((int32_t)column.u > state->u) {
            state->v_to_beat -= (int32_t)column.u - state->u;
            state->u = (int32_t)column.u;
            state->a = b;
        }
    }
}

static void svc_search_ml(const svc_decoder *decoder, svc_decision *decision)
{
    svc_scan_state state;
    int32_t last_u;
    unsigned last_a;
    state.u = (int32_t)svc_correlation(decoder, 0, 0) + (int32_t)SVC_BIAS;
    state.v_to_beat = 0;
    state.a = state.best_a = state.best_b = 0;

    /* The messages may run out in the last column, which pairs with only the first SVC_LAST_PARTNERS columns. */
    svc_scan(decoder, &state, 1, SVC_LAST_PARTNERS);
    last_u = state.u;
    last_a = state.a;
    svc_scan(decoder, &state, SVC_LAST_PARTNERS, SVC_LAST_B);
    state.v_to_beat += state.u - last_u;
    state.u = last_u;
    state.a = last_a;
    svc_scan(decoder, &state, SVC_LAST_B, SVC_LAST_B + 1u);

    decision->message = (uint16_t)(svc_pairs(state.best_b) + state.best_a);
    decision->metric = state.u + state.v_to_beat - (int32_t)(2u * SVC_BIAS);
}
#endif

#endif
