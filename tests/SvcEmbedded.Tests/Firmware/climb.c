/* Replaces the agent on the AVR. It hill-climbs to the block on which DECODE is slowest, timed by Timer 1, and prints
 * that block's cycle count and the maximum stack use of any block. */
#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <stdlib.h>

#include "svc_agent.h"
#include "svc_codec.h"

enum { TRIES = 800, PAINTED = 400, PAINT = 0xA5, CYCLES_A_TICK = 8, TIMED_FRAME = 6 };

static int16_t block[2 * SVC_SAMPLES];
static svc_decoder decoder;
static svc_decision decision;

static void print(const char *text)
{
    while (*text)
        svce_board_write((uint8_t)*text++);
}

/* Not inlined, so that the compiler moves no other work between the timer reads. It takes TIMED_FRAME bytes of
 * stack. */
__attribute__((noinline)) static uint16_t timed(void)
{
    uint16_t start = TCNT1;
    DECODE(&decoder, block, block + SVC_SAMPLES, &decision);
    return TCNT1 - start;
}

void svc_agent_run(uint16_t window)
{
    volatile uint8_t *painted = (volatile uint8_t *)(SP + 1u - TIMED_FRAME - PAINTED);
    uint16_t slowest = 0, i;
    char digits[11];
    (void)window;
    for (i = 0; i < PAINTED; i++)
        painted[i] = PAINT;

    TCCR1B = 1u << CS11;
    for (i = 0; i < TRIES; i++) {
        int16_t *sample = block + (unsigned)rand() % (2 * SVC_SAMPLES), before = *sample;
        uint16_t ticks;
        *sample = rand() % 4 ? (int16_t)random() : INT16_MIN;
        ticks = timed();
        if (ticks >= slowest)
            slowest = ticks;
        else
            *sample = before;
    }

    for (i = 0; painted[i] == PAINT; i++) {
    }
    print("cycles ");
    print(ultoa((uint32_t)slowest * CYCLES_A_TICK, digits, 10));
    print(" stack ");
    print(utoa(PAINTED - i, digits, 10));
    print("\n\n\n");

    /* simavr exits when the core sleeps with interrupts off. */
    cli();
    sleep_mode();
}
