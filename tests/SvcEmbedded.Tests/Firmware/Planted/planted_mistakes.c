/* A decoder for a PC with selectable planted bugs, for mutation testing of the test vectors. A model wrote it from the
 * specification alone, without seeing the vectors.
 *
 * The environment variable MISTAKE names one entry of planted_mistakes.h. If MISTAKE is unset or empty, the device is
 * bit-exact; an unknown name exits with status 2. Build with, say, -DDECODER=SVC_OP_ML to offer one decoder only. Some
 * mistakes cannot change a message under a given codebook or decoder. */
#include "planted_mistakes.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "svc_dut.h"
#include "svc_tables.h"

#ifdef DECODER
const uint8_t svc_dut_operations = 1u << DECODER;
#else
const uint8_t svc_dut_operations = (1u << SVC_OP_ML) | (1u << SVC_OP_MMP) | (1u << SVC_OP_BLIND);
#endif
const uint16_t svc_dut_stages = 1u << SVC_STAGE_MESSAGE;

#define AS_ENUMERATOR(name) name,
#define AS_STRING(name) #name,

enum { NO_MISTAKE, MISTAKES(AS_ENUMERATOR) MISTAKE_COUNT };
static const char *const mistake_names[MISTAKE_COUNT] = {"", MISTAKES(AS_STRING)};

enum { RAIL_I, RAIL_Q, RAILS };

enum {
    EXIT_UNKNOWN_MISTAKE = 2,
    NONE = -1,
    CHIPS_PER_BYTE = 8,
    BYTE_SUM_GROWTH = 3, /* the bits that a sum of eight values adds */
    UNROLL = 4,
    LOST_SQUARE_BITS = 4,
    COMPARATOR_BITS = 16,
    VALUES = RAILS * SVC_CHIPS,
    MESSAGES = 1 << SVC_BITS,
    LAST_CHIP = SVC_CHIPS - 1,
    LAST_COLUMN = SVC_USED_COLUMNS - 1,
    ROM_BYTES = SVC_COLUMNS * SVC_COLUMN_BYTES,
    I_COLUMNS = 1 << SVC_I_BITS,
    Q_COLUMNS = 1 << SVC_Q_BITS,
    GROUP_COLUMNS = I_COLUMNS + Q_COLUMNS,
    SAMPLE_MAX = (1 << (SVC_SAMPLE_BITS - 1)) - 1,
    SOFT_MAX = (1 << (SVC_SOFT_BITS - 1)) - 1,
    MATCHED_BITS = 2 * SVC_SAMPLE_BITS,
    CORRELATION_MAX = SVC_CHIPS * SOFT_MAX
};

/* The columns from first up to, but not including, end. */
typedef struct {
    int first;
    int end;
} Range;

typedef struct {
    int64_t score;
    int a; /* NONE until a support is chosen */
    int b;
} Choice;

/* The columns with the largest magnitudes so far, in descending order. */
typedef struct {
    int capacity;
    int count;
    int column[SVC_MMP_BREADTH + 1];
    int64_t size[SVC_MMP_BREADTH + 1];
} Shortlist;

/* State left over from the previous block. The correct decoder reads none of it while it decodes the next block. */
static struct {
    int64_t first_h[RAILS];
    int64_t peak;
    int64_t last_u;
    int64_t energy;
    int32_t message;
} held;

static int mistake = NONE;
static int64_t z[VALUES];
static int32_t soft[VALUES];
static int64_t u[SVC_COLUMNS];
static int64_t v[SVC_COLUMNS];

static int mistake_from_environment(void)
{
    const char *name = getenv("MISTAKE");
    if (name == NULL)
        return NO_MISTAKE;
    for (int n = 0; n < MISTAKE_COUNT; n++) {
        if (strcmp(name, mistake_names[n]) == 0)
            return n;
    }
    fprintf(stderr, "unknown MISTAKE: %s\n", name);
    exit(EXIT_UNKNOWN_MISTAKE);
}

/* Arithmetic */

static int64_t power_of_two(int n)
{
    return (int64_t)1 << n;
}

static int64_t size_of(int64_t x)
{
    return x < 0 ? -x : x;
}

static int64_t ones_complement_size(int64_t x)
{
    return x < 0 ? -x - 1 : x;
}

