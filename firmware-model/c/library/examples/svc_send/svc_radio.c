/* Plays the SPI transfers of radio_settings.h. This file is the same for every chip. */
#include "svc_radio.h"

#ifdef RADIO_PACKET_BYTES
#define SVC_BURST_BYTES SVC_PACKET_FIFO_BYTES(RADIO_PACKET_BYTES)
#else
#define SVC_BURST_BYTES SVC_FIFO_BYTES
#endif

#if RADIO_BURST_LENGTH != SVC_BURST_BYTES
#error "radio_settings.h is for a codebook of another length: write it anew with svce radio --header."
#endif

/* The longest transfer of a list: the SX1262's SetPacketParams. */
#define SVC_MAX_TRANSFER_BYTES 10u

/* At 16 MHz on the bus these polls take at least 1 s, and the longest wait takes 0.86 s. */
#define SVC_MAX_POLLS 1000000UL

static const uint8_t svc_configure_list[] = {RADIO_CONFIGURE};
static const uint8_t svc_prepare_list[] = {RADIO_PREPARE};
static const uint8_t svc_fifo_header[] = {RADIO_FIFO_HEADER};
static const uint8_t svc_start_list[] = {RADIO_START};
static const uint8_t svc_sent_poll[] = {RADIO_POLL};
static const uint8_t svc_stop_list[] = {RADIO_STOP};

static void svc_play(svc_spi_transfer *transfer, const uint8_t *list)
{
    uint8_t bytes[SVC_MAX_TRANSFER_BYTES];
    size_t count, i;
    while ((count = *list++) != 0) {
        for (i = 0; i < count; i++)
            bytes[i] = *list++;
        transfer(bytes, count);
    }
}

/* Repeats a transfer until the last byte read, under the mask, has the value. Returns 0 if it never has. */
static int svc_wait(svc_spi_transfer *transfer, const uint8_t *poll, size_t count, unsigned mask, unsigned value)
{
    uint8_t status[SVC_MAX_TRANSFER_BYTES];
    unsigned long polls;
    size_t i;
    for (polls = 0; polls < SVC_MAX_POLLS; polls++) {
        for (i = 0; i < count; i++)
            status[i] = poll[i];
        transfer(status, count);
        if ((status[count - 1u] & mask) == value)
            return 1;
    }
    return 0;
}

/* Writes a piece of the burst to the FIFO. The transfer's header overwrites the bytes just before the piece. */
static void svc_fill(svc_spi_transfer *transfer, uint8_t *piece, size_t count)
{
    uint8_t *const bytes = piece - sizeof svc_fifo_header;
    size_t i;
    for (i = 0; i < sizeof svc_fifo_header; i++)
        bytes[i] = svc_fifo_header[i];
    transfer(bytes, sizeof svc_fifo_header + count);
}

/* Starts the transmitter, and gives it the whole burst. Returns 0 if the FIFO never has room for the rest. */
static int svc_feed(svc_spi_transfer *transfer, uint8_t *burst)
{
#ifdef RADIO_REFILL_LENGTH
    static const uint8_t level_poll[] = {RADIO_LEVEL_POLL};
    size_t written;
    svc_fill(transfer, burst, RADIO_FIRST_FILL_LENGTH);
    svc_play(transfer, svc_start_list);
    for (written = RADIO_FIRST_FILL_LENGTH; written < RADIO_BURST_LENGTH; written += RADIO_REFILL_LENGTH) {
        const size_t left = RADIO_BURST_LENGTH - written;
        if (!svc_wait(transfer, level_poll, sizeof level_poll, RADIO_LEVEL_MASK, 0))
            return 0;
        svc_fill(transfer, burst + written, left < RADIO_REFILL_LENGTH ? left : RADIO_REFILL_LENGTH);
    }
#else
    svc_fill(transfer, burst, RADIO_BURST_LENGTH);
    svc_play(transfer, svc_start_list);
#endif
    return 1;
}

/* The burst must have room for svc_fifo_header before it. */
static int svc_send_burst(svc_spi_transfer *transfer, uint8_t *burst)
{
    int is_sent;
    svc_play(transfer, svc_prepare_list);
    is_sent = svc_feed(transfer, burst) &&
              svc_wait(transfer, svc_sent_poll, sizeof svc_sent_poll, RADIO_SENT_MASK, RADIO_SENT_VALUE);
    svc_play(transfer, svc_stop_list);
    return is_sent;
}

void svc_radio_configure(svc_spi_transfer *transfer)
{
    svc_play(transfer, svc_configure_list);
}

#ifdef RADIO_PACKET_BYTES
int svc_radio_send_packet(svc_spi_transfer *transfer, const uint8_t *payload)
{
    uint8_t buffer[sizeof svc_fifo_header + RADIO_BURST_LENGTH];
    svc_encode_packet_fifo(payload, RADIO_PACKET_BYTES, RADIO_NETWORK, buffer + sizeof svc_fifo_header);
    return svc_send_burst(transfer, buffer + sizeof svc_fifo_header);
}
#else
int svc_radio_send(svc_spi_transfer *transfer, uint16_t message)
{
    uint8_t buffer[sizeof svc_fifo_header + RADIO_BURST_LENGTH];
    svc_encode_fifo(message, buffer + sizeof svc_fifo_header);
    return svc_send_burst(transfer, buffer + sizeof svc_fifo_header);
}
#endif
