/* longjmp gives back the frames that it skips. Kept, these would be far more than all of SRAM. */
#include <setjmp.h>

#include "check.h"

int Done;
static jmp_buf Buffer;
static volatile int Jumps;

static void Leave(void)
{
    volatile char large[400];
    large[0] = 1;
    longjmp(Buffer, large[0]);
}

int main(void)
{
    (void)setjmp(Buffer); /* NOLINT(bugprone-unused-return-value): every pass is alike */
    if (++Jumps < 200) {
        Leave();
    }
    Done = 1;
}
