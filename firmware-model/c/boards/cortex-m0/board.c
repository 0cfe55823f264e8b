/* nRF51822 on a BBC micro:bit v1: UART0 at 115200 baud. */
#include "../bare.h"

#define UART(offset) REG32(0x40002000u + (offset))
#define RX_READY UART(0x108)
#define TX_READY UART(0x11C)
#define TX_PIN 24u
#define RX_PIN 25u

int svce_board_read(void)
{
    while (!RX_READY)
        cortex_m_sleep();
    RX_READY = 0;
    return (int)(UART(0x518) & 0xFFu); /* RXD */
}

void svce_board_write(uint8_t byte)
{
    TX_READY = 0;
    UART(0x51C) = byte; /* TXD */
    while (!TX_READY) {
    }
}

int main(void)
{
    /* Start the crystal oscillator, for an exact baud rate. */
    REG32(0x40000000u) = 1; /* HFCLKSTART */
    while (!REG32(0x40000100u)) { /* HFCLKSTARTED */
    }

    REG32(0x50000508u) = 1u << TX_PIN;    /* OUTSET: the TX pin idles high */
    REG32(0x50000518u) = 1u << TX_PIN;    /* DIRSET: the TX pin is an output */
    REG32(0x50000700u + 4u * RX_PIN) = 0; /* PIN_CNF: the RX pin is an input */

    /* The pins may be chosen only while the UART is disabled. */
    UART(0x500) = 0;           /* ENABLE */
    UART(0x50C) = TX_PIN;      /* PSELTXD */
    UART(0x514) = RX_PIN;      /* PSELRXD */
    UART(0x524) = 0x01D7E000u; /* BAUDRATE */
    UART(0x500) = 4;           /* ENABLE */
    cortex_m_wake_on(2);
    UART(0x304) = 1u << 2; /* INTENSET: RXDRDY */
    UART(0x000) = 1;       /* STARTRX */
    UART(0x008) = 1;       /* STARTTX */
    svc_agent_run(BOARD_WINDOW);
    return 0;
}