static int64_t clamp(int64_t x, int64_t low, int64_t high)
{
    if (x < low)
        return low;
    return x > high ? high : x;
}

static int64_t saturate(int64_t x, int bits)
{
    const int64_t limit = power_of_two(bits - 1) - 1;
    return clamp(x, -limit, limit);
}

/* x, wrapped to a two's complement register of the given width. */
static int64_t wrap(int64_t x, int bits)
{
    const int64_t sign = power_of_two(bits - 1);
    return (int64_t)((uint64_t)(x + sign) & (uint64_t)(2 * sign - 1)) - sign;
}

static int64_t floor_shift(int64_t x, int shift)
{
    return x < 0 ? -((-x - 1) >> shift) - 1 : x >> shift;
}

static int bit_length(int64_t x)
{
    int bits = 0;
    while ((x >> bits) != 0)
        bits++;
    return bits;
}

static int64_t floor_root(int64_t x)
{
    int64_t root = 0;
    for (int64_t bit = power_of_two(bit_length(x) / 2); bit != 0; bit /= 2) {
        if ((root + bit) * (root + bit) <= x)
            root += bit;
    }
    return root;
}

/* The minimum signed width in bits that holds every correlation. */
static int correlation_bits(void)
{
    return bit_length(CORRELATION_MAX) + 1;
}

/* From samples to soft values */

static int64_t read_sample(int64_t x, bool unclamped)
{
    if (unclamped)
        return x;
    if (mistake == INPUT_CLAMP_ASYMMETRIC)
        return clamp(x, -SAMPLE_MAX - 1, SAMPLE_MAX);
    if (mistake == INPUT_WRAPS)
        x = wrap(x, SVC_SAMPLE_BITS);
    return saturate(x, SVC_SAMPLE_BITS);
}

static int64_t read_y(const int16_t *y, int n)
{
    return read_sample(y[n], mistake == Y_NOT_CLAMPED_ON_Q && n % RAILS == RAIL_Q);
}

static int64_t read_h(const int16_t *h, int chip, int rail)
{
    if (mistake == H_LAST_CHIP_HELD && chip == LAST_CHIP)
        chip = (int)clamp(chip - 1, 0, LAST_CHIP);
    int64_t x = h[RAILS * chip + rail];
    if (mistake == H_FIRST_CHIP_STALE && chip == 0)
        x = held.first_h[rail];
    if (mistake == CONJUGATE_WRAPS && rail == RAIL_Q)
        x = -wrap(-clamp(x, -SAMPLE_MAX - 1, SAMPLE_MAX), SVC_SAMPLE_BITS);
    return read_sample(x, mistake == H_NOT_CLAMPED);
}

static int64_t product(int64_t left, int64_t right)
{
    return mistake == PRODUCTS_LOSE_LOW_BIT ? 2 * floor_shift(left * right, 1) : left * right;
}

static void match(const int16_t *y, const int16_t *h)
{
    for (int chip = 0; chip < SVC_CHIPS; chip++) {
        const int64_t y_i = read_y(y, RAILS * chip + RAIL_I);
        const int64_t y_q = read_y(y, RAILS * chip + RAIL_Q);
        const int64_t h_i = read_h(h, chip, RAIL_I);
        const int64_t h_q = read_h(h, chip, RAIL_Q);
        int64_t z_i = product(h_i, y_i) + product(h_q, y_q);
        int64_t z_q = product(h_i, y_q) - product(h_q, y_i);
        if (mistake == PRE_ADDER_WRAPS) {
            const int64_t shared = h_i * wrap(y_i + y_q, SVC_SAMPLE_BITS);
            z_i = shared - y_q * (h_i - h_q);
            z_q = shared - y_i * (h_i + h_q);
        }
        if (mistake == MATCHED_SATURATES) {
            z_i = saturate(z_i, MATCHED_BITS - 1);
            z_q = saturate(z_q, MATCHED_BITS - 1);
        }
        z[RAILS * chip + RAIL_I] = z_i;
        z[RAILS * chip + RAIL_Q] = z_q;
    }
    held.first_h[RAIL_I] = h[RAIL_I];
    held.first_h[RAIL_Q] = h[RAIL_Q];
}

static void pass_unmatched(const int16_t *y)
{
    for (int n = 0; n < VALUES; n++)
        z[n] = mistake == BLIND_INPUT_NOT_CLAMPED ? y[n] : read_y(y, n);
}

