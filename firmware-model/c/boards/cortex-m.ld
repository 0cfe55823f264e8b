/* The vector table: the first stack pointer, and where to start, in Thumb state. */
ENTRY(board_start)
SECTIONS { .vectors : { LONG(stack_top) LONG(board_start | 1) } > FLASH }
INCLUDE sections.ld
