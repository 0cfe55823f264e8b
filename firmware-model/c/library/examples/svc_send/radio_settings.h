/* The SX1276 at 15625 bit/s with BT 0.5. For another chip or rate, replace this file by the output of
 * "svce radio --header". A list has one SPI transfer on each line, after its length, and ends with 0. */
#if SVC_FIFO_BYTES > 64
#error "A burst of this codebook does not fit the SX1276's FIFO: write this file anew with svce radio --header."
#endif
#define RADIO_BURST_LENGTH SVC_FIFO_BYTES
#define RADIO_CONFIGURE \
    2, 0x81, 0x01, \
    2, 0x82, 0x08, \
    2, 0x83, 0x00, \
    2, 0x84, 0x00, \
    2, 0x85, 0x40, \
    2, 0x8A, 0x49, \
    2, 0xA5, 0x00, \
    2, 0xA6, 0x00, \
    2, 0xA7, 0x00, \
    2, 0xB0, 0x00, \
    2, 0xB1, 0x40, \
    2, 0xB2, SVC_FIFO_BYTES, \
    2, 0xB5, 0x8F, \
    2, 0xDD, 0x00, \
    0
#define RADIO_PREPARE \
    0
#define RADIO_FIFO_HEADER 0x80
#define RADIO_START \
    2, 0x81, 0x03, \
    0
#define RADIO_POLL 0x3F, 0x00
#define RADIO_SENT_MASK 0x08
#define RADIO_SENT_VALUE 0x08
#define RADIO_STOP \
    2, 0x81, 0x01, \
    0
