/* Idle loops, whose passes the native engine takes many at a time. */
#include "os.h"

uint32_t Up, Down, Pair[2], Doubling = 1;

static void CountUp(void)
{
    for (;;) {
        Up++;
    }
}

static void CountSeveral(void)
{
    for (;;) {
        Down -= 3;
        Pair[1] += 70000;
        Up++;
    }
}

/* This one's passes differ, so it must run them all. */
static void Double(void)
{
    for (;;) {
        Doubling += Doubling + Pair[0]++;
    }
}

int main(void)
{
    OS_Init();
    OS_AddThread(CountUp);
    OS_AddThread(CountSeveral);
    OS_AddThread(Double);
    OS_Launch(997);
}
