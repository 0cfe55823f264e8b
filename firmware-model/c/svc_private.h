/* Definitions that the transmitter and the decoders share. Private names carry the prefix too, so that several codecs
 * can share a translation unit, and no choice of prefix makes a public name collide with a private name. */
#ifndef SVC_PRIVATE_H
#define SVC_PRIVATE_H

#include "svc_codec.h"

/* Compiler hints for cores with few registers, such as the Cortex-M0. They change no result. SVC_OWN_REGISTERS prevents
 * inlining, SVC_COMPUTE_NOW forces a value into a register at that point, and SVC_STORE_NOW is a compiler memory
 * barrier. */
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define SVC_INLINE __attribute__((always_inline)) inline
#define SVC_OWN_REGISTERS __attribute__((noinline))
#else
#define SVC_INLINE inline
#define SVC_OWN_REGISTERS
#endif

#if defined(__GNUC__) && __GNUC__ >= 8 && defined(__OPTIMIZE__) && !defined(__AVR__)
#define SVC_UNROLL _Pragma("GCC unroll 8")
#define SVC_UNROLL_FAR _Pragma("GCC unroll 32")
#else
#define SVC_UNROLL
#define SVC_UNROLL_FAR
#endif

#if defined(__GNUC__) && defined(__OPTIMIZE__) && defined(__thumb__)
#define SVC_COMPUTE_NOW(value) __asm__ volatile("" : "+l"(value))
#define SVC_STORE_NOW() __asm__ volatile("" ::: "memory")
#else
#define SVC_COMPUTE_NOW(value) (void)(value)
#define SVC_STORE_NOW() (void)0
#endif

#define SVC_I_COLUMNS (1u << SVC_I_BITS)
#define SVC_Q_COLUMNS (1u << SVC_Q_BITS)
#define SVC_LAST_BYTE_CHIPS ((SVC_CHIPS - 1) % 8 + 1)

/* A byte offset into svc_matrix. A pointer would lose the table's address space. */
#if 1L * SVC_COLUMNS * SVC_COLUMN_BYTES > 65535
typedef uint32_t svc_offset;
#else
typedef unsigned svc_offset;
#endif

#if SVC_GROUPED
static SVC_INLINE unsigned svc_group_of(unsigned column)
{
#if SVC_I_BITS == SVC_Q_BITS
    return column / SVC_GROUP_COLUMNS;
#else
    /* Divide one bit at a time, because small cores have no divider. */
    unsigned step, group = 0;
    for (step = (1u << SVC_GROUP_BITS) / 2u; step != 0; step >>= 1) {
        if ((group + step) * SVC_GROUP_COLUMNS <= column)
            group += step;
    }
    return group;
#endif
}

/* Returns 1 for a Q column, and 0 for an I column. */
static SVC_INLINE unsigned svc_rail_of(unsigned column)
{
    return column - svc_group_of(column) * SVC_GROUP_COLUMNS >= SVC_I_COLUMNS;
}
#else
/* n(n - 1) / 2: the number of messages whose column b is below n. */
static SVC_INLINE uint32_t svc_pairs(unsigned n)
{
    return (uint32_t)n * (n - 1u) / 2u;
}
#endif

#if SVC_LINEAR
/* In a linear matrix, the columns of a rail (0 for I, 1 for Q) are numbered by a "word", (group << index bits) | index.
 * Each sample has a 16-bit parity mask in svc_checks, called its "check", with the sample's fixed sign in the bit above
 * the word's bits. */
#define SVC_INDEX_BITS(rail) (SVC_I_BITS + (SVC_Q_BITS - SVC_I_BITS) * (int)(rail))
#define SVC_WORD_BITS(rail) (SVC_GROUP_BITS + SVC_INDEX_BITS(rail))

static SVC_INLINE unsigned svc_word_of(unsigned column)
{
    const unsigned group = svc_group_of(column), place = column - group * SVC_GROUP_COLUMNS;
    return place < SVC_I_COLUMNS ? (group << SVC_I_BITS) + place : (group << SVC_Q_BITS) + place - SVC_I_COLUMNS;
}

/* The "selector" of a word: the word's bits, and all higher bits so as to include the fixed sign. A sample is negative
 * where (check & selector) has odd parity. */
static SVC_INLINE unsigned svc_selector_of(unsigned word, unsigned rail)
{
    return word | (0xFFFFu << SVC_WORD_BITS(rail) & 0xFFFFu);
}

/* The selected bits of a sample's check, folded into a byte that has the same parity. */
static SVC_INLINE unsigned svc_selected(unsigned sample, unsigned selector)
{
    unsigned low = SVC_ROM_BYTE(svc_checks + 2u * sample), high = SVC_ROM_BYTE(svc_checks + 2u * sample + 1u);
    return (low & selector) ^ (high & selector >> 8);
}

/* Returns the parity of the low byte in bit 0, and the parity of the second byte in bit 8. */
static SVC_INLINE unsigned svc_byte_parities(unsigned bytes)
{
    bytes ^= bytes >> 4;
    bytes ^= bytes >> 2;
    return bytes ^ bytes >> 1;
}
#endif

#endif
