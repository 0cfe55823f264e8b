/* The test agent: it answers "svce verify" over any byte stream. */
#ifndef SVC_AGENT_H
#define SVC_AGENT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The board provides these two functions. svce_board_read waits for a byte, or returns -1 to stop the agent. */
int svce_board_read(void);
void svce_board_write(uint8_t byte);

/* Answers requests until svce_board_read returns -1. The window is the number of bytes that the board can buffer while
 * the agent is not reading: 0 is always safe, and more is faster. */
void svc_agent_run(uint16_t window);

#ifdef __cplusplus
}
#endif

#endif
