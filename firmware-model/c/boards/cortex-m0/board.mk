CC = arm-none-eabi-gcc
CPU = -mcpu=cortex-m0 -mthumb
include boards/bare.mk
