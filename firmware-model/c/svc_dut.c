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

#ifdef SVC_NO_FIFO
#define SVC_ENCODERS (1u << SVC_OP_ENCODE)
#define SVC_FIFO_STAGES 0u
#else
#define SVC_ENCODERS (1u << SVC_OP_ENCODE | 1u << SVC_OP_FIFO)
#define SVC_FIFO_STAGES (1u << SVC_STAGE_FIFO)
static uint16_t svc_dut_message;
#endif

static uint16_t svc_dut_support[2];
static int16_t svc_dut_samples[SVC_SAMPLES];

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

/* The wire protocol has no stage for the packed bits or for the unused table. An error in either is reported by setting
 * a sample to 0, which is never a valid sample. */
void svc_dut_encode(uint16_t message)
{
    const svc_support support = svc_encode(message, svc_dut_samples);
    uint8_t bits[SVC_PACKED_BYTES];
    unsigned i, padding;
    svc_dut_support[0] = support.a;
    svc_dut_support[1] = support.b;
    svc_encode_bits(message, bits);
    for (i = 0; i < SVC_SAMPLES; i++) {
        unsigned is_negative = svc_dut_samples[i] < 0;
        if (((unsigned)bits[i / 8u] >> i % 8u & 1u) != is_negative || !svc_tables_agree(i))
            svc_dut_samples[i] = 0;
    }
    padding = (unsigned)bits[SVC_PACKED_BYTES - 1u] >> ((SVC_SAMPLES - 1u) % 8u + 1u);
    if (padding != 0 || (message == 0 && svc_matrix_padding() != 0))
        svc_dut_samples[0] = 0;
#ifndef SVC_NO_FIFO
    svc_dut_message = message;
#endif
}

#ifndef SVC_NO_FIFO
/* One byte of the last message's burst. The burst is made anew on the stack, because an 8-bit board has no RAM to
 * spare. It is made over a background of 0s and over one of 1s. If it depends on the background, or the codec writes
 * past SVC_FIFO_BYTES, the byte is reported as 0. No burst starts with 0, so that is always a mismatch. */
static SVC_OWN_REGISTERS uint8_t svc_dut_fifo_byte(unsigned index)
{
    uint8_t over_zeros[SVC_FIFO_BYTES + 1u], over_ones[SVC_FIFO_BYTES + 1u];
    unsigned i, faults = 0;
    for (i = 0; i <= SVC_FIFO_BYTES; i++) {
        /* Without volatile, these stores become calls to memset. */
        ((volatile uint8_t *)over_zeros)[i] = 0x00u;
        ((volatile uint8_t *)over_ones)[i] = 0xFFu;
    }
    svc_encode_fifo(svc_dut_message, over_zeros);
    svc_encode_fifo(svc_dut_message, over_ones);
    for (i = 0; i < SVC_FIFO_BYTES; i++)
        faults |= over_zeros[i] != over_ones[i];
    faults |= over_zeros[SVC_FIFO_BYTES] != 0x00u || over_ones[SVC_FIFO_BYTES] != 0xFFu;
    return faults != 0 ? 0u : over_zeros[index];
}
#endif

#ifdef SVC_TRANSMIT_ONLY
const uint8_t svc_dut_operations = SVC_ENCODERS;
const uint16_t svc_dut_stages = 1u << SVC_STAGE_SUPPORT | 1u << SVC_STAGE_SAMPLES | SVC_FIFO_STAGES;
#else
/* Beyond these limits, an 8-bit board has no room for the blind decoder beside the other decoders and the agent. */
#if !defined(SVC_NO_BLIND) && (UINT_MAX > 65535u || (SVC_CHIPS <= 36 && SVC_COLUMNS <= 2048))
#define SVC_OFFERS_BLIND 1
#define SVC_DECODERS (1u << SVC_OP_ML | 1u << SVC_OP_MMP | 1u << SVC_OP_BLIND)
static svc_blind_decoder svc_dut_blind;
static svc_decoder *const svc_dut_decoder = &svc_dut_blind.base;
static uint8_t svc_dut_was_blind;
#else
#define SVC_OFFERS_BLIND 0
#define SVC_DECODERS (1u << SVC_OP_ML | 1u << SVC_OP_MMP)
static svc_decoder svc_dut_decoder[1];
#endif
static svc_decision svc_dut_decision;

const uint8_t svc_dut_operations = SVC_ENCODERS | SVC_DECODERS;
const uint16_t svc_dut_stages = ((1u << SVC_STAGES) - 1u) | SVC_FIFO_STAGES;

void svc_dut_decode(unsigned operation, const int16_t *y, const int16_t *h)
{
    if (operation == SVC_OP_ML)
        svc_decode_ml(svc_dut_decoder, y, h, &svc_dut_decision);
    if (operation == SVC_OP_MMP)
        svc_decode_mmp(svc_dut_decoder, y, h, &svc_dut_decision);
#if SVC_OFFERS_BLIND
    svc_dut_was_blind = operation == SVC_OP_BLIND;
    if (svc_dut_was_blind)
        svc_decode_blind(&svc_dut_blind, y, &svc_dut_decision);
#endif
}

static svc_sum svc_dut_correlation(unsigned index)
{
#if SVC_OFFERS_BLIND
    if (svc_dut_was_blind)
        return svc_blind_correlation_at(&svc_dut_blind, index);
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
        return svc_dut_samples[index];
#ifndef SVC_NO_FIFO
    case SVC_STAGE_FIFO:
        return svc_dut_fifo_byte(index);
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
        return svc_dut_decision.message;
    case SVC_STAGE_METRIC:
        return svc_dut_decision.metric;
    case SVC_STAGE_CONFIDENCE:
        return svc_dut_decision.confidence;
    case SVC_STAGE_ERASED:
        return svc_dut_decision.erased;
#endif
    default:
        return 0;
    }
}
