/* An interpreter that jumps straight from one operation to the next. */
#include "workload.h"

enum { ADD, MIX, SCALE, HALVE, REPEAT };
static const uint8_t Program[] = {ADD, MIX, SCALE, ADD, HALVE, MIX, REPEAT};

uint32_t workload(void)
{
    static void *const operations[] = {&&add, &&mix, &&scale, &&halve, &&repeat};
    const uint8_t *next = Program;
    uint32_t value = next_random();
    uint32_t rounds = 200;
    goto *operations[*next++];
add:
    value += rounds;
    goto *operations[*next++];
mix:
    value ^= value << 7;
    goto *operations[*next++];
scale:
    value *= 11;
    goto *operations[*next++];
halve:
    value >>= 1;
    goto *operations[*next++];
repeat:
    if (--rounds == 0) {
        return value;
    }
    next = Program;
    goto *operations[*next++];
}
