/* QEMU's RISC-V "virt" machine: a 16550 UART, which wakes the core through the PLIC. */
#include "../bare.h"

#define UART(offset) REG8(0x10000000u + (offset))
#define PLIC(offset) REG32(0x0C000000u + (offset))
#define DATA UART(0)
#define STATUS UART(5)
#define CLAIM PLIC(0x200004)

enum { RX_READY = 0x01, TX_EMPTY = 0x20, UART_IRQ = 10 };

__asm__(".pushsection .reset, \"ax\"\n"
        ".globl board_reset\n"
        "board_reset: la sp, stack_top\n"
        "j board_start\n"
        ".popsection");

int svce_board_read(void)
{
    while (!(STATUS & RX_READY)) {
        uint32_t source;
        __asm__ volatile("wfi");
        source = CLAIM;
        CLAIM = source; /* writing the source back completes the interrupt */
    }
    return DATA;
}

void svce_board_write(uint8_t byte)
{
    while (!(STATUS & TX_EMPTY)) {
    }
    DATA = byte;
}

int main(void)
{
    UART(3) = 0x03; /* 8 data bits, no parity */
    UART(2) = 0x01; /* FIFOs on */
    PLIC(4 * UART_IRQ) = 1;
    PLIC(0x2000) = 1u << UART_IRQ;
    UART(1) = 0x01; /* interrupt on received data */
    (void)DATA;     /* QEMU delivers no more input until this register has been read */
    /* Interrupts stay disabled in mstatus, so enabling the external interrupt only lets it end the sleep. */
    __asm__ volatile("csrs mie, %0" : : "r"(1u << 11));
    svc_agent_run(BOARD_WINDOW);
    return 0;
}
