/* The agent's interface to the device under test. svc_dut.c implements it with the supplied codec. To test your own
 * codec or an FPGA core, replace that one file. */
#ifndef SVC_DUT_H
#define SVC_DUT_H

#include <stdint.h>

/* The operations and stages are numbered as on the wire. */
enum { SVC_OP_ENCODE = 2, SVC_OP_ML, SVC_OP_MMP, SVC_OP_BLIND = 6, SVC_OP_FIFO, SVC_OP_PACKET };

/* The bit of svc_dut_operations that offers SVC_OP_PACKET. The mask has no bit 8. */
enum { SVC_OP_PACKET_MASK = 1 };

enum {
    SVC_STAGE_SUPPORT, /* a, b */
    SVC_STAGE_SAMPLES, /* required for SVC_OP_ENCODE */
    SVC_STAGE_MATCHED, /* never requested for SVC_OP_BLIND */
    SVC_STAGE_SHIFT,
    SVC_STAGE_SOFT,
    SVC_STAGE_CORRELATION, /* by column: u then v under colex or SVC_OP_BLIND, otherwise u or v */
    SVC_STAGE_MESSAGE,     /* required for each decoder */
    SVC_STAGE_METRIC,
    SVC_STAGE_CONFIDENCE,
    SVC_STAGE_ERASED,
    SVC_STAGES
};

/* SVC_STAGES leaves these out, so a mask made from SVC_STAGES does not claim them. */
enum {
    SVC_STAGE_FIFO = 10, /* required for SVC_OP_FIFO */
    SVC_STAGE_CODEWORDS, /* a packet's messages, and then 0s */
    SVC_STAGE_PACKET     /* a packet's FIFO bytes, and then 0s; required for SVC_OP_PACKET */
};

typedef struct {
    const uint8_t *payload;
    uint16_t network;
    uint8_t bytes;
} svc_packet_request;

#ifdef __cplusplus
extern "C" {
#endif

/* Bit masks: bit n is set if the device can run operation n, or can report stage n. */
extern const uint8_t svc_dut_operations;
extern const uint16_t svc_dut_stages;

/* Called for SVC_OP_ENCODE and for SVC_OP_FIFO. */
void svc_dut_encode(uint16_t message);

/* Not called, and not needed, where SVC_TRANSMIT_ONLY is defined. h is null for SVC_OP_BLIND. */
void svc_dut_decode(unsigned operation, const int16_t *y, const int16_t *h);

/* The agent provides the request of SVC_OP_PACKET here. It calls no function to start that operation, so that a device
 * without packets needs none. Make each of the two stages when svc_dut_value is asked for its element 0. */
extern svc_packet_request svc_agent_packet;

/* One element of a stage of the last operation. */
int32_t svc_dut_value(unsigned stage, unsigned index);

#ifdef __cplusplus
}
#endif

#endif