static int64_t find_peak(void)
{
    const int end = mistake == PEAK_SKIPS_LAST_VALUE ? VALUES - 1 : VALUES;
    const int64_t stale = held.peak;
    int64_t peak = 0;
    for (int n = 0; n < end; n++) {
        int64_t size = mistake == PEAK_ONES_COMPLEMENT ? ones_complement_size(z[n]) : size_of(z[n]);
        if (mistake == PEAK_FIRST_VALUE_SIGNED && n == 0)
            size = z[n];
        if (size > peak)
            peak = size;
    }
    if (mistake == PEAK_NOT_CLEARED && stale > peak)
        peak = stale;
    held.peak = peak;
    return peak;
}

static bool fits(int64_t peak, int shift)
{
    if (mistake == SHIFT_STRICT)
        return (peak >> shift) < SOFT_MAX;
    if (mistake == SHIFT_LIMIT_MOVED_UP)
        return peak <= SOFT_MAX * power_of_two(shift);
    return (peak >> shift) <= SOFT_MAX;
}

static int least_shift(int64_t peak)
{
    int shift = mistake == SHIFT_AT_LEAST_ONE ? 1 : 0;
    while (!fits(peak, shift))
        shift++;
    return shift;
}

static int64_t scale(int n, int shift, int z_bits)
{
    const bool swapped = mistake == ROUNDING_SWAPPED_ON_LAST_CHIP && n / RAILS == LAST_CHIP;
    const bool nearest = SVC_ROUND_NEAREST ? !swapped : swapped;
    const int64_t step = power_of_two(shift);
    int64_t sum = nearest ? z[n] + step / 2 : z[n];
    if (mistake == ROUND_AT_SHIFT_ZERO && nearest && shift == 0)
        sum++;
    if (mistake == ROUND_SUM_WRAPS)
        sum = wrap(sum, z_bits);
    if (mistake == ROUND_TOWARD_ZERO)
        return sum / step;
    const int64_t rounded = floor_shift(sum, shift);
    const bool halfway = nearest && shift > 0 && rounded * step == sum;
    if (mistake == ROUND_HALF_AWAY && halfway && z[n] < 0)
        return rounded - 1;
    if (mistake == ROUND_HALF_EVEN && halfway && rounded % 2 != 0)
        return rounded - 1;
    return rounded;
}

static void soften(bool blind)
{
    const int64_t largest_z = blind ? SAMPLE_MAX : (int64_t)2 * SAMPLE_MAX * SAMPLE_MAX;
    int shift = least_shift(find_peak());
    if (mistake == SHIFT_STOPS_SHORT && shift > 0 && shift == least_shift(largest_z))
        shift--;
    for (int n = 0; n < VALUES; n++) {
        const int64_t x = scale(n, shift, blind ? SVC_SAMPLE_BITS : MATCHED_BITS);
        if (mistake == SOFT_WRAPS && x > 0)
            soft[n] = (int32_t)wrap(x, SVC_SOFT_BITS);
        else if (mistake == SOFT_CLAMP_ASYMMETRIC)
            soft[n] = (int32_t)clamp(x, -SOFT_MAX - 1, SOFT_MAX);
        else
            soft[n] = (int32_t)saturate(x, SVC_SOFT_BITS);
    }
}

static bool is_silent(void)
{
    for (int n = 0; n < VALUES; n++) {
        if (soft[n] != 0)
            return false;
    }
    return true;
}

/* Correlation */

static unsigned read_rom(int column, int byte)
{
    int address = column * SVC_COLUMN_BYTES + byte;
    if (mistake == ROM_ADDRESS_WRAPS)
        address %= (int)power_of_two(bit_length((ROM_BYTES - 1) / 2));
    if (mistake == ROM_LAST_BYTE_MISSING && address == ROM_BYTES - 1)
        return 0;
    if (mistake == ROM_FIRST_BYTE_LATE && address == 0)
        address = ROM_BYTES - 1;
    return SVC_ROM_BYTE(&svc_matrix[address]);
}

static int chips_summed(int column)
{
    if (mistake == UNROLL_DROPS_TAIL)
        return SVC_CHIPS - SVC_CHIPS % UNROLL;
    if (mistake == UNROLL_READS_PAST_END)
        return SVC_COLUMN_BYTES * CHIPS_PER_BYTE;
    if (mistake == PIPELINE_NOT_DRAINED && column == LAST_COLUMN)
        return SVC_CHIPS - 1;
    return SVC_CHIPS;
}

