/* The transmitter: message -> support -> samples, their signs as bits, or the bytes for an FSK radio. A packet
 * is a run of messages. */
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
static SVC_INLINE void svc_precode_until(uint8_t *fifo, const uint8_t *end)
{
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

static SVC_OWN_REGISTERS void svc_precode(uint8_t *fifo)
{
    svc_precode_until(fifo, fifo + SVC_FIFO_BYTES);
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

#ifndef SVC_NO_PACKET
#define SVC_PACKET_CRC_BYTES 2u
#define SVC_PACKET_POLYNOMIAL 0x1021u
#define SVC_PACKET_STRIDE 0x9E37u
#define SVC_PACKET_MULTIPLIER 0x6D2Bu
#define SVC_HALF_BITS ((SVC_BITS + 1) / 2)

/* A packet that is being cut into messages. */
typedef struct {
    const uint8_t *payload;
    uint16_t crc;
    uint16_t bit;    /* where the next word starts, counted from the payload's top bit */
    uint16_t offset; /* what the scrambler added to the last word */
    uint8_t bytes;
} svc_packet_cutter;

static SVC_INLINE int svc_is_payload_size(size_t bytes)
{
    return bytes != 0 && bytes <= SVC_PACKET_MAX_BYTES;
}

static SVC_OWN_REGISTERS void svc_start_packet(svc_packet_cutter *packet, const uint8_t *payload, size_t bytes,
                                               uint16_t network)
{
    unsigned n, bit, crc = ~(network * SVC_PACKET_STRIDE); /* only the low 16 bits count */
    for (n = 0; n < bytes; n++) {
        crc ^= (unsigned)payload[n] << 8;
        for (bit = 0; bit < 8u; bit++)
            crc = crc << 1 ^ (crc & 0x8000u ? SVC_PACKET_POLYNOMIAL : 0u);
    }
    packet->payload = payload;
    packet->crc = (uint16_t)crc;
    packet->bit = 0;
    packet->offset = 0;
    packet->bytes = (uint8_t)bytes;
}

static SVC_INLINE int svc_has_next_message(const svc_packet_cutter *packet)
{
    return packet->bit < 8u * (packet->bytes + SVC_PACKET_CRC_BYTES);
}

/* Byte n of the payload, followed by its CRC and then by zeros. */
static SVC_INLINE uint8_t svc_packet_byte(const svc_packet_cutter *packet, unsigned n)
{
    if (n < packet->bytes)
        return packet->payload[n];
    if (n == packet->bytes)
        return (uint8_t)(packet->crc >> 8);
    return (uint8_t)(n == packet->bytes + 1u ? packet->crc : 0u);
}

/* Cuts the next word, which lies within three bytes, and scrambles it into a message. */
static SVC_OWN_REGISTERS uint16_t svc_next_message(svc_packet_cutter *packet)
{
    uint32_t window = 0;
    unsigned n, mixed;
    for (n = 0; n < 3u; n++)
        window = window << 8 | svc_packet_byte(packet, packet->bit / 8u + n);
    mixed = (unsigned)(window >> (24u - SVC_BITS - packet->bit % 8u));
    packet->bit = (uint16_t)(packet->bit + SVC_BITS);
    packet->offset = (uint16_t)(packet->offset + SVC_PACKET_STRIDE);

    mixed = (mixed + packet->offset) & SVC_MESSAGE_MASK;
    mixed ^= mixed >> SVC_HALF_BITS;
    mixed = mixed * SVC_PACKET_MULTIPLIER & SVC_MESSAGE_MASK;
    return (uint16_t)(mixed ^ mixed >> SVC_HALF_BITS);
}

size_t svc_packet_messages(const uint8_t *payload, size_t bytes, uint16_t network, uint16_t *messages)
{
    svc_packet_cutter packet;
    size_t count = 0;
    if (!svc_is_payload_size(bytes))
        return 0;
    svc_start_packet(&packet, payload, bytes, network);
    while (svc_has_next_message(&packet))
        messages[count++] = svc_next_message(&packet);
    return count;
}

/* Writes a message's packed signs after the lowest "used" bits of bits[0], and clears the bits after them. It needs no
 * buffer: the signs are packed in place, and then moved up. It writes SVC_PACKED_BYTES + 1 bytes. */
static SVC_INLINE void svc_append_signs(uint16_t message, uint8_t *bits, unsigned used)
{
    unsigned n, carry = used != 0 ? bits[0] : 0u;
    svc_encode_bits(message, bits);
    for (n = 0; n < SVC_PACKED_BYTES; n++) {
        carry |= (unsigned)bits[n] << used;
        bits[n] = (uint8_t)carry;
        carry >>= 8;
    }
    bits[SVC_PACKED_BYTES] = (uint8_t)carry;
}

size_t svc_encode_packet_fifo(const uint8_t *payload, size_t bytes, uint16_t network, uint8_t *fifo)
{
    svc_packet_cutter packet;
    uint8_t *end = fifo;
    unsigned used = 0; /* the number of signs in *end */
    if (!svc_is_payload_size(bytes))
        return 0;
    svc_start_packet(&packet, payload, bytes, network);
    while (svc_has_next_message(&packet)) {
        svc_append_signs(svc_next_message(&packet), end, used);
        end += (used + SVC_SAMPLES) / 8u;
        used = (used + SVC_SAMPLES) % 8u;
    }
    if (used != 0)
        end++;
    *end++ = 0; /* the trailing guard signs are + */
    svc_precode_until(fifo, end);
    return (size_t)(end - fifo);
}
#endif
