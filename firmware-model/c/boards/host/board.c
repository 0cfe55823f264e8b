/* A PC: the agent on standard input and output. */
#include <stdio.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "svc_agent.h"

#ifndef BOARD_WINDOW
#define BOARD_WINDOW 4000 /* bytes: fits the input buffer of a terminal or a pipe */
#endif

static int unflushed;

int svce_board_read(void)
{
    if (unflushed && fflush(stdout) != 0)
        return -1;
    unflushed = 0;
    return getchar();
}

void svce_board_write(uint8_t byte)
{
    unflushed = 1;
    putchar(byte);
}

int main(void)
{
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    svc_agent_run(BOARD_WINDOW);
    return 0;
}
