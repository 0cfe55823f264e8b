CC = avr-gcc
BOARD_FLAGS = -mmcu=atmega328p -ffunction-sections -fdata-sections -Wl,--gc-sections
