/* Where constant tables are placed, and how a byte of a table is read. For another memory space, define SVC_ROM on the
 * command line as that space's qualifier or attribute. Define SVC_ROM_BYTE too, unless a plain read reaches the
 * space. */
#ifndef SVC_ROM_H
#define SVC_ROM_H

#if defined(__AVR__) && defined(SVC_ROM) && !defined(SVC_ROM_BYTE)
#if defined(__cplusplus) || defined(__STRICT_ANSI__)
#undef SVC_ROM /* only GNU C has __flash, and PROGMEM is the same memory */
#else
/* A compile-time check that SVC_ROM is a qualifier. If an attribute put the table in flash, a plain read would read
 * RAM. */
typedef char svc_rom_needs_ROM_BYTE_too[__builtin_types_compatible_p(const SVC_ROM char *, const char *) ? -1 : 1];
#endif
#endif

#if defined(__AVR__) && !defined(SVC_ROM)
/* A plain const array would be copied to RAM. */
#include <avr/pgmspace.h>
#define SVC_ROM PROGMEM
#ifndef SVC_ROM_BYTE
#define SVC_ROM_BYTE(address) pgm_read_byte(address)
#endif
#endif

#ifndef SVC_ROM
#define SVC_ROM
#endif

#ifndef SVC_ROM_BYTE
#define SVC_ROM_BYTE(address) (*(address))
#endif

#endif
