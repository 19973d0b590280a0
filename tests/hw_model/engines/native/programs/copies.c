/* An interrupt can fall inside a copy, and what it writes beside that then stays written. */
#include <string.h>

#include "check.h"

enum { WORDS = 8, COPIES = 600 };
struct counts {
    uint32_t words[WORDS];
};

int Done;
static struct counts Source, Copy;
static uint32_t Ticks;
static volatile struct {
    uint32_t mode : 8, : 24, spare : 32, ticks : 31;
} Fields; /* one run of fields, in three words */
static volatile size_t Size = sizeof Source;

void SysTick_Handler(void)
{
    Source.words[0]++;
    Source.words[WORDS - 1]++;
    Fields.ticks++;
    Ticks++;
}

/* The first word is read first, so it can only be the older. */
static uint32_t IsTorn(void)
{
    assert(Copy.words[0] <= Copy.words[WORDS - 1]);
    return Copy.words[0] != Copy.words[WORDS - 1];
}

/* By the time that the engine hears of this write, the array is gone. */
static uint32_t Wipe(void)
{
    uint8_t secret[1024];
    memset(secret, 1, sizeof secret);
    uint32_t last = ((volatile uint8_t *)secret)[sizeof secret - 1];
    memset(secret, 0, Size * 32);
    return last;
}

int main(void)
{
    uint32_t torn_assignments = 0;
    uint32_t torn_calls = 0;
    StartSysTick(211);
    for (int i = 0; i < COPIES; i++) {
        Copy = Source;
        torn_assignments += IsTorn();
        memcpy(&Copy, &Source, Size);
        torn_calls += IsTorn();
        Fields.mode = (uint8_t)i;
        assert(i % 50 != 0 || Wipe() == 1);
    }
    DisableInterrupts();
    assert(torn_assignments > 0 && torn_calls > 0);
    assert(Source.words[0] == Ticks && Source.words[WORDS - 1] == Ticks);
    assert(Fields.ticks == Ticks);
    STCTRL = 0;
    EnableInterrupts();
    Done = 1;
}
