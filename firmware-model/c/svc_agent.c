/* The device's side of wire protocol 1. Replies are written as they are made, with no buffer. */
#include "svc_agent.h"

#include "svc_dut.h"
#include "svc_private.h"

enum { SVC_PROTOCOL = 1, SVC_FLAG = 0x7E, SVC_ESCAPE = 0x7D, SVC_ESCAPE_XOR = 0x20 };
enum { SVC_HELLO = 1, SVC_SEEDED = 5, SVC_REPLY = 0x80, SVC_REFUSAL = 0xFF };
enum { SVC_NO_SESSION = 1, SVC_UNSUPPORTED, SVC_MALFORMED };
enum { SVC_HEADER_BYTES = 9, SVC_CRC_BYTES = 4, SVC_SEEDED_BYTES = 11 };

#define SVC_CRC_START UINT32_C(0xFFFFFFFF)
#define SVC_CRC_RESIDUE UINT32_C(0xDEBB20E3) /* the CRC register after any bytes followed by their own CRC */

#ifdef SVC_TRANSMIT_ONLY
#define SVC_BLOCK_BYTES 0u
#else
#define SVC_BLOCK_BYTES (4u * SVC_SAMPLES)
#endif

/* The header of an earlier codec has no packets. */
#if defined(SVC_PACKET_FIFO_BYTES) && !defined(SVC_NO_PACKET)
#define SVC_HAS_PACKETS 1
#define SVC_PACKET_VALUES (2u + SVC_PACKET_MAX_BYTES) /* bytes, network and payload, 16 bits each */
#define SVC_TRANSMIT_BYTES (2u * SVC_PACKET_VALUES)
svc_packet_request svc_agent_packet;
#else
#define SVC_HAS_PACKETS 0
#define SVC_TRANSMIT_BYTES 16u
#endif
#define SVC_PAYLOAD_BYTES (SVC_BLOCK_BYTES > SVC_TRANSMIT_BYTES ? SVC_BLOCK_BYTES : SVC_TRANSMIT_BYTES)

/* The request buffer. A block's bytes are converted to samples in place. The header starts at byte 1, which aligns the
 * samples. */
static union {
    uint8_t bytes[SVC_HEADER_BYTES + 1 + SVC_PAYLOAD_BYTES + SVC_CRC_BYTES];
#ifndef SVC_TRANSMIT_ONLY
    int16_t samples[(SVC_HEADER_BYTES + 1 + SVC_PAYLOAD_BYTES) / 2];
#endif
} svc_frame;

#define SVC_HEADER (svc_frame.bytes + 1)
#define SVC_PAYLOAD (SVC_HEADER + SVC_HEADER_BYTES)
#define SVC_BLOCK (svc_frame.samples + (SVC_HEADER_BYTES + 1) / 2)

static uint32_t svc_session, svc_reply_crc;
static uint8_t svc_in_session, svc_digest_only;

static uint32_t svc_crc_add(uint32_t crc, uint8_t byte)
{
    uint8_t bit;
    crc ^= byte;
    for (bit = 0; bit < 8; bit++)
        crc = (crc >> 1) ^ (crc & 1u ? UINT32_C(0xEDB88320) : 0u);
    return crc;
}

/* Reads a little-endian number of width bytes. */
static uint32_t svc_get(const uint8_t *bytes, unsigned width)
{
    uint32_t value = 0;
    while (width-- > 0)
        value = value << 8 | bytes[width];
    return value;
}

/* Adds a little-endian number of width bytes to the CRC, and sends it escaped unless svc_digest_only is set. */
static SVC_OWN_REGISTERS void svc_put(uint32_t value, unsigned width)
{
    for (; width > 0; width--, value >>= 8) {
        uint8_t byte = (uint8_t)value;
        svc_reply_crc = svc_crc_add(svc_reply_crc, byte);
        if (svc_digest_only)
            continue;
        if (byte == SVC_FLAG || byte == SVC_ESCAPE) {
            svce_board_write(SVC_ESCAPE);
            byte = (uint8_t)(byte ^ SVC_ESCAPE_XOR);
        }
        svce_board_write(byte);
    }
}

