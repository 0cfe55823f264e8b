/* Plays the SPI transfers of radio_settings.h. This file is the same for every chip. */
#include "svc_radio.h"

#include <svc_codec.h>

#include "radio_settings.h"

#if RADIO_BURST_LENGTH != SVC_FIFO_BYTES
#error "radio_settings.h is for a codebook of another length: write it anew with svce radio --header."
#endif

/* The longest transfer of a list: the SX1262's SetPacketParams. */
#define SVC_MAX_TRANSFER_BYTES 10u

/* At 16 MHz on the bus these polls take at least 1 s, and the longest burst takes 0.22 s. */
#define SVC_MAX_POLLS 1000000UL

static const uint8_t svc_configure_list[] = {RADIO_CONFIGURE};
static const uint8_t svc_prepare_list[] = {RADIO_PREPARE};
static const uint8_t svc_fifo_header[] = {RADIO_FIFO_HEADER};
static const uint8_t svc_start_list[] = {RADIO_START};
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

static int svc_wait_until_sent(svc_spi_transfer *transfer)
{
    unsigned long polls;
    for (polls = 0; polls < SVC_MAX_POLLS; polls++) {
        uint8_t status[] = {RADIO_POLL};
        transfer(status, sizeof status);
        if ((status[sizeof status - 1u] & RADIO_SENT_MASK) == RADIO_SENT_VALUE)
            return 1;
    }
    return 0;
}

void svc_radio_configure(svc_spi_transfer *transfer)
{
    svc_play(transfer, svc_configure_list);
}

int svc_radio_send(svc_spi_transfer *transfer, uint16_t message)
{
    uint8_t fill[sizeof svc_fifo_header + SVC_FIFO_BYTES];
    size_t i;
    int is_sent;
    for (i = 0; i < sizeof svc_fifo_header; i++)
        fill[i] = svc_fifo_header[i];
    svc_encode_fifo(message, fill + sizeof svc_fifo_header);

    svc_play(transfer, svc_prepare_list);
    transfer(fill, sizeof fill);
    svc_play(transfer, svc_start_list);
    is_sent = svc_wait_until_sent(transfer);
    svc_play(transfer, svc_stop_list);
    return is_sent;
}
