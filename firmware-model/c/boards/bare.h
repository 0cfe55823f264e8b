/* Definitions that the bare-metal boards share. */
#ifndef BOARD_BARE_H
#define BOARD_BARE_H

#include <stdint.h>

#include "svc_agent.h"

/* These boards poll their UARTs, so bytes that arrive while the agent is busy can be lost. */
#ifndef BOARD_WINDOW
#define BOARD_WINDOW 0
#endif

#define REG8(address) (*(volatile uint8_t *)(uintptr_t)(address))
#define REG32(address) (*(volatile uint32_t *)(uintptr_t)(address))

#ifdef __arm__
/* Interrupts stay masked, so a pending interrupt ends the sleep without running a handler. */
static inline void cortex_m_wake_on(unsigned irq)
{
    __asm__ volatile("cpsid i");
    REG32(0xE000E100u) = UINT32_C(1) << irq; /* NVIC ISER */
}

static inline void cortex_m_sleep(void)
{
    __asm__ volatile("wfi");
    REG32(0xE000E280u) = UINT32_MAX; /* NVIC ICPR */
}
#endif

#endif
