/* Arm MPS2 with the AN386 image: CMSDK UART0 at 115200 baud. */
#include "../bare.h"

#define UART(offset) REG32(0x40004000u + (offset))
#define DATA UART(0x00)
#define STATE UART(0x04)

enum { TX_FULL = 1, RX_FULL = 2 };

int svce_board_read(void)
{
    while (!(STATE & RX_FULL))
        cortex_m_sleep();
    UART(0x0C) = RX_FULL; /* INTCLEAR */
    return (int)(DATA & 0xFFu);
}

void svce_board_write(uint8_t byte)
{
    while (STATE & TX_FULL) {
    }
    DATA = byte;
}

int main(void)
{
    UART(0x10) = 25000000u / 115200u; /* BAUDDIV */
    cortex_m_wake_on(0);
    UART(0x08) = 0x0B; /* CTRL: transmit, receive, receive interrupt */
    (void)DATA;        /* QEMU delivers no input until this register has been read once */
    svc_agent_run(BOARD_WINDOW);
    return 0;
}
