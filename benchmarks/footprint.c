/* Stands in for the agent: runs each entry point between marks that footprint.py finds in
 * QEMU's trace, and writes the stack that each one used to the UART. */
#include "svc_agent.h"
#include "svc_codec.h"

enum { BLOCKS = 16, PAINTED = 320, PAINT = 0xA5 };

static int16_t y[SVC_SAMPLES], h[SVC_SAMPLES];
static svc_decoder decoder;
static svc_decision decision;
static volatile uint8_t marks;

void mark(void);
void finished(void);

__attribute__((noinline)) void mark(void)
{
    marks++;
}

__attribute__((noinline)) void finished(void)
{
    marks--;
}

/* The lowest address in use. */
__attribute__((always_inline)) static inline volatile uint8_t *stack_pointer(void)
{
    uintptr_t sp = 0;
#if defined(__AVR__)
    __asm__ volatile("in %A0, __SP_L__\n in %B0, __SP_H__\n adiw %A0, 1" : "=w"(sp));
#elif defined(__riscv)
    __asm__ volatile("mv %0, sp" : "=r"(sp));
#else
    __asm__ volatile("mov %0, sp" : "=r"(sp));
#endif
    return (volatile uint8_t *)sp;
}

static void put(unsigned value)
{
    svce_board_write((uint8_t)value);
    svce_board_write((uint8_t)(value >> 8));
}

void svc_agent_run(uint16_t window)
{
    uint32_t state = 1;
    unsigned run, i;
    (void)window;
    put((unsigned)(sizeof decoder + sizeof decision));
    for (run = 0; run < 3 * BLOCKS; run++) {
        volatile uint8_t *painted = stack_pointer() - PAINTED;
        for (i = 0; i < 2 * SVC_SAMPLES; i++) {
            state = state * UINT32_C(1664525) + UINT32_C(1013904223);
            (i % 2 ? h : y)[i / 2] = (int16_t)((int32_t)(state >> 16) - INT32_C(32768));
        }
        for (i = 0; i < PAINTED; i++)
            painted[i] = PAINT;
        mark();
        if (run < BLOCKS)
            svc_encode((uint16_t)(SVC_MESSAGES - 1u - run), y);
        else if (run < 2 * BLOCKS)
            svc_decode_ml(&decoder, y, h, &decision);
        else
            svc_decode_mmp(&decoder, y, h, &decision);
        mark();
        for (i = 0; i < PAINTED && painted[i] == PAINT; i++) {
        }
        put(PAINTED - i);
    }
    finished();
}