static void correlate_column(int column, int short_bits)
{
    const int chips = chips_summed(column);
    const int32_t lost_carry = mistake == NEGATE_WITHOUT_CARRY ? 1 : 0;
    u[column] = mistake == ACCUMULATOR_NOT_CLEARED && column == 0 ? held.last_u : 0;
    v[column] = 0;
    for (int first = 0; first < chips; first += CHIPS_PER_BYTE) {
        const int end = first + CHIPS_PER_BYTE < chips ? first + CHIPS_PER_BYTE : chips;
        unsigned signs = read_rom(column, first / CHIPS_PER_BYTE);
        int64_t sum_i = 0;
        int64_t sum_q = 0;
        for (int chip = first; chip < end; chip++) {
            const int at = RAILS * (chip < SVC_CHIPS ? chip : chip % SVC_CHIPS);
            const int32_t negative = (int32_t)(signs & 1u);
            const int32_t sign = 1 - 2 * negative;
            sum_i += sign * soft[at + RAIL_I];
            sum_q += sign * soft[at + RAIL_Q] - negative * lost_carry;
            signs >>= 1;
        }
        if (mistake == BYTE_SUM_WRAPS) {
            sum_i = wrap(sum_i, SVC_SOFT_BITS + BYTE_SUM_GROWTH - 1);
            sum_q = wrap(sum_q, SVC_SOFT_BITS + BYTE_SUM_GROWTH - 1);
        }
        u[column] += sum_i;
        v[column] += sum_q;
        if (mistake == ACCUMULATOR_SATURATES) {
            u[column] = saturate(u[column], short_bits);
            v[column] = saturate(v[column], short_bits);
        }
    }
    if (mistake == ACCUMULATOR_WRAPS)
        v[column] = wrap(v[column], short_bits);
}

static void correlate(bool blind)
{
    const int short_bits = correlation_bits() - 1;
    for (int column = 0; column < SVC_COLUMNS; column++)
        correlate_column(column, short_bits);
    held.last_u = u[SVC_COLUMNS - 1];
    if (mistake == BLIND_LAST_U_MISSING && blind)
        u[LAST_COLUMN] = 0;
}

/* Mappings */

static int32_t message_of(int a, int b)
{
#if SVC_GROUPED
    const int group = b / GROUP_COLUMNS;
    return (group * I_COLUMNS + a % GROUP_COLUMNS) * Q_COLUMNS + b % GROUP_COLUMNS - I_COLUMNS;
#else
    return b * (b - 1) / 2 + a;
#endif
}

/* The columns a for which (a, b) is a support. */
static Range partners_of(int b)
{
#if SVC_GROUPED
    const int first = b - b % GROUP_COLUMNS;
    Range range = {first, b < first + I_COLUMNS ? first : first + I_COLUMNS};
#else
    Range range = {0, b};
    if (b == LAST_COLUMN && mistake != LAST_ROW_FULL)
        range.end = MESSAGES - message_of(0, b);
#endif
    if (mistake == LAST_MESSAGE_SKIPPED && b == LAST_COLUMN)
        range.end--;
    return range;
}

static bool is_support(int a, int b)
{
    const Range range = partners_of(b);
    return a >= range.first && a < range.end;
}

static bool can_be_a(int column)
{
#if SVC_GROUPED
    return column % GROUP_COLUMNS < I_COLUMNS;
#else
    return column < LAST_COLUMN - 1 || is_support(column, LAST_COLUMN);
#endif
}

static int32_t report(Choice choice)
{
    if (choice.a == NONE)
        return 0;
    const int32_t message = message_of(choice.a, choice.b);
#if SVC_GROUPED
    if (mistake == GROUP_COUNTER_AHEAD && choice.b % GROUP_COLUMNS == GROUP_COLUMNS - 1)
        return (message + I_COLUMNS * Q_COLUMNS) % MESSAGES;
#else
    if (mistake == TRIANGLE_WRAPS)
        return choice.b * (choice.b - 1) % MESSAGES / 2 + choice.a;
#endif
    return message;
}

