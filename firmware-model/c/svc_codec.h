/* The transmitter and the decoders for one codebook, in C99.
 *
 * No heap, floating point, libc or global state: the caller owns all memory, and calls on different memory may run
 * concurrently. Complex values are interleaved: i0, q0, i1, q1, ...
 *
 * A transmitter needs only svc_encode.c and svc_tables.c. */
#ifndef SVC_CODEC_H
#define SVC_CODEC_H

#include <stddef.h>
#include <stdint.h>

#include "svc_config.h"
#include "svc_tables.h"

#if SVC_TABLES_VERSION != 1
#error "The tables and the codec are from different releases: emit them together."
#endif

#ifdef UINT32_C
#define SVC_MESSAGES (UINT32_C(1) << SVC_BITS)
#else
#define SVC_MESSAGES (1UL << SVC_BITS) /* avr-libc, before C++11 */
#endif
#define SVC_SAMPLES (2u * SVC_CHIPS)
#define SVC_PACKED_BYTES ((SVC_SAMPLES + 7u) / 8u)
#define SVC_FIFO_BYTES (SVC_PACKED_BYTES + 1u)

/* The longest payload of a packet. The other two give a packet's codewords and FIFO bytes from its payload's bytes. */
#define SVC_PACKET_MAX_BYTES 32u
#define SVC_PACKET_MESSAGES(bytes) ((8UL * (bytes) + 16u + SVC_BITS - 1u) / SVC_BITS)
#define SVC_PACKET_FIFO_BYTES(bytes) ((SVC_PACKET_MESSAGES(bytes) * SVC_SAMPLES + 7u) / 8u + 1u)

#if SVC_SOFT_BITS <= 8
typedef int8_t svc_soft;
typedef int_fast16_t svc_sum; /* magnitude at most 256 * 127 */
#else
typedef int16_t svc_soft;
typedef int32_t svc_sum;
#endif

/* A "cell" is one element of the Walsh transform. It packs SVC_LANES correlations side by side. */
#if SVC_SHORT_SUMS && UINT_MAX > 65535u && SVC_BATCH_BITS > 0
#define SVC_LANES 2u
typedef uint32_t svc_cell;
#elif SVC_SHORT_SUMS
#define SVC_LANES 1u
typedef uint16_t svc_cell;
#else
#define SVC_LANES 1u
typedef uint32_t svc_cell;
#endif

typedef struct {
    uint16_t a; /* the column that drives I */
    uint16_t b; /* the column that drives Q */
} svc_support;

/* A decoder's working memory. It needs no initialisation, and holds the stages of the last block. */
typedef struct {
#if SVC_WALSH
    svc_cell cells[(SVC_GROUP_COLUMNS << SVC_BATCH_BITS) / SVC_LANES];
    uint16_t batch; /* the batch of groups that the cells hold */
#elif SVC_PARTIAL_SUMS
    uint32_t partial[(SVC_CHIPS + 3) / 4][16];
#endif
    int32_t matched[SVC_SAMPLES];
    svc_soft soft[SVC_SAMPLES];
    uint8_t shift;
} svc_decoder;

/* A column's correlations with the I soft values (u) and with the Q soft values (v). */
typedef struct {
    svc_sum u, v;
} svc_phasor;

/* The blind decoder's working memory. Its base member can also be passed to the other decoders. */
typedef struct {
    svc_decoder base;
#if SVC_WALSH
    svc_cell crossed[(SVC_GROUP_COLUMNS << SVC_BATCH_BITS) / SVC_LANES];
#endif
    svc_phasor tile[SVC_TILE];
} svc_blind_decoder;

typedef struct {
    int32_t metric;     /* u[a] + v[b], or for the blind decoder the square root of the energy */
    uint16_t message;   /* always below SVC_MESSAGES */
    uint8_t confidence; /* 0 to 255 */
    uint8_t erased;     /* 1 where the confidence is below SVC_ERASURE_THRESHOLD */
} svc_decision;

#ifdef __cplusplus
extern "C" {
#endif

/* Writes SVC_SAMPLES values of +-SVC_AMPLITUDE. Only the message's low SVC_BITS bits count. */
svc_support svc_encode(uint16_t message, int16_t *samples);

/* Writes the signs of the same samples as SVC_PACKED_BYTES bytes, for an I/Q modulator. Sample n is bit n % 8 of
 * byte n / 8, a set bit is negative, and the bits after the last sample are 0. These bytes cannot be received if an
 * FSK radio sends them: give it those of svc_encode_fifo. */
void svc_encode_bits(uint16_t message, uint8_t *bits);

/* Writes the SVC_FIFO_BYTES bytes that make an FSK radio send the message as MSK (FIFO burst, version 1). Send each
 * byte from its top bit, with 1 as the higher tone, at a modulation index of 1/2. "svce radio" prints the settings. */
void svc_encode_fifo(uint16_t message, uint8_t *fifo);

/* Writes a packet (version 1) for an FSK radio: the payload and its CRC-16, as one FIFO burst. The network's number
 * seeds the CRC, which is no authentication. fifo must not overlap the payload. Returns the number of bytes written,
 * SVC_PACKET_FIFO_BYTES(bytes). Unless bytes is 1 to SVC_PACKET_MAX_BYTES, it writes nothing and returns 0. */
size_t svc_encode_packet_fifo(const uint8_t *payload, size_t bytes, uint16_t network, uint8_t *fifo);

/* Writes the messages of the same packet, for an I/Q transmitter, which sends their samples in order with no gap.
 * Returns their number, SVC_PACKET_MESSAGES(bytes), or 0 as above. */
size_t svc_packet_messages(const uint8_t *payload, size_t bytes, uint16_t network, uint16_t *messages);

/* y is the received block and h the channel estimate, SVC_SAMPLES values each. Any int16_t value is allowed. */
void svc_decode_ml(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision);
void svc_decode_mmp(svc_decoder *decoder, const int16_t *y, const int16_t *h, svc_decision *decision);

/* Decodes with no channel estimate. It assumes that one unknown complex gain acts on the whole block. */
void svc_decode_blind(svc_blind_decoder *decoder, const int16_t *y, svc_decision *decision);

/* A column's correlation with the last block's soft values: u for rail 0 (I), v for rail 1 (Q). */
svc_sum svc_correlation(const svc_decoder *decoder, unsigned column, unsigned rail);

/* An element of the last block's correlation stage, always computed by the code that the decoders use. The stage is
 * ordered by column. Under colex a column has u then v. Under grouped an I column has u, and a Q column v. */
svc_sum svc_correlation_at(svc_decoder *decoder, unsigned index);

/* An element of the correlation stage after svc_decode_blind. That stage has u then v for every column. */
svc_sum svc_blind_correlation_at(svc_blind_decoder *decoder, unsigned index);

/* sizeof(svc_decoder), sizeof(svc_blind_decoder) and SVC_SAMPLES, for callers in other languages. */
size_t svc_decoder_size(void);
size_t svc_blind_decoder_size(void);
size_t svc_sample_count(void);

#ifdef __cplusplus
}
#endif

#endif
