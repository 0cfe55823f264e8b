CC = riscv64-unknown-elf-gcc
CPU = -march=rv32imac -mabi=ilp32 -misa-spec=2.2
include boards/bare.mk