static void svc_begin_reply(unsigned type)
{
    svce_board_write(SVC_FLAG);
    svc_reply_crc = SVC_CRC_START;
    svc_put(type, 1);
    svc_put(svc_get(SVC_HEADER + 1, 4), 4);
    svc_put(svc_get(SVC_HEADER + 5, 4), 4);
}

static void svc_end_reply(void)
{
    svc_put(~svc_reply_crc, SVC_CRC_BYTES);
    svce_board_write(SVC_FLAG);
}

static void svc_put_stage(unsigned stage, unsigned count, unsigned width)
{
    unsigned index;
    if (((unsigned)svc_dut_stages >> stage & 1u) == 0)
        return;
    for (index = 0; index < count; index++)
        svc_put((uint32_t)svc_dut_value(stage, index), width);
}

static int svc_takes_message(unsigned operation)
{
    return operation == SVC_OP_ENCODE || operation == SVC_OP_FIFO;
}

static void svc_run_encode(unsigned operation, uint16_t message)
{
    svc_dut_encode(message);
    if (operation == SVC_OP_FIFO) {
        svc_put_stage(SVC_STAGE_FIFO, SVC_FIFO_BYTES, 1);
        return;
    }
    svc_put_stage(SVC_STAGE_SUPPORT, 2, 2);
    svc_put_stage(SVC_STAGE_SAMPLES, SVC_SAMPLES, 2);
}

#if SVC_HAS_PACKETS
/* The payload is the first bytes of SVC_PAYLOAD. */
static void svc_run_packet(unsigned bytes, uint16_t network)
{
    svc_agent_packet.payload = SVC_PAYLOAD;
    svc_agent_packet.network = network;
    svc_agent_packet.bytes = (uint8_t)bytes;
    svc_put_stage(SVC_STAGE_CODEWORDS, SVC_PACKET_MESSAGES(SVC_PACKET_MAX_BYTES), 2);
    svc_put_stage(SVC_STAGE_PACKET, SVC_PACKET_FIFO_BYTES(SVC_PACKET_MAX_BYTES), 1);
}

static int svc_is_packet_request(unsigned length)
{
    unsigned i, high_bytes = 0;
    if (length != 2u * SVC_PACKET_VALUES)
        return 0;
    for (i = 2; i < SVC_PACKET_VALUES; i++)
        high_bytes |= SVC_PAYLOAD[2u * i + 1u];
    return high_bytes == 0 && svc_get(SVC_PAYLOAD, 2) - 1u < SVC_PACKET_MAX_BYTES;
}

/* Narrows the request's payload to bytes in place, and runs it. */
static void svc_answer_packet(void)
{
    const uint16_t network = (uint16_t)svc_get(SVC_PAYLOAD + 2, 2);
    unsigned i, bytes = SVC_PAYLOAD[0];
    for (i = 0; i < SVC_PACKET_MAX_BYTES; i++)
        SVC_PAYLOAD[i] = SVC_PAYLOAD[2u * (2u + i)];
    svc_run_packet(bytes, network);
}
#endif

/* The number of 16-bit values in a decode request: y, and also h unless the decoder is blind. */
static unsigned svc_block_values(unsigned operation)
{
    return operation == SVC_OP_BLIND ? SVC_SAMPLES : 2u * SVC_SAMPLES;
}

