// Sends a counter from an FSK radio every ten seconds. It has not been tried on a real chip.
// radio_settings.h is for an SX1276. "svce radio --header" writes it for another chip or bit rate, or for packets.
#include <SPI.h>
#include <svc_codec.h>

#include "svc_radio.h"

static const uint8_t selectPin = SS;
static const uint32_t spiHz = 4000000;
static const uint32_t startupMs = 20;
static const uint32_t periodMs = 10000;

// For an SX1262 or a CC1101, add the wait that svc_radio.h describes.
static void spiTransfer(uint8_t *bytes, size_t count)
{
    SPI.beginTransaction(SPISettings(spiHz, MSBFIRST, SPI_MODE0));
    digitalWrite(selectPin, LOW);
    SPI.transfer(bytes, count);
    digitalWrite(selectPin, HIGH);
    SPI.endTransaction();
}

void setup()
{
    Serial.begin(115200);
    digitalWrite(selectPin, HIGH);
    pinMode(selectPin, OUTPUT);
    SPI.begin();
    delay(startupMs); // the radio does not answer just after power-on
    svc_radio_configure(spiTransfer);
    // The chip still has the carrier frequency, power and output pin of its reset. Set yours here: they depend on the
    // module and on the local rules.
}

void loop()
{
    static uint16_t counter;
#ifdef RADIO_PACKET_BYTES
    // Put your sensor's address and reading here. This payload ends with the counter, high byte first.
    const uint16_t value = counter++;
    uint8_t payload[RADIO_PACKET_BYTES] = {0};
    payload[RADIO_PACKET_BYTES - 1] = lowByte(value);
#if RADIO_PACKET_BYTES > 1
    payload[RADIO_PACKET_BYTES - 2] = highByte(value);
#endif
    const bool isSent = svc_radio_send_packet(spiTransfer, payload);
#else
    const uint16_t value = counter++ % SVC_MESSAGES;
    const bool isSent = svc_radio_send(spiTransfer, value);
#endif
    Serial.print(isSent ? F("sent ") : F("the radio did not finish sending "));
    Serial.println(value);
    delay(periodMs);
}
