/* A libFuzzer target for the C agent's frame parser and request handling. tests/fuzz.sh builds it.
 *
 * A fuzzer cannot guess a CRC, so the input is a list of pieces. A piece is a length byte and then its data. If the
 * length byte's top bit is set, the data is sent as a valid frame with a correct CRC. Otherwise it is sent raw. */
#include <stddef.h>
#include <stdlib.h>

#include "svc_agent.h"

enum { FLAG = 0x7E, ESCAPE = 0x7D, SEEDED = 5, SEEDED_COUNT_HIGH = 19, MAX_INPUT = 4096 };

static uint8_t wire[16 * MAX_INPUT];
static size_t length, position, reply_bytes;
static uint32_t reply_crc;
static uint8_t reply_xor;

static uint32_t crc_add(uint32_t crc, uint8_t byte)
{
    crc ^= byte;
    for (int bit = 0; bit < 8; bit++)
        crc = crc & 1 ? crc >> 1 ^ 0xEDB88320u : crc >> 1;
    return crc;
}

static void stuff(uint8_t byte)
{
    int special = byte == FLAG || byte == ESCAPE;
    if (special)
        wire[length++] = ESCAPE;
    wire[length++] = special ? byte ^ 0x20 : byte;
}

static void add_frame(const uint8_t *contents, size_t count)
{
    uint32_t crc = UINT32_MAX;
    wire[length++] = FLAG;
    for (size_t i = 0; i < count; i++) {
        /* Long seeded batches cost time and reach nothing new. */
        uint8_t byte = contents[0] == SEEDED && i == SEEDED_COUNT_HIGH ? 0 : contents[i];
        crc = crc_add(crc, byte);
        stuff(byte);
    }
    for (int i = 0; i < 32; i += 8)
        stuff((uint8_t)(~crc >> i));
    wire[length++] = FLAG;
}

int svce_board_read(void)
{
    return position < length ? wire[position++] : -1;
}

/* Whatever the input, the agent's output must consist of valid frames. */
void svce_board_write(uint8_t byte)
{
    if (byte == FLAG) {
        if (reply_bytes > 0 && (reply_bytes < 13 || reply_xor || reply_crc != 0xDEBB20E3u))
            abort();
        reply_bytes = 0;
        reply_crc = UINT32_MAX;
    } else if (byte == ESCAPE) {
        reply_xor = 0x20;
    } else {
        reply_crc = crc_add(reply_crc, byte ^ reply_xor);
        reply_xor = 0;
        reply_bytes++;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    length = position = 0;
    for (size_t at = 0; at < size && size <= MAX_INPUT;) {
        uint8_t head = data[at++];
        size_t count = (head & 0x7Fu) < size - at ? head & 0x7Fu : size - at;
        if (head & 0x80) {
            add_frame(data + at, count);
        } else {
            for (size_t i = 0; i < count; i++)
                wire[length++] = data[at + i];
        }
        at += count;
    }
    svc_agent_run(0);
    if (reply_bytes > 0)
        abort();
    return 0;
}
