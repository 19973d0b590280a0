/* The Cortex-M4's fetch queue: when each word of code is there to execute.
 *
 * The queue holds three words and asks for one a cycle. A word can be decoded two cycles after it
 * was asked for, and executed a cycle later. */
#ifndef HW_MODEL_ARMV7M_FETCH_H
#define HW_MODEL_ARMV7M_FETCH_H

#include "hw_model/armv7m/instruction.h"

enum { ARM_FETCH_WORDS = 3 };

/* All zeros just after a jump. */
struct arm_fetch {
    /* For each word, from the one in which the next instruction starts: how long after the last
     * cycle of the last instruction it can execute. */
    uint8_t waits[ARM_FETCH_WORDS];
    bool is_running;
    bool is_behind_long; /* the last instruction took several cycles */
    bool can_fold; /* it had 16 bits, was in no IT block, and had the next halfword beside it */
};

/* Moves the queue past an instruction that takes `cycles`, the first of which is also the last of
 * the instruction before if it `overlaps`. Returns the cycles that it adds, with any wait for code.
 */
unsigned arm_fetch_issue(struct arm_fetch *fetch, const struct arm_instruction *instruction,
                         unsigned cycles, bool overlaps);

#endif
