/* An Arduino Mega 2560 in simavr, from reset, with its real bootloader in front of a program.
 *
 * usage: mega_bench BOOTLOADER.hex PROGRAM.hex
 *
 * Time is simulated, and the host steps it. The host writes two 32-bit numbers, the microseconds to run and a byte
 * count, and then that number of bytes for the UART. The answer has the same form: the microseconds since reset, a byte
 * count, and the bytes that the UART has sent. A step ends early once the UART has sent a frame's flag byte. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_hex.h>

enum { CYCLES_A_MICROSECOND = 16, MOST_BYTES = 1 << 16, FLAG = 0x7E };
enum { CYCLES_A_BYTE = 1500 }; /* ten bits at 115200 baud, and a little more */

static uint8_t to_board[MOST_BYTES], from_board[MOST_BYTES];
static uint32_t queued, delivered, sent;

static void on_output(struct avr_irq_t *irq, uint32_t value, void *unused)
{
    (void)irq;
    (void)unused;
    from_board[sent++] = (uint8_t)value;
}

static uint32_t load(avr_t *avr, const char *path)
{
    uint32_t size, start;
    uint8_t *code = read_ihex_file(path, &size, &start);
    if (code == NULL)
        exit(2);
    avr_loadcode(avr, code, size, start);
    free(code);
    return start;
}

static void run_for(avr_t *avr, uint32_t microseconds)
{
    static avr_cycle_count_t next_byte_at;
    avr_irq_t *input = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
    avr_cycle_count_t end = avr->cycle + (avr_cycle_count_t)microseconds * CYCLES_A_MICROSECOND;
    sent = 0;
    while (avr->cycle < end && sent < MOST_BYTES && (sent == 0 || from_board[sent - 1] != FLAG)) {
        if (delivered != queued && avr->cycle >= next_byte_at) {
            avr_raise_irq(input, to_board[delivered++ % MOST_BYTES]);
            next_byte_at = avr->cycle + CYCLES_A_BYTE;
        }
        if (avr_run(avr) == cpu_Crashed)
            exit(3);
    }
}

int main(int argc, char **argv)
{
    uint32_t header[2], no_console_or_sleep = 0;
    avr_t *avr = avr_make_mcu_by_name("atmega2560");
    if (argc != 3 || avr == NULL)
        return 2;
    avr_init(avr);
    avr->frequency = CYCLES_A_MICROSECOND * 1000000;
    load(avr, argv[2]);
    avr->pc = load(avr, argv[1]);
    avr->codeend = avr->flashend;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_console_or_sleep);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), on_output, NULL);

    while (fread(header, sizeof header, 1, stdin) == 1) {
        uint32_t i;
        for (i = 0; i < header[1]; i++)
            to_board[queued++ % MOST_BYTES] = (uint8_t)getchar();
        run_for(avr, header[0]);
        header[0] = (uint32_t)(avr->cycle / CYCLES_A_MICROSECOND);
        header[1] = sent;
        fwrite(header, sizeof header, 1, stdout);
        fwrite(from_board, 1, sent, stdout);
        fflush(stdout);
    }
    return 0;
}
