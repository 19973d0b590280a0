/* Flat costs, for a machine with no ARM compiler. Each is the table's cost of the instructions that
 * gcc typically emits for such a step. */
#include <stdlib.h>
#include <string.h>

#include "sim/build/native/costs.h"

static const int step_cycles[STEP_KIND_COUNT] = {
    [STEP_PLAIN] = 1,  /* an ALU operation */
    [STEP_LOAD] = 2,   /* its address is usually a plain step before it */
    [STEP_STORE] = 1,  /* into the write buffer */
    [STEP_CALL] = 2,   /* BL */
    [STEP_BRANCH] = 1, /* not taken */
    [STEP_JUMP] = 1,   /* the refill is on the edge */
    [STEP_TABLE] = 4,  [STEP_DIVIDE] = 2, [STEP_HELPER] = 3,
    [STEP_MASK] = 1,   [STEP_WAIT] = 1,   [STEP_SVC] = 1,
};

enum {
    REFILL_CYCLES = 1,
    RETURN_CYCLES = 3,
    SWITCH_CYCLES =
        2 * 9 + 4 * 2 + 1, /* R4-R11 out and in; RunPt's address, RunPt twice, both SPs */
    SAVED_BYTES = 8,       /* LR and one more register */
};

int costs_of_routine(const struct host_step *step)
{
    if (step->kind == STEP_DIVIDE) {
        return (step->form & ~(unsigned)NATIVE_DIVIDE_SIGNED) == 3 ? 80
                                                                   : 5; /* 64 bits take a call */
    }
    if (step->kind == STEP_HELPER && step->form == NATIVE_RECIPROCAL) {
        return 0; /* most are of a size_t, which has 32 bits on the board */
    }
    if (step->kind == STEP_HELPER) {
        bool divides = strstr(step->routine, "div") != NULL;
        return step->form == NATIVE_BINARY_DOUBLE ? (divides ? 600 : 90) : (divides ? 150 : 40);
    }
    if (step->form == NATIVE_SIZED && step->range_bytes) {
        return (int)step->range_bytes / 2; /* a word in two cycles, and in place if it is short */
    }
    if (step->rounds) {
        return 120;
    }
    return step->form == NATIVE_DOUBLES ? 2500 : step->form == NATIVE_FLOATS ? 1200 : 60;
}

/* The host's frame holds the same locals, beside spills that the calls into the engine force. */
static unsigned local_bytes(const struct flow *flow)
{
    for (size_t at = flow->first_line; at < flow->blocks.items[0].end_line; at++) {
        const struct asm_line *line = &flow->assembly->lines.items[at];
        if (asm_is(line, "subq") && line->operands[0] == '$' &&
            strcmp(asm_last_operand(line), "%rsp") == 0) {
            return (unsigned)strtoul(line->operands + 1, NULL, 10) & ~15U;
        }
    }
    return 0;
}

void costs_estimate(struct flow *flow)
{
    bool calls = false;
    for (size_t i = 0; i < flow->steps.count; i++) {
        struct host_step *step = &flow->steps.items[i];
        step->cycles = step->service == NATIVE_SWITCH ? SWITCH_CYCLES : step_cycles[step->kind];
        if (step->kind == STEP_LOAD || step->kind == STEP_STORE) {
            step->cycles += (int)step->range_bytes / 4; /* LDM and STM move a word a cycle */
        }
        step->own_cycles = step->kind == STEP_RETURN ? RETURN_CYCLES : 1;
        calls = calls || step->kind == STEP_CALL;
    }
    for (size_t i = 0; i < flow->edges.count; i++) {
        flow->edges.items[i].cycles = flow->edges.items[i].taken ? REFILL_CYCLES : 0;
    }
    flow->stack_bytes = local_bytes(flow) + (calls ? SAVED_BYTES : 0);
    if (calls && flow->steps.count) {
        flow->steps.items[0].cycles += 2 * SAVED_BYTES / 4 + 2; /* PUSH and POP */
    }
}
