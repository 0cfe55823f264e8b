/* Settings that trade RAM for time. No setting changes a result. svc_codec.h includes this file. */
#ifndef SVC_CONFIG_H
#define SVC_CONFIG_H

#include <limits.h>

#include "svc_tables.h"

/* The tables of a matrix with no linear structure may leave SVC_LINEAR undefined. */
#ifndef SVC_LINEAR
#define SVC_LINEAR 0
#endif

#define SVC_GROUP_BITS (SVC_BITS - SVC_I_BITS - SVC_Q_BITS)
#define SVC_GROUP_COLUMNS ((1u << SVC_I_BITS) + (1u << SVC_Q_BITS))

/* The maximum magnitude of a correlation, and whether a correlation fits in 16 bits. */
#define SVC_SUM_LIMIT (SVC_CHIPS * ((1L << (SVC_SOFT_BITS - 1)) - 1))
#define SVC_SHORT_SUMS (SVC_SUM_LIMIT <= 32767)

/* The maximum RAM in bytes for the Walsh transform that decodes a linear matrix. Write it as a plain number, not an
 * expression. The transform takes as many groups at a time as fit. If not even one group fits, as with 0, the codec
 * correlates the matrix directly, like a matrix with no linear structure. */
#ifndef SVC_WALSH_BYTES
#if defined(SVC_PARTIAL_SUMS) && !SVC_PARTIAL_SUMS
#define SVC_WALSH_BYTES 0 /* SVC_PARTIAL_SUMS=0 asks for the minimum RAM */
#elif UINT_MAX > 65535u
#define SVC_WALSH_BYTES 1024
#elif SVC_CHIPS <= 48
#define SVC_WALSH_BYTES 256
#else
#define SVC_WALSH_BYTES 64
#endif
#endif

/* Applies when the Walsh transform is not used. 1 correlates four chips at a time from tables of partial sums, which
 * cost 16 bytes of RAM per chip. 0 adds chip by chip. */
#ifndef SVC_PARTIAL_SUMS
#if SVC_SHORT_SUMS && UINT_MAX > 65535u
#define SVC_PARTIAL_SUMS 1
#else
#define SVC_PARTIAL_SUMS 0
#endif
#endif

/* A "batch" is the 2^SVC_BATCH_BITS groups that are transformed together. */
#define SVC_GROUP_BYTES (SVC_GROUP_COLUMNS * (SVC_SHORT_SUMS ? 2UL : 4UL))
#define SVC_FITS(bits) ((bits) <= SVC_GROUP_BITS && SVC_GROUP_BYTES << (bits) < SVC_WALSH_BYTES + 1UL)
#define SVC_FITS_OF_4(bits) (SVC_FITS(bits) + SVC_FITS(bits + 1) + SVC_FITS(bits + 2) + SVC_FITS(bits + 3))
#define SVC_BATCH_BITS (SVC_FITS_OF_4(1) + SVC_FITS_OF_4(5) + SVC_FITS_OF_4(9))

#if SVC_LINEAR && SVC_FITS(0)
#define SVC_WALSH 1
#else
#define SVC_WALSH 0
#endif

#if defined(SVC_NO_MATRIX) && !SVC_WALSH
#error "The matrix is left out, which needs a linear codebook and room for one group in SVC_WALSH_BYTES."
#endif

/* SVC_TILE is the number of I columns whose correlations the blind decoder caches at a time. */
#define SVC_MOST_TILE (UINT_MAX > 65535u ? 64u : SVC_SOFT_BITS <= 8 ? 32u : 16u)
#define SVC_FIRST_COLUMNS (SVC_GROUPED ? 1u << SVC_I_BITS : SVC_USED_COLUMNS - 1u)
#define SVC_TILE (SVC_FIRST_COLUMNS < SVC_MOST_TILE ? SVC_FIRST_COLUMNS : SVC_MOST_TILE)

/* The settings change the layout of svc_decoder, so files that disagree on the settings must fail to link. */
#define SVC_PASTE(name, sums, bytes) name##_partial_sums_##sums##_walsh_bytes_##bytes
#define SVC_PASTE_VALUES(name, sums, bytes) SVC_PASTE(name, sums, bytes)
#if SVC_PARTIAL_SUMS
#define SVC_WITH_SETTINGS(name) SVC_PASTE_VALUES(name, 1, SVC_WALSH_BYTES)
#else
#define SVC_WITH_SETTINGS(name) SVC_PASTE_VALUES(name, 0, SVC_WALSH_BYTES)
#endif

#if defined(__GNUC__) && defined(__ELF__) && !defined(__clang__)
/* Every file defines the same symbol, in an empty COMDAT section group that is named for the file's settings. The
 * linker keeps one group of each name, so it finds the symbol twice only if two files disagree. */
#define SVC_QUOTE(text) #text
#define SVC_QUOTE_VALUE(text) SVC_QUOTE(text)
#define SVC_SETTINGS SVC_QUOTE_VALUE(SVC_WITH_SETTINGS(svc_settings))
__asm__(".ifndef .L" SVC_SETTINGS "\n"
        ".set .L" SVC_SETTINGS ", 1\n"
        ".pushsection .text.svc_settings, \"axG\", %progbits, " SVC_SETTINGS ", comdat\n"
        ".globl svc_files_disagree_on_PARTIAL_SUMS_or_WALSH_BYTES\n"
        ".hidden svc_files_disagree_on_PARTIAL_SUMS_or_WALSH_BYTES\n"
        "svc_files_disagree_on_PARTIAL_SUMS_or_WALSH_BYTES:\n"
        ".popsection\n"
        ".endif");
#else
/* With other toolchains the function names include the settings, so a file that disagrees gets an undefined symbol. */
#define SVC_NAMES_HOLD_SETTINGS
#define svc_decode_ml SVC_WITH_SETTINGS(svc_decode_ml)
#define svc_decode_mmp SVC_WITH_SETTINGS(svc_decode_mmp)
#define svc_decode_blind SVC_WITH_SETTINGS(svc_decode_blind)
#define svc_correlation SVC_WITH_SETTINGS(svc_correlation)
#define svc_correlation_at SVC_WITH_SETTINGS(svc_correlation_at)
#endif

#endif