#ifndef SVC_TRANSMIT_ONLY
static void svc_run_decode(unsigned operation)
{
    const unsigned soft_bytes = SVC_SOFT_BITS <= 8 ? 1 : 2;
    const int is_blind = operation == SVC_OP_BLIND;
    const unsigned rails = SVC_GROUPED ? 1u + (unsigned)is_blind : 2u;
    svc_dut_decode(operation, SVC_BLOCK, is_blind ? NULL : SVC_BLOCK + SVC_SAMPLES);
    if (!is_blind)
        svc_put_stage(SVC_STAGE_MATCHED, SVC_SAMPLES, 4);
    svc_put_stage(SVC_STAGE_SHIFT, 1, 1);
    svc_put_stage(SVC_STAGE_SOFT, SVC_SAMPLES, soft_bytes);
    svc_put_stage(SVC_STAGE_CORRELATION, rails * SVC_COLUMNS, 2 * soft_bytes);
    svc_put_stage(SVC_STAGE_MESSAGE, 1, 2);
    svc_put_stage(SVC_STAGE_METRIC, 1, 4);
    svc_put_stage(SVC_STAGE_CONFIDENCE, 1, 1);
    svc_put_stage(SVC_STAGE_ERASED, 1, 1);
}
#endif

/* The next 16 bits from the seeded vectors' linear congruential generator. */
static uint16_t svc_draw(uint32_t *state)
{
    *state = *state * UINT32_C(1664525) + UINT32_C(1013904223);
    return (uint16_t)(*state >> 16);
}

static void svc_run_seeded_vector(unsigned operation, uint32_t state)
{
    state = (state ^ state >> 16) * UINT32_C(0x85EBCA6B);
    state = (state ^ state >> 13) * UINT32_C(0xC2B2AE35);
    state ^= state >> 16;
#if SVC_HAS_PACKETS
    if (operation == SVC_OP_PACKET) {
        unsigned i, bytes = svc_draw(&state) % SVC_PACKET_MAX_BYTES + 1u;
        const uint16_t network = svc_draw(&state);
        for (i = 0; i < SVC_PACKET_MAX_BYTES; i++)
            SVC_PAYLOAD[i] = (uint8_t)(svc_draw(&state) >> 8);
        svc_run_packet(bytes, network);
        return;
    }
#endif
#ifndef SVC_TRANSMIT_ONLY
    if (!svc_takes_message(operation)) {
        unsigned i, dropped = 0;
        for (i = 0; i < svc_block_values(operation); i++) {
            if (i == 0 || i == SVC_SAMPLES)
                dropped = (unsigned)svc_draw(&state) >> 12;
            SVC_BLOCK[i] = (int16_t)((int32_t)(svc_draw(&state) >> dropped) - (int32_t)(0x8000u >> dropped));
        }
        svc_run_decode(operation);
        return;
    }
#endif
    svc_run_encode(operation, (uint16_t)(svc_draw(&state) & (SVC_MESSAGES - 1u)));
}

/* Runs a batch of seeded vectors, and returns the CRC-32 of their stages as the digest. */
static uint32_t svc_run_seeded(void)
{
    unsigned operation = SVC_PAYLOAD[0], count = (unsigned)svc_get(SVC_PAYLOAD + 9, 2);
    uint32_t start = svc_get(SVC_PAYLOAD + 1, 4) + svc_get(SVC_PAYLOAD + 5, 4);
    svc_reply_crc = SVC_CRC_START;
    svc_digest_only = 1;
    while (count-- > 0)
        svc_run_seeded_vector(operation, start++);
    svc_digest_only = 0;
    return ~svc_reply_crc;
}

static int svc_offers(unsigned operation)
{
    const unsigned last = SVC_HAS_PACKETS ? SVC_OP_PACKET : SVC_OP_FIFO;
    const int is_known = operation >= SVC_OP_ENCODE && operation <= last && operation != SVC_SEEDED;
    return is_known && ((unsigned)svc_dut_operations >> operation % 8u & 1u) != 0;
}

