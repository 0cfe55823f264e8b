/* Connects the supplied codec to the agent, as the device under test. */
#include "svc_dut.h"

#include "svc_private.h"

/* A linear codebook has two tables, svc_matrix and svc_checks, and the codec reads only one of them. The two are
 * checked against each other, unless the linker is known to drop the unused table. */
#if SVC_LINEAR && !defined(SVC_NO_MATRIX) && !defined(SVC_LINKER_DROPS_UNUSED)
#define SVC_LINKS_BOTH_TABLES 1
#else
#define SVC_LINKS_BOTH_TABLES 0
#endif

/* Beyond these limits, an 8-bit board has no room for the blind decoder beside the other decoders and the agent. */
#if !defined(SVC_NO_BLIND) && (UINT_MAX > 65535u || (SVC_CHIPS <= 36 && SVC_COLUMNS <= 2048))
#define SVC_OFFERS_BLIND 1
#define SVC_BLIND_BYTES sizeof(svc_blind_decoder)
#else
#define SVC_OFFERS_BLIND 0
#define SVC_BLIND_BYTES 0u
#endif

/* The header of an earlier codec has no packets. A board may have no room for the longest one. */
#if defined(SVC_PACKET_FIFO_BYTES) && !defined(SVC_NO_PACKET)
#define SVC_OFFERS_PACKETS (SVC_PACKET_FIFO_BYTES(SVC_PACKET_MAX_BYTES) <= SVC_DUT_PACKET_BYTES)
#else
#define SVC_OFFERS_PACKETS 0
#endif
#ifndef SVC_DUT_PACKET_BYTES
#define SVC_DUT_PACKET_BYTES (UINT_MAX == 65535u ? 512u : __STDC_HOSTED__ ? 32768u : 8192u)
#endif

#ifdef SVC_NO_FIFO
#define SVC_OFFERS_FIFO 0
#else
#define SVC_OFFERS_FIFO 1
#endif

#define SVC_ENCODERS (1u << SVC_OP_ENCODE | SVC_OFFERS_FIFO << SVC_OP_FIFO | SVC_OFFERS_PACKETS * SVC_OP_PACKET_MASK)
#define SVC_DECODERS (1u << SVC_OP_ML | 1u << SVC_OP_MMP | SVC_OFFERS_BLIND << SVC_OP_BLIND)
#define SVC_PACKET_STAGES (1u << SVC_STAGE_CODEWORDS | 1u << SVC_STAGE_PACKET)
#define SVC_BURST_STAGES (SVC_OFFERS_FIFO << SVC_STAGE_FIFO | SVC_OFFERS_PACKETS * SVC_PACKET_STAGES)

/* Each buffer that the codec writes lies between two guards, which it must leave alone. No type has a larger alignment
 * than a guard's size, so no padding comes between. */
#define SVC_GUARD_BYTES (UINT_MAX > 65535u ? 8u : 4u)
#define SVC_GUARDED(type, count) \
    struct { \
        uint8_t before[SVC_GUARD_BYTES]; \
        type data[count]; \
        uint8_t after[SVC_GUARD_BYTES]; \
    }

/* The operations share one buffer, because an 8-bit board has no RAM to spare. Its second guard starts where the
 * member in use ends. */
typedef union {
    uint8_t bits[SVC_PACKED_BYTES + 1u]; /* or a message's FIFO bytes */
#if SVC_OFFERS_PACKETS
    /* There is room for a payload that is a byte too long, in case the codec does not refuse it. */
    uint16_t codewords[SVC_PACKET_MESSAGES(SVC_PACKET_MAX_BYTES + 1u)];
    uint8_t packet[SVC_PACKET_FIFO_BYTES(SVC_PACKET_MAX_BYTES + 1u)];
#endif
#ifndef SVC_TRANSMIT_ONLY
    svc_decoder decoder;
#if SVC_OFFERS_BLIND
    svc_blind_decoder blind;
#endif
#endif
} svc_dut_buffer;

static SVC_GUARDED(svc_dut_buffer, 1) svc_dut_memory;     /* cppcheck-suppress unusedStructMember */
static SVC_GUARDED(int16_t, SVC_SAMPLES) svc_dut_samples; /* cppcheck-suppress unusedStructMember */
static uint16_t svc_dut_support[2];

