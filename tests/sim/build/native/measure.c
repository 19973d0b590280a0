/* Runs one workload on the target, between two readings of the CPU's own cycle counter. */
#include "workloads/workload.h"

#define DEBUG_CONTROL (*(volatile uint32_t *)0xE000EDFC)
#define DWT_CONTROL   (*(volatile uint32_t *)0xE0001000)
#define DWT_CYCLES    (*(volatile uint32_t *)0xE0001004)
enum { TRACE_ENABLE = 1 << 24, COUNT_CYCLES = 1 };

uint32_t Cycles, Checksum;
static uint32_t Seed = 2463534242U;

uint32_t next_random(void)
{
    Seed ^= Seed << 13;
    Seed ^= Seed >> 17;
    Seed ^= Seed << 5;
    return Seed;
}

int main(void)
{
    DEBUG_CONTROL = TRACE_ENABLE;
    DWT_CONTROL = COUNT_CYCLES;
    uint32_t start = DWT_CYCLES;
    Checksum = workload();
    Cycles = DWT_CYCLES - start;
    return 0;
}
