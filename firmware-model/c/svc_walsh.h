/* The correlation stage and the ml search for a linear matrix. Each soft value is added into the cell numbered by its
 * check (its parity mask: see svc_private.h). A Walsh transform of a rail's cells then gives the correlations of a
 * whole batch of groups.
 *
 * From its top bit down, a column's word holds the batch, the lane and the cell. Private to svc_decode.c. */
#ifndef SVC_WALSH_H
#define SVC_WALSH_H

#include "svc_transform.h"

#define SVC_BATCHES (1u << (SVC_GROUP_BITS - SVC_BATCH_BITS))
#define SVC_LANE_GROUP_BITS (SVC_BATCH_BITS - ((int)SVC_LANES - 1))
#define SVC_LANE_GROUPS (1u << SVC_LANE_GROUP_BITS)
#define SVC_CELL_BITS(rail) (SVC_LANE_GROUP_BITS + SVC_INDEX_BITS(rail))
#define SVC_CELLS(rail) (1u << SVC_CELL_BITS(rail))
#define SVC_BATCH_SHIFT(rail) (SVC_BATCH_BITS + SVC_INDEX_BITS(rail))

/* After the transform, a lane holds a correlation plus SVC_BIAS, so it is never negative. */
#if SVC_SHORT_SUMS
#define SVC_BIAS UINT32_C(0x8000)
#else
#define SVC_BIAS UINT32_C(0x800000)
#endif
#define SVC_EACH_LANE (SVC_LANES == 2 ? UINT32_C(0x10001) : 1u)

static SVC_INLINE svc_cell svc_lane(svc_cell cell, unsigned lane)
{
#if SVC_LANES == 2
    return lane ? cell >> 16 : cell & 0xFFFFu;
#else
    (void)lane;
    return cell;
#endif
}

static SVC_INLINE svc_cell svc_negated_if(unsigned condition, svc_cell value)
{
    if (condition)
        value = (svc_cell)(0u - value);
    SVC_COMPUTE_NOW(value);
    return value;
}

/* The bits of a check (bytes low and high), from the given bit up to the top of that bit's byte, shifted down to bit
 * 0. */
static SVC_INLINE unsigned svc_from_bit(unsigned low, unsigned high, int bit)
{
    return (bit < 8 ? low : high) >> (bit & 7);
}

/* Whether a sample is negative in the first column of a batch. */
static SVC_INLINE unsigned svc_starts_negative(unsigned low, unsigned high, unsigned batch, unsigned rail)
{
    const int bits = SVC_GROUP_BITS - SVC_BATCH_BITS + 1; /* the batch's bits, and the sign bit above them */
    const int lowest = SVC_BATCH_SHIFT(rail);
    const int is_in_one_byte = (lowest & 7) + bits <= 8;
    unsigned flips = is_in_one_byte ? svc_from_bit(low, high, lowest) : (low | high << 8) >> lowest;
    if (SVC_BATCHES == 1)
        return flips;
    flips &= SVC_BATCHES + batch;
    if (bits > 8)
        flips ^= flips >> 8;
    if (bits > 4)
        flips ^= flips >> 4;
    if (bits > 2)
        flips ^= flips >> 2;
    return (flips ^ flips >> 1) & 1u;
}

static SVC_INLINE void svc_clear(svc_cell *cells, unsigned count)
{
    /* Without volatile, a compiler may call memset. */
    volatile svc_cell *cell = cells;
    const unsigned run = (count & (0u - count)) < 32u ? count & (0u - count) : 32u;
    do {
        unsigned k;
        SVC_UNROLL_FAR
        for (k = 0; k < run; k++) /* cppcheck-suppress knownConditionTrueFalse ; run is at least 1 */
            cell[k] = 0;
        cell += run;
    } while (cell != cells + count);
}

static SVC_INLINE void svc_add_to(svc_cell *cell, svc_cell value)
{
    svc_cell sum = *cell;
    SVC_COMPUTE_NOW(sum);
    sum = (svc_cell)(sum + value);
    SVC_COMPUTE_NOW(sum);
    *cell = sum;
}

/* Adds every second soft value into a rail's cells. There are few values for many cells, so a step of the transform is
 * cheapest here. This function therefore does the step between the lanes, and any step that the passes leave. */
static SVC_INLINE void svc_scatter(svc_cell *cells, const svc_soft *soft, unsigned batch, unsigned rail)
{
    const int reach_bits = SVC_CELL_BITS(rail) - SVC_LEAVES_A_STEP(SVC_CELL_BITS(rail));
    const unsigned reach = 1u << reach_bits;
    unsigned i;

    /* The passes add the first cell of each range to every cell of the range, so the bias goes there. */
    for (i = 0; i < SVC_CELLS(rail); i += reach)
        cells[i] = (svc_cell)(SVC_BIAS * SVC_EACH_LANE);
    for (i = rail; i < SVC_SAMPLES; i += 2) {
        const unsigned low = SVC_ROM_BYTE(svc_checks + 2u * i), high = SVC_ROM_BYTE(svc_checks + 2u * i + 1u);
        svc_cell value = svc_negated_if(svc_starts_negative(low, high, batch, rail), (svc_cell)soft[i - rail]);
        svc_cell *cell;
#if SVC_LANES == 2
        value += svc_negated_if(svc_from_bit(low, high, SVC_CELL_BITS(rail)) & 1u, value << 16);
#endif
        cell = cells + ((reach_bits <= 8 ? low : low | high << 8) & (reach - 1u));
        SVC_COMPUTE_NOW(cell);
        svc_add_to(cell, value);
        if (reach < SVC_CELLS(rail))
            svc_add_to(cell + reach, svc_negated_if(svc_from_bit(low, high, reach_bits) & 1u, value));
    }
}

