// Sends a few messages through a flat channel with no noise, and prints the decoder's decisions.
#include <svc_codec.h>

static int16_t y[SVC_SAMPLES], h[SVC_SAMPLES];
static svc_decoder decoder;

static void roundTrip(uint16_t message)
{
    svc_decision decision;
    svc_encode(message, y);
    svc_decode_ml(&decoder, y, h, &decision);

    Serial.print(F("sent "));
    Serial.print(message);
    Serial.print(F(", decoded "));
    Serial.print(decision.message);
    Serial.print(F(", confidence "));
    Serial.println(decision.confidence);
}

void setup()
{
    Serial.begin(115200);
    for (unsigned i = 0; i < SVC_SAMPLES; i += 2)
        h[i] = SVC_AMPLITUDE;
    roundTrip(0);
    roundTrip(SVC_MESSAGES / 3);
    roundTrip(SVC_MESSAGES - 1);
}

void loop()
{
}