/* The larger score wins, and then the lower message. A choice that only ties the search's initial score loses. */
static bool beats(Choice next, Choice best)
{
    if (next.score != best.score)
        return next.score > best.score;
    return best.a != NONE && message_of(next.a, next.b) < message_of(best.a, best.b);
}

/* ml */

static Range ml_partners_of(int b)
{
    Range range = partners_of(b);
    if (mistake == ML_LEAD_EARLY && !SVC_GROUPED && range.end == b && b > 0)
        range.end++;
    if (mistake == ML_LEAD_LATE && range.end == b && range.end > range.first + 1)
        range.end--;
    return range;
}

static int32_t search_ml(void)
{
    const int short_bits = correlation_bits();
    Choice best = {mistake == ML_BEST_STARTS_AT_ZERO ? 0 : INT64_MIN, NONE, NONE};
    Range seen = {NONE, NONE};
    int lead = 0;
    int64_t lead_u = 0;
    for (int b = 0; b <= LAST_COLUMN; b++) {
        const Range range = ml_partners_of(b);
        if (range.first == range.end)
            continue;
        if (range.first != seen.first || range.end < seen.end) {
            const bool last_group = SVC_GROUPED && range.first > 0 && range.first + GROUP_COLUMNS > LAST_COLUMN;
            seen.first = range.first;
            seen.end = range.first;
            if (mistake != ML_LEAD_KEPT_IN_LAST_GROUP || !last_group) {
                lead = range.first;
                lead_u = mistake == ML_LEAD_STARTS_AT_ZERO ? 0 : u[lead];
            }
        }
        for (; seen.end < range.end; seen.end++) {
            if (u[seen.end] > lead_u || (mistake == ML_TIE_LAST_A && u[seen.end] == lead_u)) {
                lead = seen.end;
                lead_u = u[lead];
            }
        }
        const int64_t metric = lead_u + v[b];
        const Choice next = {mistake == ML_METRIC_WRAPS ? wrap(metric, short_bits) : metric, lead, b};
        if (next.score > best.score || (mistake == ML_TIE_LAST_B && next.score == best.score))
            best = next;
    }
    return report(best);
}

/* mmp */

static int64_t mmp_size(int64_t x)
{
    return mistake == MMP_ONES_COMPLEMENT ? ones_complement_size(x) : size_of(x);
}

static void offer(Shortlist *list, int column, int64_t size, bool wins_ties)
{
    int place = list->count;
    while (place > 0 && (size > list->size[place - 1] || (wins_ties && size == list->size[place - 1])))
        place--;
    if (place >= list->capacity)
        return;
    const bool full = list->count == list->capacity;
    if (!full)
        list->count++;
    if (mistake != MMP_INSERT_OVERWRITES || !full || place != list->capacity - 2) {
        for (int n = list->count - 1; n > place; n--) {
            list->column[n] = list->column[n - 1];
            list->size[n] = list->size[n - 1];
        }
    }
    list->column[place] = column;
    list->size[place] = size;
}

static Choice follow_paths(int a, Choice best)
{
    Shortlist list = {.capacity = mistake == MMP_B_LIST_LONG ? SVC_MMP_BREADTH + 1 : SVC_MMP_BREADTH};
    for (int b = a + 1; b <= LAST_COLUMN; b++) {
        if (is_support(a, b))
            offer(&list, b, mistake == MMP_B_RANKED_SIGNED ? v[b] : mmp_size(v[b]), mistake == MMP_TIE_LAST_B);
    }
    for (int n = 0; n < list.count; n++) {
        const int b = list.column[n];
        const Choice next = {u[a] + v[b], a, b};
        if (mistake == MMP_TIE_FIRST_PATH ? next.score > best.score : beats(next, best))
            best = next;
    }
    return best;
}

static int32_t search_mmp(void)
{
    Shortlist list = {.capacity = mistake == MMP_A_LIST_SHORT ? SVC_MMP_BREADTH - 1 : SVC_MMP_BREADTH};
    Choice best = {mistake == MMP_BEST_STARTS_AT_ZERO ? 0 : INT64_MIN, NONE, NONE};
    for (int a = 0; a <= LAST_COLUMN; a++) {
        if (can_be_a(a) || (mistake == MMP_A_WITHOUT_PARTNER && a == LAST_COLUMN))
            offer(&list, a, mmp_size(u[a]), mistake == MMP_TIE_LAST_A);
    }
    for (int n = 0; n < list.count; n++)
        best = follow_paths(list.column[n], best);
    return report(best);
}