/* Fills size bytes of data and their guards, so that a value which the codec does not write is wrong. Without volatile,
 * these stores become calls to memset. */
static void svc_fill_guarded(void *guarded, size_t size, uint8_t fill)
{
    volatile uint8_t *bytes = guarded;
    size_t i;
    for (i = 0; i < size + 2u * SVC_GUARD_BYTES; i++)
        bytes[i] = fill;
}

static int svc_guards_hold(const void *guarded, size_t size, uint8_t fill)
{
    const volatile uint8_t *bytes = guarded;
    unsigned i;
    for (i = 0; i < SVC_GUARD_BYTES; i++) {
        if (bytes[i] != fill || bytes[SVC_GUARD_BYTES + size + i] != fill)
            return 0;
    }
    return 1;
}

#if SVC_OFFERS_FIFO || SVC_OFFERS_PACKETS || !defined(SVC_TRANSMIT_ONLY)
/* It changes whenever a single byte does. */
static unsigned svc_checksum(const void *data, size_t size)
{
    const volatile uint8_t *bytes = data;
    unsigned sum = 0;
    while (size-- > 0)
        sum = 33u * sum + *bytes++;
    return sum;
}
#endif

static int svc_tables_agree(unsigned sample)
{
#if SVC_LINKS_BOTH_TABLES
    const unsigned chip = sample / 2u, rail = sample % 2u, column = svc_dut_support[rail];
    unsigned signs = SVC_ROM_BYTE(svc_matrix + (svc_offset)column * SVC_COLUMN_BYTES + chip / 8u);
    unsigned parity = svc_byte_parities(svc_selected(sample, svc_selector_of(svc_word_of(column), rail)));
    return ((signs >> chip % 8u ^ parity) & 1u) == 0;
#else
    (void)sample;
    return 1;
#endif
}

/* The OR of the padding bits after each column's last chip, which must all be 0. */
static unsigned svc_matrix_padding(void)
{
    unsigned padding = 0;
#if SVC_LINKS_BOTH_TABLES || !SVC_WALSH
    svc_offset column;
    for (column = 1; column <= SVC_COLUMNS; column++)
        padding |= (unsigned)SVC_ROM_BYTE(svc_matrix + column * SVC_COLUMN_BYTES - 1u) >> SVC_LAST_BYTE_CHIPS;
#endif
    return padding;
}

#if SVC_OFFERS_FIFO
static uint16_t svc_dut_message;
#endif

/* The wire protocol has no stage for the packed bits, the guards or the unused table. An error in any of them is
 * reported by setting a sample to 0, which is never a valid sample. */
void svc_dut_encode(uint16_t message)
{
    const uint8_t fill = (uint8_t)(message ^ 0xA5u);
    int16_t *const samples = svc_dut_samples.data;
    const uint8_t *const bits = svc_dut_memory.data->bits;
    unsigned i, padding;
    svc_fill_guarded(&svc_dut_samples, sizeof svc_dut_samples.data, fill);
    svc_fill_guarded(&svc_dut_memory, SVC_PACKED_BYTES, fill);
    {
        const svc_support support = svc_encode(message, samples);
        svc_dut_support[0] = support.a;
        svc_dut_support[1] = support.b;
    }
    svc_encode_bits(message, svc_dut_memory.data->bits);
    for (i = 0; i < SVC_SAMPLES; i++) {
        unsigned is_negative = samples[i] < 0;
        if (((unsigned)bits[i / 8u] >> i % 8u & 1u) != is_negative || !svc_tables_agree(i))
            samples[i] = 0;
    }
    padding = (unsigned)bits[SVC_PACKED_BYTES - 1u] >> ((SVC_SAMPLES - 1u) % 8u + 1u);
    if (padding != 0 || (message == 0 && svc_matrix_padding() != 0))
        samples[0] = 0;
    if (!svc_guards_hold(&svc_dut_samples, sizeof svc_dut_samples.data, fill))
        samples[0] = 0;
    if (!svc_guards_hold(&svc_dut_memory, SVC_PACKED_BYTES, fill))
        samples[0] = 0;
#if SVC_OFFERS_FIFO
    svc_dut_message = message;
#endif
}

