/* Sends from an FSK radio, through your own SPI function. radio_settings.h gives the chip and the bit rate, and says
 * whether a burst is a message or a packet. */
#ifndef SVC_RADIO_H
#define SVC_RADIO_H

#include <stddef.h>
#include <stdint.h>
#include <svc_codec.h>

#include "radio_settings.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One SPI transfer in mode 0, top bit first: select the chip, replace each byte by the one received, and deselect it.
 * Before the first byte, wait for an SX1262's BUSY pin to be low, or for a selected CC1101's MISO pin to be low. */
typedef void svc_spi_transfer(uint8_t *bytes, size_t count);

/* Configures a chip that has just been reset. Set its carrier frequency and its power afterwards. */
void svc_radio_configure(svc_spi_transfer *transfer);

/* Sends a message, or a packet of RADIO_PACKET_BYTES bytes, and leaves the chip in standby. Returns 1, or 0 if the chip
 * never reported the end of the burst. Where RADIO_REFILL_LENGTH is defined, the FIFO is refilled on the air: the burst
 * is lost if an interrupt or a slow bus holds this function up for as long as so many bytes take to send. */
#ifdef RADIO_PACKET_BYTES
int svc_radio_send_packet(svc_spi_transfer *transfer, const uint8_t *payload);
#else
int svc_radio_send(svc_spi_transfer *transfer, uint16_t message);
#endif

#ifdef __cplusplus
}
#endif

#endif
