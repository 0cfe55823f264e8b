/* ATmega328P at 16 MHz, as on an Arduino Uno: USART0 at 115200 baud. */
#include <avr/io.h>

#include "../bare.h"

int svce_board_read(void)
{
    while (!(UCSR0A & (1u << RXC0))) {
    }
    return UDR0;
}

void svce_board_write(uint8_t byte)
{
    while (!(UCSR0A & (1u << UDRE0))) {
    }
    UDR0 = byte;
}

int main(void)
{
    UCSR0A = 1u << U2X0;
    UBRR0 = 16;
    UCSR0C = 1u << UCSZ01 | 1u << UCSZ00;
    UCSR0B = 1u << RXEN0 | 1u << TXEN0;
    svc_agent_run(BOARD_WINDOW);
    return 0;
}