/* Returns the refusal code for a request, or 0 if the request can be run. */
static unsigned svc_check(unsigned type, unsigned length)
{
    unsigned operation = type == SVC_SEEDED ? SVC_PAYLOAD[0] : type;
    if (!svc_in_session || svc_get(SVC_HEADER + 1, 4) != svc_session)
        return SVC_NO_SESSION;
    if (type == SVC_SEEDED && length != SVC_SEEDED_BYTES)
        return SVC_MALFORMED;
    if (!svc_offers(operation))
        return SVC_UNSUPPORTED;
#if SVC_HAS_PACKETS
    if (type == SVC_OP_PACKET)
        return svc_is_packet_request(length) ? 0 : SVC_MALFORMED;
#endif
    if (svc_takes_message(type))
        return length == 2 && svc_get(SVC_PAYLOAD, 2) < SVC_MESSAGES ? 0 : SVC_MALFORMED;
    return type == SVC_SEEDED || length == 2u * svc_block_values(type) ? 0 : SVC_MALFORMED;
}

static void svc_answer(unsigned length, uint16_t window)
{
    unsigned i, type = SVC_HEADER[0], refusal = svc_check(type, length);
    if (type == SVC_HELLO) {
        svc_session = svc_get(SVC_HEADER + 1, 4);
        svc_in_session = 1;
        svc_begin_reply(SVC_REPLY | SVC_HELLO);
        svc_put(SVC_PROTOCOL, 1);
        for (i = 0; i < 8; i++)
            svc_put(SVC_ROM_BYTE(svc_fingerprint + i), 1);
        svc_put(svc_dut_operations | 1u << SVC_SEEDED, 1);
        svc_put(svc_dut_stages, 2);
        svc_put(window, 2);
    } else if (refusal != 0) {
        svc_begin_reply(SVC_REFUSAL);
        svc_put(refusal, 1);
    } else if (type == SVC_SEEDED) {
        uint32_t digest = svc_run_seeded();
        svc_begin_reply(SVC_REPLY | SVC_SEEDED);
        svc_put(digest, 4);
    } else if (svc_takes_message(type)) {
        svc_begin_reply(SVC_REPLY | type);
        svc_run_encode(type, (uint16_t)svc_get(SVC_PAYLOAD, 2));
#if SVC_HAS_PACKETS
    } else if (type == SVC_OP_PACKET) {
        svc_begin_reply(SVC_REPLY | type);
        svc_answer_packet();
#endif
    } else {
#ifndef SVC_TRANSMIT_ONLY
        for (i = 0; i < svc_block_values(type); i++)
            SVC_BLOCK[i] = (int16_t)((int32_t)(svc_get(SVC_PAYLOAD + 2u * i, 2) ^ 0x8000u) - INT32_C(0x8000));
        svc_begin_reply(SVC_REPLY | type);
        svc_run_decode(type);
#endif
    }
    svc_end_reply();
}

void svc_agent_run(uint16_t window)
{
    const unsigned room = (unsigned)sizeof svc_frame.bytes - 1u;
    unsigned length = 0, flip = 0;
    uint32_t crc = SVC_CRC_START;
    int byte;
    svc_in_session = 0;
    while ((byte = svce_board_read()) >= 0) {
        if (byte == SVC_FLAG) {
            /* A frame with a reply's type is an echo of the agent's own output, and gets no answer. */
            int is_whole = length >= SVC_HEADER_BYTES + SVC_CRC_BYTES && length <= room && !flip;
            int is_sound = is_whole && crc == SVC_CRC_RESIDUE;
            if (is_sound && SVC_HEADER[0] < SVC_REPLY)
                svc_answer(length - SVC_HEADER_BYTES - SVC_CRC_BYTES, window);
            length = flip = 0;
            crc = SVC_CRC_START;
        } else if (byte == SVC_ESCAPE && !flip) {
            flip = SVC_ESCAPE_XOR;
        } else if (length < room) {
            SVC_HEADER[length] = (uint8_t)((unsigned)byte ^ flip);
            crc = svc_crc_add(crc, SVC_HEADER[length++]);
            flip = 0;
        } else {
            length = room + 1u; /* too long: dropped at the next flag */
        }
    }
}
