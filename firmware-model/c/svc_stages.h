/* The decoders' arithmetic: matched -> shift -> soft, and the confidence.
 * Negative values are never shifted, and no signed operation can overflow.
 * Private to svc_decode.c, into whose loops it is inlined. */
#ifndef SVC_STAGES_H
#define SVC_STAGES_H

#include "svc_private.h"

#define SVC_SAMPLE_LIMIT ((int)((1u << (SVC_SAMPLE_BITS - 1)) - 1u))
#define SVC_SOFT_LIMIT ((UINT32_C(1) << (SVC_SOFT_BITS - 1)) - 1u)

static SVC_INLINE uint32_t svc_magnitude(int32_t value)
{
    return value < 0 ? 0u - (uint32_t)value : (uint32_t)value;
}

static SVC_INLINE int svc_saturate(int sample)
{
#if SVC_SAMPLE_BITS < 16
    if (sample > SVC_SAMPLE_LIMIT)
        return SVC_SAMPLE_LIMIT;
#endif
    return sample < -SVC_SAMPLE_LIMIT ? -SVC_SAMPLE_LIMIT : sample;
}

/* Saturates a magnitude that rounding may have raised to SVC_SOFT_LIMIT + 1. */
static SVC_INLINE unsigned svc_at_most_limit(unsigned size)
{
    return size - (size >> (SVC_SOFT_BITS - 1));
}

/* The saturated sample at a byte offset into a block. The Cortex-M0 can load a signed 16-bit value only with a byte
 * offset in a register. */
static SVC_INLINE int svc_sample_at(const int16_t *block, unsigned offset)
{
    return svc_saturate(*(const int16_t *)(const void *)((const char *)block + offset));
}

static SVC_INLINE int32_t svc_product(int a, int b)
{
#if defined(__GNUC__) && defined(__AVR__)
    /* avr-gcc would multiply 32 bits by 32, or call a signed helper that QEMU 7.2 runs wrongly. */
    uint16_t x = (uint16_t)a, y = (uint16_t)b, excess;
    __asm__("" : "+r"(x), "+r"(y));
    excess = (uint16_t)((x & 0x8000u ? y : 0u) + (y & 0x8000u ? x : 0u));
    return (int32_t)((uint32_t)x * y - ((uint32_t)excess << 16));
#else
    return (int32_t)a * b;
#endif
}

/* The matched filter, conj(h) * y. Saturation removes -32768, so the maximum, 2 * 32767^2, fits in 32 bits. */
static SVC_OWN_REGISTERS void svc_stage_matched(int32_t *matched, const int16_t *y, const int16_t *h)
{
    unsigned offset = 0;
    do {
        int yi = svc_sample_at(y, offset), hi = svc_sample_at(h, offset), yq, hq;
        int32_t real, imaginary;
        offset += (unsigned)sizeof *y;
        SVC_COMPUTE_NOW(offset);
        yq = svc_sample_at(y, offset);
        real = svc_product(hi, yi);
        SVC_COMPUTE_NOW(real);
        imaginary = svc_product(hi, yq);
        SVC_COMPUTE_NOW(imaginary);
        hq = svc_sample_at(h, offset);
        matched[0] = real + svc_product(hq, yq);
        matched[1] = imaginary - svc_product(hq, yi);
        matched += 2;
        offset += (unsigned)sizeof *y;
    } while (offset != SVC_SAMPLES * sizeof *y);
}

/* The minimum right shift that leaves every magnitude within SVC_SOFT_LIMIT. */
static SVC_OWN_REGISTERS unsigned svc_stage_shift(const int32_t *matched)
{
    uint32_t magnitudes = 0;
    unsigned i, step, shift = 0;
    SVC_UNROLL
    for (i = 0; i < SVC_SAMPLES; i++)
        magnitudes |= svc_magnitude(matched[i]);
    SVC_UNROLL
    for (step = 16; step != 0; step >>= 1) {
        if (magnitudes >> (step - 1u) > SVC_SOFT_LIMIT) {
            magnitudes >>= step;
            shift += step;
        }
    }
    return shift;
}

/* value >> shift, for a result that fits in 16 bits. */
static SVC_INLINE unsigned svc_shift_down(uint32_t value, unsigned shift)
{
#if UINT_MAX == 65535u
    /* Cores with a 16-bit int shift one bit at a time, but move whole bytes at once. */
    if (shift & 16u)
        value >>= 16;
    if (shift & 8u)
        value >>= 8;
    shift &= 7u;
#endif
    return (unsigned)(value >> shift);
}

/* floor((matched + half) / 2^shift), saturated. It works on magnitudes, where the floor of a
 * negative value is a ceiling. Returns the sum of the results' magnitudes. */
static SVC_OWN_REGISTERS uint32_t svc_stage_soft(svc_soft *soft, const int32_t *matched, unsigned shift)
{
    const uint32_t half = SVC_ROUND_NEAREST ? (UINT32_C(1) << shift) >> 1 : 0u;
    const uint32_t ceiling = (UINT32_C(1) << shift) - 1u - half;
    uint32_t total = 0;
    unsigned i;
    SVC_UNROLL
    for (i = 0; i < SVC_SAMPLES; i++) {
        int32_t value = matched[i];
        unsigned size;
        if (value < 0) {
            size = svc_at_most_limit(svc_shift_down(ceiling - (uint32_t)value, shift));
            soft[i] = (svc_soft)-(int)size;
        } else {
            size = svc_at_most_limit(svc_shift_down(half + (uint32_t)value, shift));
            soft[i] = (svc_soft)size;
        }
        total += size;
    }
    return total;
}

/* min(255, floor(256 metric / total)) by long division, as small cores have no divider. */
static void svc_stage_confidence(svc_decision *decision, uint32_t total)
{
    unsigned quotient = 0;
    if (decision->metric > 0) {
        uint32_t rest = (uint32_t)decision->metric;
        unsigned bit;
        SVC_UNROLL
        for (bit = 128; bit != 0; bit >>= 1) {
            rest <<= 1;
            if (rest >= total) {
                rest -= total;
                quotient |= bit;
            }
        }
    }
    decision->confidence = (uint8_t)quotient;
#if SVC_ERASURE_THRESHOLD > 0
    decision->erased = quotient < SVC_ERASURE_THRESHOLD;
#else
    decision->erased = 0;
#endif
}

#endif
