/* An LD_PRELOAD library that gives a program's pseudo-terminals DTR and RTS lines, and logs each state of the lines to
 * the file named by MODEM_LOG. Both lines start raised, as Linux leaves them when a real port is opened. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static int lines = TIOCM_DTR | TIOCM_RTS;

static int set(int state)
{
    FILE *log = fopen(getenv("MODEM_LOG"), "a");
    if (log == NULL)
        return -1;
    lines = state;
    fprintf(log, "dtr=%d rts=%d\n", (lines & TIOCM_DTR) != 0, (lines & TIOCM_RTS) != 0);
    return fclose(log);
}

int ioctl(int descriptor, unsigned long request, ...)
{
    int *argument;
    va_list rest;
    va_start(rest, request);
    argument = va_arg(rest, int *);
    va_end(rest);
    switch (request) {
    case TIOCMGET:
        *argument = lines;
        return 0;
    case TIOCMSET:
        return set(*argument);
    case TIOCMBIS:
        return set(lines | *argument);
    case TIOCMBIC:
        return set(lines & ~*argument);
    default:
        return (int)syscall(SYS_ioctl, descriptor, request, argument);
    }
}
