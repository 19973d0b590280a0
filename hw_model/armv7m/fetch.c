#include "hw_model/armv7m/fetch.h"

enum { REQUEST_TO_EXECUTE = 3, WORDS_IN_VIEW = ARM_FETCH_WORDS + 1 };

static int later(int a, int b)
{
    return a > b ? a : b;
}

/* A conditional branch asks for its target while it is decoded, whether or not it will be taken.
 * The words that had not been asked for by then come a cycle later. */
static void fetch_target(int ready[WORDS_IN_VIEW], int decoded)
{
    int taken_slot = decoded + REQUEST_TO_EXECUTE;
    for (unsigned i = 0; i < WORDS_IN_VIEW; i++) {
        if (ready[i] == taken_slot) {
            ready[i] = ++taken_slot;
        }
    }
}

/* Times count from the end of the instruction before. */
unsigned arm_fetch_issue(struct arm_fetch *fetch, const struct arm_instruction *instruction,
                         unsigned cycles, bool overlaps)
{
    int ready[WORDS_IN_VIEW];
    for (int i = 0; i < ARM_FETCH_WORDS; i++) {
        ready[i] = fetch->is_running ? fetch->waits[i] - 1 : i;
    }
    unsigned end_byte = instruction->address % 4 + instruction->size;
    int start = later(ready[(end_byte - 1) / 4], overlaps ? -1 : 0);

    /* A word makes room as its last halfword leaves decode, or a cycle later if the instruction has
     * been held there by one of several cycles. */
    bool was_held = fetch->is_behind_long && start == 0;
    int asked = was_held ? start : start - 1;
    ready[ARM_FETCH_WORDS] = later(asked + REQUEST_TO_EXECUTE, ready[ARM_FETCH_WORDS - 1] + 1);
    if (instruction->op == ARM_OP_B && !was_held) {
        fetch_target(ready, start - 1);
    }

    unsigned leaves = end_byte / 4;
    int end = start + (int)cycles;
    fetch->is_running = true;
    fetch->is_behind_long = cycles > 1;
    fetch->can_fold = instruction->size == 2 && !instruction->in_it_block && ready[leaves] <= start;
    for (unsigned i = 0; i < ARM_FETCH_WORDS; i++) {
        fetch->waits[i] = (uint8_t)later(ready[i + leaves] - end + 1, 0);
    }
    return (unsigned)end;
}
