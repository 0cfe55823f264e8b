/* The Walsh-Hadamard transform, in place. A "step" is one level of butterflies. Sums wrap, so the lanes of a cell may
 * borrow from each other in intermediate values: only the final results need to fit. Private to svc_decode.c. */
#ifndef SVC_TRANSFORM_H
#define SVC_TRANSFORM_H

#include "svc_private.h"

static SVC_INLINE void svc_butterfly(svc_cell *a, svc_cell *b)
{
    svc_cell sum = (svc_cell)(*a + *b), difference;
    SVC_COMPUTE_NOW(sum);
    difference = (svc_cell)(*a - *b);
    SVC_COMPUTE_NOW(difference);
    *a = sum;
    *b = difference;
}

/* Loads four cells into registers, and applies a 4-point transform (two steps). */
static SVC_INLINE void svc_load_transformed(svc_cell *four, const svc_cell *cells, unsigned stride)
{
    four[0] = cells[0];
    four[1] = cells[stride];
    svc_butterfly(four, four + 1);
    four[2] = cells[2u * stride];
    four[3] = cells[3u * stride];
    svc_butterfly(four + 2, four + 3);
    svc_butterfly(four, four + 2);
    svc_butterfly(four + 1, four + 3);
}

static SVC_INLINE void svc_transform_4(svc_cell *cells, unsigned stride)
{
    svc_cell four[4];
    svc_load_transformed(four, cells, stride);
    cells[0] = four[0];
    cells[stride] = four[1];
    cells[2u * stride] = four[2];
    cells[3u * stride] = four[3];
    SVC_STORE_NOW();
}

static SVC_INLINE void svc_join(svc_cell *low, svc_cell *high, svc_cell low_value, svc_cell high_value)
{
    *low = (svc_cell)(low_value + high_value);
    SVC_STORE_NOW();
    *high = (svc_cell)(low_value - high_value);
    SVC_STORE_NOW();
}

/* An 8-point transform (three steps). Three intermediate values wait in memory, because a small core has too few
 * registers. */
static SVC_INLINE void svc_transform_8(svc_cell *low, svc_cell *high, unsigned stride)
{
    svc_cell first[4], second[4];
    svc_load_transformed(first, low, stride);
    low[stride] = first[1];
    low[2u * stride] = first[2];
    low[3u * stride] = first[3];
    SVC_STORE_NOW();
    svc_load_transformed(second, high, stride);
    svc_join(low, high, first[0], second[0]);
    svc_join(low + stride, high + stride, low[stride], second[1]);
    svc_join(low + 2u * stride, high + 2u * stride, low[2u * stride], second[2]);
    svc_join(low + 3u * stride, high + 3u * stride, low[3u * stride], second[3]);
}

/* One pass of two or three steps over the cells, starting with the step that pairs cells a stride apart. */
static SVC_INLINE void svc_pass(svc_cell *cells, unsigned count, unsigned stride, int steps)
{
    const unsigned span = steps == 2 ? 4u * stride : 8u * stride;
    const unsigned spans = stride == 1 && count >= 4u * span ? 4u : 1u; /* short spans go four per iteration */
    const svc_cell *end = cells + count;
    do {
        svc_cell *high = cells + span / 2u;
        unsigned k;
        if (stride > 1)
            SVC_COMPUTE_NOW(high);
        SVC_UNROLL
        for (k = 0; k < spans * stride; k++) {
            const unsigned first = stride == 1 ? k * span : k;
            if (steps == 2)
                svc_transform_4(cells + first, stride);
            else
                svc_transform_8(cells + first, high + first, stride);
        }
        cells += spans * span;
        SVC_COMPUTE_NOW(cells);
    } while (cells != end);
}

/* A pass takes two or three steps, so at these sizes the passes leave the last step to the caller. */
#define SVC_LEAVES_A_STEP(bits) ((bits) == 1 || (bits) == 4 || (bits) == 7 || (bits) == 10)

/* Transforms 2^bits cells, except as SVC_LEAVES_A_STEP says. Every stride is a constant once this is inlined. */
static SVC_INLINE void svc_transform(svc_cell *cells, int bits)
{
    if (bits >= 2)
        svc_pass(cells, 1u << bits, 1, bits);
    if (bits >= 5)
        svc_pass(cells, 1u << bits, 8, bits - 3);
    if (bits >= 8)
        svc_pass(cells, 1u << bits, 64, bits - 6);
    if (bits >= 11)
        svc_pass(cells, 1u << bits, 512, bits - 9);
}

#endif