static SVC_OWN_REGISTERS void svc_scatter_i(svc_cell *cells, const svc_soft *soft, unsigned batch)
{
    svc_scatter(cells, soft, batch, 0);
}

static SVC_OWN_REGISTERS void svc_scatter_q(svc_cell *cells, const svc_soft *soft, unsigned batch)
{
    svc_scatter(cells, soft, batch, 1);
}

static SVC_OWN_REGISTERS void svc_transform_i(svc_cell *cells)
{
    svc_transform(cells, SVC_CELL_BITS(0));
}

#if SVC_Q_BITS == SVC_I_BITS
#define svc_transform_q svc_transform_i
#else
static SVC_OWN_REGISTERS void svc_transform_q(svc_cell *cells)
{
    svc_transform(cells, SVC_CELL_BITS(1));
}
#endif

/* Correlates a batch's I columns with the soft values for_i, and its Q columns with the soft values for_q. */
static SVC_INLINE void svc_correlate_batch(svc_cell *cells, const svc_soft *for_i, const svc_soft *for_q,
                                           unsigned batch)
{
    svc_clear(cells, SVC_CELLS(0) + SVC_CELLS(1));
    svc_scatter_i(cells, for_i, batch);
    svc_scatter_q(cells + SVC_CELLS(0), for_q, batch);
    svc_transform_i(cells);
    svc_transform_q(cells + SVC_CELLS(0));
}

static SVC_OWN_REGISTERS void svc_stage_correlation(svc_decoder *decoder, unsigned batch)
{
    svc_correlate_batch(decoder->cells, decoder->soft, decoder->soft + 1, batch);
    decoder->batch = (uint16_t)batch;
}

/* The correlation of a word in the batch that the cells hold. */
static SVC_INLINE svc_sum svc_held(const svc_cell *cells, unsigned word, unsigned rail)
{
    svc_cell cell = cells[rail * SVC_CELLS(0) + (word & (SVC_CELLS(rail) - 1u))];
    return (svc_sum)((int32_t)svc_lane(cell, word & SVC_CELLS(rail)) - (int32_t)SVC_BIAS);
}

svc_sum svc_correlation(const svc_decoder *decoder, unsigned column, unsigned rail)
{
    const unsigned own_rail = svc_rail_of(column), word = svc_word_of(column);
    const unsigned selector = svc_selector_of(word, own_rail);
    const svc_soft *soft = decoder->soft + (rail != 0);
    svc_sum sum = 0;
    unsigned i;
    if ((rail != 0) == own_rail && word >> SVC_BATCH_SHIFT(own_rail) == decoder->batch)
        return svc_held(decoder->cells, word, own_rail);
    for (i = 0; i < SVC_SAMPLES; i += 2) {
        unsigned is_negative = svc_byte_parities(svc_selected(i + own_rail, selector)) & 1u;
        sum = (svc_sum)(is_negative ? sum - soft[i] : sum + soft[i]);
    }
    return sum;
}

svc_sum svc_correlation_at(svc_decoder *decoder, unsigned index)
{
    const unsigned batch = svc_group_of(index) >> SVC_BATCH_BITS;
    if (batch != decoder->batch)
        svc_stage_correlation(decoder, batch);
    return svc_held(decoder->cells, svc_word_of(index), svc_rail_of(index));
}

#if SVC_LANES == 2 && 2 * SVC_SUM_LIMIT <= 32767
/* The maximum of count cells, lane by lane and without the bias. In each lane of gap, the top bit is set if the cell is
 * at least the maximum so far, and the other bits then hold the difference. */
static SVC_INLINE uint32_t svc_largest(const svc_cell *cells, unsigned count, uint32_t tops)
{
    uint32_t largest = cells[0] - tops;
    unsigned k;
    SVC_UNROLL
    for (k = 1; k < count; k++) {
        uint32_t gap;
        SVC_COMPUTE_NOW(largest);
        gap = cells[k] - largest;
        largest += gap & (tops - (gap >> 15 & SVC_EACH_LANE));
    }
    return largest;
}

