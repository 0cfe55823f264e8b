/* A straightforward baseline decoder for 11 bits on 25 chips: plain loops, a fixed shift and no confidence. It prints
 * nanoseconds per block. Build with -O3 -march=native. */
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define CHIPS 25
#define COLUMNS 65
#define LAST_PARTNERS 32
#define BLOCKS 4096

static uint32_t matrix[COLUMNS];
static struct {
    int16_t i, q;
} y[BLOCKS][CHIPS], h[BLOCKS][CHIPS];
int messages[BLOCKS];

static int soft(int matched)
{
    int value = matched >> 16;
    return value < -127 ? -127 : value > 127 ? 127 : value;
}

static int decode(int block)
{
    int soft_i[CHIPS], soft_q[CHIPS], u[COLUMNS] = {0}, v[COLUMNS] = {0};
    for (int chip = 0; chip < CHIPS; chip++) {
        soft_i[chip] = soft(h[block][chip].i * y[block][chip].i + h[block][chip].q * y[block][chip].q);
        soft_q[chip] = soft(h[block][chip].i * y[block][chip].q - h[block][chip].q * y[block][chip].i);
    }
    for (int column = 0; column < COLUMNS; column++) {
        for (int chip = 0; chip < CHIPS; chip++) {
            int sign = 1 - 2 * (int)((matrix[column] >> chip) & 1u);
            u[column] += sign * soft_i[chip];
            v[column] += sign * soft_q[chip];
        }
    }

    int best = INT_MIN, message = 0, leader = 0, early_leader = 0;
    for (int b = 1; b < COLUMNS; b++) {
        int a = b == COLUMNS - 1 ? early_leader : leader;
        if (u[a] + v[b] > best) {
            best = u[a] + v[b];
            message = b * (b - 1) / 2 + a;
        }
        if (u[b] > u[leader])
            leader = b;
        if (b < LAST_PARTNERS)
            early_leader = leader;
    }
    return message;
}

int main(void)
{
    for (int column = 0; column < COLUMNS; column++)
        matrix[column] = (uint32_t)rand();
    for (int n = 0; n < BLOCKS * CHIPS; n++) {
        y[n / CHIPS][n % CHIPS].i = (int16_t)(rand() % 4096 - 2048);
        y[n / CHIPS][n % CHIPS].q = (int16_t)(rand() % 4096 - 2048);
        h[n / CHIPS][n % CHIPS].i = (int16_t)(rand() % 4096 - 2048);
        h[n / CHIPS][n % CHIPS].q = (int16_t)(rand() % 4096 - 2048);
    }
    clock_t least = LONG_MAX;
    for (int pass = 0; pass < 200; pass++) {
        clock_t start = clock();
        for (int block = 0; block < BLOCKS; block++)
            messages[block] = decode(block);
        clock_t taken = clock() - start;
        least = taken < least ? taken : least;
    }
    printf("%.1f\n", 1e9 * (double)least / CLOCKS_PER_SEC / BLOCKS);
    return 0;
}
