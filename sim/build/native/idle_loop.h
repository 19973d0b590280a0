/* Recognises the loops that idle threads are written as: `while (1) {}` and `while (1) Count++;`.
 *
 * Every pass of one does the same, so the passes before the next event can be taken in one step,
 * and no result changes by a cycle. */
#ifndef SIM_BUILD_NATIVE_IDLE_LOOP_H
#define SIM_BUILD_NATIVE_IDLE_LOOP_H

#include "sim/build/native/flow.h"

enum { IDLE_LOOP_MAX_COUNTERS = 4 };

/* A global word, at `offset` from what "`instruction` `operand`, %rcx" would load. */
struct idle_word {
    const char *instruction;
    const char *operand;
    int operand_length;
    long offset;
};

struct idle_loop {
    size_t count;
    struct {
        struct idle_word word;
        uint32_t increment;
    } counters[IDLE_LOOP_MAX_COUNTERS];
};

/* True if the block jumps to itself, and does nothing but add constants to global words. No
 * register then carries a value from one pass to the next. */
bool idle_loop_find(const struct flow *flow, size_t block, struct idle_loop *loop);

#endif