/* The best metric of the group in each lane, plus SVC_METRIC_BIAS. */
#define SVC_METRIC_BIAS SVC_BIAS
static SVC_INLINE void svc_group_metrics(const svc_cell *i_cells, const svc_cell *q_cells, uint32_t *metrics)
{
    uint32_t tops = SVC_BIAS * SVC_EACH_LANE, both;
    SVC_COMPUTE_NOW(tops);
    both = svc_largest(i_cells, SVC_I_COLUMNS, tops);
    SVC_COMPUTE_NOW(both);
    both += svc_largest(q_cells, SVC_Q_COLUMNS, tops) + tops;
    metrics[0] = svc_lane(both, 0);
    metrics[1] = svc_lane(both, 1);
}
#else
/* Adds each lane's maximum over count cells to that lane's metric. The largest whole cell also has the largest top
 * lane. */
static SVC_INLINE void svc_add_largest(const svc_cell *cells, unsigned count, uint32_t *metrics)
{
    svc_cell largest = cells[0], low = svc_lane(largest, 0);
    unsigned k;
    SVC_UNROLL
    for (k = 1; k < count; k++) {
        if (cells[k] > largest)
            largest = cells[k];
        if (SVC_LANES == 2 && svc_lane(cells[k], 0) > low)
            low = svc_lane(cells[k], 0);
    }
    metrics[SVC_LANES - 1u] += svc_lane(largest, SVC_LANES - 1u);
    if (SVC_LANES == 2)
        metrics[0] += low;
}

/* The best metric of the group in each lane, plus SVC_METRIC_BIAS. */
#define SVC_METRIC_BIAS (2u * SVC_BIAS)
static SVC_INLINE void svc_group_metrics(const svc_cell *i_cells, const svc_cell *q_cells, uint32_t *metrics)
{
    metrics[0] = 0;
    metrics[SVC_LANES - 1u] = 0;
    svc_add_largest(i_cells, SVC_I_COLUMNS, metrics);
    svc_add_largest(q_cells, SVC_Q_COLUMNS, metrics);
}
#endif

/* The index of the cell, among count cells, with the maximum value in the given lane. The first cell wins a tie. */
static SVC_INLINE unsigned svc_first_largest(const svc_cell *cells, unsigned count, unsigned lane)
{
    const unsigned above = SVC_LANES == 2 ? 16u - 16u * lane : 0u;
    svc_cell largest = 0;
    unsigned k, place = 0;
    SVC_COMPUTE_NOW(cells);
    SVC_UNROLL
    for (k = 0; k < count; k++) {
        svc_cell value = svc_lane((svc_cell)(cells[k] << above), SVC_LANES - 1u);
        if (value > largest) {
            largest = value;
            place = k;
        }
    }
    return place;
}

/* The I and Q index bits of a group's best message. */
static SVC_OWN_REGISTERS unsigned svc_best_in_group(const svc_cell *cells, unsigned group, unsigned lane)
{
    unsigned i = svc_first_largest(cells + group * SVC_I_COLUMNS, SVC_I_COLUMNS, lane);
    unsigned q = svc_first_largest(cells + SVC_CELLS(0) + group * SVC_Q_COLUMNS, SVC_Q_COLUMNS, lane);
    return i * SVC_Q_COLUMNS + q;
}

/* A lane's best metric, and the I cells of the first group that has that metric. */
typedef struct {
    uint32_t metric;
    const svc_cell *i_cells;
} svc_leader;

static SVC_OWN_REGISTERS void svc_find_leaders(const svc_cell *cells, volatile svc_leader *leaders)
{
    const svc_cell *q_cells = cells + SVC_CELLS(0), *end = q_cells;
    unsigned lane;
    for (lane = 0; lane < SVC_LANES; lane++)
        leaders[lane].metric = 0;
    do {
        uint32_t metrics[SVC_LANES];
        svc_group_metrics(cells, q_cells, metrics);
        SVC_UNROLL
        for (lane = 0; lane < SVC_LANES; lane++) {
            if (metrics[lane] > leaders[lane].metric) {
                leaders[lane].metric = metrics[lane];
                leaders[lane].i_cells = cells;
            }
        }
        cells += SVC_I_COLUMNS;
        q_cells += SVC_Q_COLUMNS;
    } while (cells != end);
}

/* Visits messages in ascending order and keeps the first best, so the lowest message wins a tie. */
static void svc_search_ml(svc_decoder *decoder, svc_decision *decision)
{
    uint32_t best = 0;
    unsigned batch;
    for (batch = 0; batch < SVC_BATCHES; batch++) {
        svc_leader leaders[SVC_LANES];
        unsigned lane;
        svc_stage_correlation(decoder, batch);
        svc_find_leaders(decoder->cells, leaders);
        lane = SVC_LANES == 2 && leaders[SVC_LANES - 1u].metric > leaders[0].metric;
        if (leaders[lane].metric > best) {
            unsigned place = (unsigned)(leaders[lane].i_cells - decoder->cells) / SVC_I_COLUMNS;
            unsigned group = (batch * SVC_LANES + lane) * SVC_LANE_GROUPS + place;
            unsigned first = group * SVC_I_COLUMNS * SVC_Q_COLUMNS;
            decision->message = (uint16_t)(first + svc_best_in_group(decoder->cells, place, lane));
            best = leaders[lane].metric;
        }
    }
    decision->metric = (int32_t)best - (int32_t)SVC_METRIC_BIAS;
}

#endif
