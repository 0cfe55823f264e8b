/* Start-up code: initialises RAM from the addresses that sections.ld provides, and calls main. */
#include <stddef.h>
#include <stdint.h>

extern const uint32_t data_image[];
extern uint32_t data_start[], data_end[], bss_end[];

int main(void);
void board_start(void);
void board_fault(void);
void *memset(void *to, int value, size_t count);
void *memcpy(void *to, const void *from, size_t count);

/* The supplied codec needs neither memset nor memcpy, but a compiler may call them for a svc_dut.c of your own. The
 * volatile pointers stop the compiler from turning these loops into recursive calls. */
__attribute__((weak)) void *memset(void *to, int value, size_t count)
{
    volatile unsigned char *byte = to;
    while (count-- > 0)
        *byte++ = (unsigned char)value;
    return to;
}

__attribute__((weak)) void *memcpy(void *to, const void *from, size_t count)
{
    volatile unsigned char *byte = to;
    const unsigned char *source = from;
    while (count-- > 0)
        *byte++ = *source++;
    return to;
}

/* The core spins here after a fault or an unhandled interrupt, so that a debugger can find it. */
void board_fault(void)
{
    for (;;) {
    }
}

void board_start(void)
{
    const uint32_t *from = data_image;
    volatile uint32_t *to = data_start;
    while ((uintptr_t)to < (uintptr_t)data_end)
        *to++ = *from++;
    while ((uintptr_t)to < (uintptr_t)bss_end)
        *to++ = 0;
    main();
    for (;;) {
    }
}