/* blind */

static int64_t blind_score(int a, int b, int part_bits, int energy_bits)
{
    const int64_t real = size_of(u[a] + v[b]);
    const int64_t imaginary = size_of(mistake == BLIND_CROSS_SIGN ? v[a] + u[b] : v[a] - u[b]);
    const int64_t energy = real * real + imaginary * imaginary;
    switch (mistake) {
    case BLIND_SIZE_ESTIMATED:
        return real > imaginary ? real + imaginary / 2 : imaginary + real / 2;
    case BLIND_ROOTS_COMPARED:
        return floor_root(energy);
    case BLIND_ENERGY_TOP_BITS:
        return energy_bits > COMPARATOR_BITS ? energy >> (energy_bits - COMPARATOR_BITS) : energy;
    case BLIND_ENERGY_LOSES_LOW_BITS:
        return ((real * real) >> LOST_SQUARE_BITS) + ((imaginary * imaginary) >> LOST_SQUARE_BITS);
    case BLIND_ENERGY_WRAPS:
        return energy % power_of_two(energy_bits - 1);
    case BLIND_IMAGINARY_SATURATES:
        return real * real + saturate(imaginary, part_bits) * saturate(imaginary, part_bits);
    default:
        return energy;
    }
}

static Range blind_partners_of(int b)
{
    Range range = partners_of(b);
    if (mistake == BLIND_ODD_TAIL_DROPPED)
        range.end -= (range.end - range.first) % 2;
    if (mistake == BLIND_STRONGEST_A_ONLY && range.first < range.end) {
        int lead = range.first;
        for (int a = range.first + 1; a < range.end; a++) {
            if (u[a] * u[a] + v[a] * v[a] > u[lead] * u[lead] + v[lead] * v[lead])
                lead = a;
        }
        range.first = lead;
        range.end = lead + 1;
    }
    return range;
}

static bool blind_beats(Choice next, Choice best)
{
    if (next.score == best.score && mistake == BLIND_TIE_LAST)
        return !beats(next, best);
    if (next.score == best.score && mistake == BLIND_TIE_LOOP_ORDER)
        return !SVC_GROUPED && next.a < best.a;
    return beats(next, best);
}

static int64_t most_possible_energy(void)
{
    int64_t sum = 0;
    for (int n = 0; n < VALUES; n++)
        sum += (int64_t)soft[n] * soft[n];
    return VALUES * sum;
}

static int32_t search_blind(void)
{
    const int64_t enough = mistake == BLIND_STOPS_EARLY ? most_possible_energy() / 2 : INT64_MAX;
    const int part_bits = correlation_bits();
    const int energy_bits = bit_length((int64_t)(RAILS * CORRELATION_MAX) * (RAILS * CORRELATION_MAX));
    Choice best = {mistake == BLIND_BEST_NOT_CLEARED ? held.energy : INT64_MIN, NONE, NONE};
    for (int b = 0; b <= LAST_COLUMN && best.score < enough; b++) {
        const Range range = blind_partners_of(b);
        for (int a = range.first; a < range.end; a++) {
            const Choice next = {blind_score(a, b, part_bits, energy_bits), a, b};
            if (next.score >= best.score && blind_beats(next, best))
                best = next;
        }
    }
    held.energy = best.score;
    return report(best);
}

/* The device */

static int32_t search(unsigned operation)
{
    if (operation == SVC_OP_BLIND)
        return search_blind();
    return operation == SVC_OP_MMP ? search_mmp() : search_ml();
}

void svc_dut_encode(uint16_t message)
{
    (void)message;
}

void svc_dut_decode(unsigned operation, const int16_t *y, const int16_t *h)
{
    const bool blind = operation == SVC_OP_BLIND;
    if (mistake == NONE)
        mistake = mistake_from_environment();
    if (blind)
        pass_unmatched(y);
    else
        match(y, h);
    soften(blind);
    if (mistake == SILENCE_KEEPS_MESSAGE && is_silent())
        return;
    correlate(blind);
    held.message = search(operation);
}

int32_t svc_dut_value(unsigned stage, unsigned index)
{
    return stage == SVC_STAGE_MESSAGE && index == 0 ? held.message : 0;
}