#if SVC_OFFERS_FIFO || SVC_OFFERS_PACKETS
/* Calls the codec for a stage of a burst, with a payload of so many bytes. Returns the bytes that it says it wrote. */
typedef size_t svc_burst_writer(size_t bytes);

/* The bytes of the last stage that was written. After a fault it is 0, and so is every value of the stage. */
static size_t svc_dut_written;

/* Writes size bytes over a background of 0s and over one of 1s. The result must not depend on the background. */
static int svc_writes_exactly(svc_burst_writer *write, size_t bytes, size_t size)
{
    unsigned over_zeros;
    svc_fill_guarded(&svc_dut_memory, size, 0x00u);
    if (write(bytes) != size || !svc_guards_hold(&svc_dut_memory, size, 0x00u))
        return 0;
    over_zeros = svc_checksum(svc_dut_memory.data, size);
    svc_fill_guarded(&svc_dut_memory, size, 0xFFu);
    if (write(bytes) != size || !svc_guards_hold(&svc_dut_memory, size, 0xFFu))
        return 0;
    return svc_checksum(svc_dut_memory.data, size) == over_zeros;
}
#endif

#if SVC_OFFERS_FIFO
static size_t svc_write_fifo(size_t bytes)
{
    (void)bytes;
    svc_encode_fifo(svc_dut_message, svc_dut_memory.data->bits);
    return SVC_FIFO_BYTES;
}
#endif

#if SVC_OFFERS_PACKETS
static size_t svc_write_codewords(size_t bytes)
{
    uint16_t *const messages = svc_dut_memory.data->codewords;
    return sizeof *messages * svc_packet_messages(svc_agent_packet.payload, bytes, svc_agent_packet.network, messages);
}

static size_t svc_write_packet(size_t bytes)
{
    uint8_t *const fifo = svc_dut_memory.data->packet;
    return svc_encode_packet_fifo(svc_agent_packet.payload, bytes, svc_agent_packet.network, fifo);
}

/* The codec must also leave the payload and the bytes after it alone, and refuse the sizes next to the valid ones. */
static void svc_write_packet_stage(svc_burst_writer *write, size_t size)
{
    const size_t bytes = svc_agent_packet.bytes, watched = SVC_PACKET_MAX_BYTES + SVC_GUARD_BYTES;
    const unsigned before = svc_checksum(svc_agent_packet.payload, watched);
    svc_dut_written = 0;
    if (bytes == 1 && !svc_writes_exactly(write, 0, 0))
        return;
    if (bytes == SVC_PACKET_MAX_BYTES && !svc_writes_exactly(write, SVC_PACKET_MAX_BYTES + 1u, 0))
        return;
    if (svc_writes_exactly(write, bytes, size) && svc_checksum(svc_agent_packet.payload, watched) == before)
        svc_dut_written = size;
}
#endif

#ifdef SVC_TRANSMIT_ONLY
const uint8_t svc_dut_operations = SVC_ENCODERS;
const uint16_t svc_dut_stages = 1u << SVC_STAGE_SUPPORT | 1u << SVC_STAGE_SAMPLES | SVC_BURST_STAGES;
#else
const uint8_t svc_dut_operations = SVC_ENCODERS | SVC_DECODERS;
const uint16_t svc_dut_stages = ((1u << SVC_STAGES) - 1u) | SVC_BURST_STAGES;

/* The blind decoder's base member lies here too. */
static svc_decoder *const svc_dut_decoder = &svc_dut_memory.data[0].decoder;
static SVC_GUARDED(svc_decision, 1) svc_dut_result; /* cppcheck-suppress unusedStructMember */
static svc_decision *const svc_dut_decision = svc_dut_result.data;
#if SVC_OFFERS_BLIND
static uint8_t svc_dut_was_blind;
#endif

/* Fills only the guards, so that the data stay as the last operation left them. */
static void svc_set_guards(void *guarded, size_t size, uint8_t fill)
{
    volatile uint8_t *bytes = guarded;
    unsigned i;
    for (i = 0; i < SVC_GUARD_BYTES; i++) {
        bytes[i] = fill;
        bytes[SVC_GUARD_BYTES + size + i] = fill;
    }
}

