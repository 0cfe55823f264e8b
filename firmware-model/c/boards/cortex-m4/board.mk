CC = arm-none-eabi-gcc
CPU = -mcpu=cortex-m4 -mthumb
include boards/bare.mk
