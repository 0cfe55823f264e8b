/* The transmitter: message -> support -> samples, their signs as bits, or the bytes for an FSK radio. */
#include "svc_private.h"

#define SVC_MESSAGE_MASK ((unsigned)(SVC_MESSAGES - 1u))

static SVC_INLINE void svc_to_support(unsigned message, unsigned *a, unsigned *b)
{
#if SVC_GROUPED
    unsigned first = (unsigned)((uint32_t)message >> (SVC_I_BITS + SVC_Q_BITS)) * SVC_GROUP_COLUMNS;
    *a = first + ((message >> SVC_Q_BITS) & (SVC_I_COLUMNS - 1u));
    *b = first + SVC_I_COLUMNS + (message & (SVC_Q_COLUMNS - 1u));
#else
    /* Find the largest b with b(b - 1) / 2 <= message, one bit at a time. */
    unsigned step, second = 0;
    for (step = 1u << (SVC_BITS + 1) / 2; step != 0; step >>= 1) {
        if (svc_pairs(second + step) <= message)
            second += step;
    }
    *a = message - (unsigned)svc_pairs(second);
    *b = second;
#endif
}

/* Converts bit 0 of signs to a sample without a branch: 0 gives SVC_AMPLITUDE, and 1 gives -SVC_AMPLITUDE. */
static SVC_INLINE int16_t svc_to_sample(unsigned signs)
{
    return (int16_t)((-(int)(signs & 1u) & (SVC_AMPLITUDE ^ -SVC_AMPLITUDE)) ^ SVC_AMPLITUDE);
}

#if SVC_WALSH
static SVC_INLINE unsigned svc_selector_of_i(unsigned message)
{
    return svc_selector_of(message >> SVC_Q_BITS, 0);
}

static SVC_INLINE unsigned svc_selector_of_q(unsigned message)
{
    unsigned group = (unsigned)((uint32_t)message >> (SVC_I_BITS + SVC_Q_BITS));
    return svc_selector_of(group << SVC_Q_BITS | (message & (SVC_Q_COLUMNS - 1u)), 1);
}

/* A chip's signs: I in bit 0, and Q in bit 8. */
static SVC_INLINE unsigned svc_signs(unsigned chip, unsigned i_selector, unsigned q_selector)
{
    return svc_byte_parities(svc_selected(2u * chip, i_selector) | svc_selected(2u * chip + 1u, q_selector) << 8);
}

static SVC_OWN_REGISTERS void svc_spread(unsigned i_selector, unsigned q_selector, int16_t *samples)
{
    unsigned chip;
    for (chip = 0; chip < SVC_CHIPS; chip++) {
        unsigned signs = svc_signs(chip, i_selector, q_selector);
        samples[2u * chip] = svc_to_sample(signs);
        samples[2u * chip + 1u] = svc_to_sample(signs >> 8);
    }
}

void svc_encode_bits(uint16_t message, uint8_t *bits)
{
    const unsigned i_selector = svc_selector_of_i(message & SVC_MESSAGE_MASK);
    const unsigned q_selector = svc_selector_of_q(message & SVC_MESSAGE_MASK);
    unsigned chip = SVC_CHIPS, byte = 0;

    /* Work from the last chip down, so that a byte is complete when its first chip has been shifted in. */
    while (chip-- != 0) {
        unsigned signs = svc_signs(chip, i_selector, q_selector);
        byte = byte << 2 | (signs >> 7 & 2u) | (signs & 1u);
        bits[chip / 4u] = (uint8_t)byte;
    }
}
#else
static SVC_INLINE void svc_spread_byte(svc_offset place, unsigned chips, int16_t *rail)
{
    unsigned chip, signs = SVC_ROM_BYTE(svc_matrix + place);
    SVC_UNROLL
    for (chip = 0; chip < chips; chip++, signs >>= 1)
        rail[2u * chip] = svc_to_sample(signs);
}

static SVC_OWN_REGISTERS void svc_spread(unsigned column, int16_t *rail)
{
    svc_offset place = (svc_offset)column * SVC_COLUMN_BYTES;
    const svc_offset last = place + SVC_COLUMN_BYTES - 1u;
    for (; place != last; place++, rail += 16)
        svc_spread_byte(place, 8, rail);
    svc_spread_byte(place, SVC_LAST_BYTE_CHIPS, rail);
}

/* The signs of chips 4n to 4n + 3 of a column, in bits 0, 2, 4 and 6. */
static SVC_INLINE unsigned svc_spaced_signs(unsigned column, unsigned n)
{
    unsigned signs = SVC_ROM_BYTE(svc_matrix + (svc_offset)column * SVC_COLUMN_BYTES + n / 2u);
    signs = n % 2u ? signs >> 4 : signs & 0x0Fu;
    signs = (signs | signs << 2) & 0x33u;
    return (signs | signs << 1) & 0x55u;
}

void svc_encode_bits(uint16_t message, uint8_t *bits)
{
    unsigned a, b, n;
    svc_to_support(message & SVC_MESSAGE_MASK, &a, &b);
    for (n = 0; n < SVC_PACKED_BYTES; n++)
        bits[n] = (uint8_t)(svc_spaced_signs(a, n) | svc_spaced_signs(b, n) << 1);
}
#endif

/* The tones of a FIFO byte in which no sign changes. The lower and the higher tone alternate. */
#define SVC_STEADY_TONES 0x55u

/* Each nibble with its bits in reverse order. The signs are packed from the low bit, and a radio sends from the top. */
static const uint8_t SVC_ROM svc_reversed_nibbles[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};

/* Precodes the packed signs in place. Each change of sign inverts one tone. The 4 leading guard bits delay the codeword
 * by half a byte, so a FIFO byte sends the high nibble of the previous packed byte, then the low nibble of its own. */
static SVC_OWN_REGISTERS void svc_precode(uint8_t *fifo)
{
    const uint8_t *const end = fifo + SVC_FIFO_BYTES;
    unsigned signs = 0; /* bit 0 is the sign before this FIFO byte, and bits 1 to 8 are the signs that it sends */
    do {
        unsigned changes, first, second;
        signs = signs >> 8 | (unsigned)*fifo << 5;
        changes = signs ^ signs >> 1;
        first = SVC_ROM_BYTE(svc_reversed_nibbles + (changes & 0x0Fu));
        second = SVC_ROM_BYTE(svc_reversed_nibbles + (changes >> 4 & 0x0Fu));
        *fifo++ = (uint8_t)((first << 4 | second) ^ SVC_STEADY_TONES);
    } while (fifo != end);
}

void svc_encode_fifo(uint16_t message, uint8_t *fifo)
{
    svc_encode_bits(message, fifo);
    fifo[SVC_PACKED_BYTES] = 0; /* the trailing guard signs are + */
    svc_precode(fifo);
}

svc_support svc_encode(uint16_t message, int16_t *samples)
{
    unsigned a, b;
    svc_to_support(message & SVC_MESSAGE_MASK, &a, &b);
#if SVC_WALSH
    svc_spread(svc_selector_of_i(message & SVC_MESSAGE_MASK), svc_selector_of_q(message & SVC_MESSAGE_MASK), samples);
#else
    svc_spread(a, samples);
    svc_spread(b, samples + 1);
#endif
    /* Returning a variable would call memcpy in a debug build. */
    return (svc_support){(uint16_t)a, (uint16_t)b};
}

size_t svc_sample_count(void)
{
    return SVC_SAMPLES;
}