static unsigned svc_block_checksum(const int16_t *y, const int16_t *h)
{
    return svc_checksum(y, SVC_SAMPLES * sizeof *y) + (h ? svc_checksum(h, SVC_SAMPLES * sizeof *h) : 0u);
}

/* A write to a guard, to y or to h is reported by inverting every bit of the message. */
void svc_dut_decode(unsigned operation, const int16_t *y, const int16_t *h)
{
    const size_t size = operation == SVC_OP_BLIND ? SVC_BLIND_BYTES : sizeof(svc_decoder);
    const unsigned before = svc_block_checksum(y, h);
    const uint8_t fill = (uint8_t)before;
    int is_sound;
    svc_set_guards(&svc_dut_memory, size, fill);
    svc_set_guards(&svc_dut_result, sizeof(svc_decision), fill);
    if (operation == SVC_OP_ML)
        svc_decode_ml(svc_dut_decoder, y, h, svc_dut_decision);
    if (operation == SVC_OP_MMP)
        svc_decode_mmp(svc_dut_decoder, y, h, svc_dut_decision);
#if SVC_OFFERS_BLIND
    svc_dut_was_blind = operation == SVC_OP_BLIND;
    if (svc_dut_was_blind)
        svc_decode_blind(&svc_dut_memory.data->blind, y, svc_dut_decision);
#endif
    is_sound = svc_guards_hold(&svc_dut_memory, size, fill) && svc_block_checksum(y, h) == before;
    if (!is_sound || !svc_guards_hold(&svc_dut_result, sizeof(svc_decision), fill))
        svc_dut_decision->message = (uint16_t)~svc_dut_decision->message;
}

static svc_sum svc_dut_correlation(unsigned index)
{
#if SVC_OFFERS_BLIND
    if (svc_dut_was_blind)
        return svc_blind_correlation_at(&svc_dut_memory.data->blind, index);
#endif
    return svc_correlation_at(svc_dut_decoder, index);
}
#endif

int32_t svc_dut_value(unsigned stage, unsigned index)
{
    switch (stage) {
    case SVC_STAGE_SUPPORT:
        return svc_dut_support[index != 0];
    case SVC_STAGE_SAMPLES:
        return svc_dut_samples.data[index];
#if SVC_OFFERS_FIFO
    case SVC_STAGE_FIFO:
        if (index == 0)
            svc_dut_written = svc_writes_exactly(svc_write_fifo, 0, SVC_FIFO_BYTES) ? SVC_FIFO_BYTES : 0u;
        return index < svc_dut_written ? svc_dut_memory.data->bits[index] : 0;
#endif
#if SVC_OFFERS_PACKETS
    case SVC_STAGE_CODEWORDS:
        if (index == 0)
            svc_write_packet_stage(svc_write_codewords, (size_t)(2u * SVC_PACKET_MESSAGES(svc_agent_packet.bytes)));
        return 2u * index < svc_dut_written ? svc_dut_memory.data->codewords[index] : 0;
    case SVC_STAGE_PACKET:
        if (index == 0)
            svc_write_packet_stage(svc_write_packet, (size_t)SVC_PACKET_FIFO_BYTES(svc_agent_packet.bytes));
        return index < svc_dut_written ? svc_dut_memory.data->packet[index] : 0;
#endif
#ifndef SVC_TRANSMIT_ONLY
    case SVC_STAGE_MATCHED:
        return svc_dut_decoder->matched[index];
    case SVC_STAGE_SHIFT:
        return svc_dut_decoder->shift;
    case SVC_STAGE_SOFT:
        return svc_dut_decoder->soft[index];
    case SVC_STAGE_CORRELATION:
        return (int32_t)svc_dut_correlation(index);
    case SVC_STAGE_MESSAGE:
        return svc_dut_decision->message;
    case SVC_STAGE_METRIC:
        return svc_dut_decision->metric;
    case SVC_STAGE_CONFIDENCE:
        return svc_dut_decision->confidence;
    case SVC_STAGE_ERASED:
        return svc_dut_decision->erased;
#endif
    default:
        return 0;
    }
}
