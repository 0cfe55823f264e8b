/* Replaces the agent in "svce footprint". It calls one function of the codec on 16 inputs, which together drive every
 * loop to its maximum iteration count. -DPROBE=n picks the function. With no function picked, the image is the baseline
 * for sizes and must differ only by the codec, so this file must use no compiler helper routine. */
#include "svc_agent.h"
#include "svc_codec.h"

#define FULL_SCALE ((int16_t)((1u << (SVC_SAMPLE_BITS - 1)) - 1u))

enum { CALLS = 16, SHIFTS = 8, SILENCE = SHIFTS, LARGEST, MOST_NEGATIVE };

static struct {
    svc_support (*encode)(uint16_t, int16_t *);
    void (*encode_bits)(uint16_t, uint8_t *);
    void (*decode)(svc_decoder *, const int16_t *, const int16_t *, svc_decision *);
    void (*decode_blind)(svc_blind_decoder *, const int16_t *, svc_decision *);
    size_t (*encode_packet)(const uint8_t *, size_t, uint16_t, uint8_t *);
    uint8_t keeps_this_in_data;
} volatile function = {
#if PROBE == 0
    .encode = svc_encode,
#elif PROBE == 1
    .encode_bits = svc_encode_bits,
#elif PROBE == 2
    .decode = svc_decode_ml,
#elif PROBE == 3
    .decode = svc_decode_mmp,
#elif PROBE == 4
    .decode_blind = svc_decode_blind,
#elif PROBE == 5
    .encode_bits = svc_encode_fifo,
#elif PROBE == 6
    .encode_packet = svc_encode_packet_fifo,
#endif
    .keeps_this_in_data = 1
};

/* A transmitter is measured even where a decoder would not fit. */
#ifdef PROBE_DECODES
#define BLOCKS 2u
static struct {
#ifdef PROBE_IS_BLIND
    svc_blind_decoder decoder;
#else
    svc_decoder decoder;
#endif
    svc_decision decision;
} probe_memory;
#else
#define BLOCKS 1u
#endif
static int16_t samples[BLOCKS * SVC_SAMPLES];

static int16_t noise(void)
{
    static uint16_t state = 1;
    state = (uint16_t)(state ^ state << 7);
    state = (uint16_t)(state ^ state >> 9);
    state = (uint16_t)(state ^ state << 8);
    return (int16_t)((int16_t)state >> (16 - SVC_SAMPLE_BITS));
}

#ifdef PROBE_DECODES
/* Silence ties every correlation, so mmp takes the first columns, which have the most partners. */
static void decode(unsigned call)
{
    volatile int16_t *y = samples, *h = samples + SVC_SAMPLES;
    unsigned i;
    for (i = 0; i < SVC_SAMPLES; i++) {
        y[i] = call == SILENCE ? 0 : call == LARGEST || call == MOST_NEGATIVE ? INT16_MIN : noise();
        h[i] = call == LARGEST ? INT16_MIN : call == MOST_NEGATIVE ? INT16_MAX : noise();
        if (call < SHIFTS)
            h[i] = (int16_t)(h[i] / 2 >> call);
    }

    /* The first chip sets the shift, which falls by one per call. Its two matched values have opposite signs. */
    if (call < SHIFTS) {
        y[0] = FULL_SCALE;
        y[1] = -FULL_SCALE;
        h[0] = (int16_t)(FULL_SCALE >> call);
        h[1] = 0;
    }
#ifdef PROBE_IS_BLIND
    for (i = 0; i < SVC_SAMPLES && call < SHIFTS; i++)
        y[i] = (int16_t)(y[i] >> call);
    if (function.decode_blind)
        function.decode_blind(&probe_memory.decoder, samples, &probe_memory.decision);
#else
    if (function.decode)
        function.decode(&probe_memory.decoder, samples, samples + SVC_SAMPLES, &probe_memory.decision);
#endif
}
#endif

#ifdef PROBE_PACKET_BYTES
/* The sender's loops depend on the payload's size alone. */
static void encode_packet(uint16_t network)
{
    static uint8_t payload[PROBE_PACKET_BYTES], fifo[SVC_PACKET_FIFO_BYTES(PROBE_PACKET_BYTES)];
    unsigned i;
    for (i = 0; i < sizeof payload; i++)
        payload[i] = (uint8_t)noise();
    if (function.encode_packet)
        function.encode_packet(payload, sizeof payload, network, fifo);
}
#endif

void svc_agent_run(uint16_t window)
{
    unsigned call;
    (void)window;
    for (call = 0; call < CALLS; call++) {
        uint16_t message = call == 0 ? 0u : call == 1 ? 0xFFFFu : (uint16_t)noise();
        if (function.encode)
            function.encode(message, samples);
        if (function.encode_bits)
            function.encode_bits(message, (uint8_t *)samples);
#ifdef PROBE_DECODES
        decode(call);
#endif
#ifdef PROBE_PACKET_BYTES
        encode_packet(message);
#endif
    }
}
