/* Mistakes that the chip does not notice, and that show only much later: a handler that changes its
 * thread's registers, and an index past an array. */
#include <stdlib.h>

#include "hw_model/engines/firmware/engine.h"

enum { FIRST_KEPT = 4, FIRST_KEPT_FLOAT = 16 };

/* SVC is a call, and a fault's handler may stand in for an instruction. Either may leave a result
 * in any register, so these are checked only if another thread runs in between. */
void fw_checks_suspend(struct firmware_engine *engine, struct firmware_kept *kept)
{
    const struct core *core = &engine->core;
    memcpy(kept->r, core->r + FIRST_KEPT, sizeof kept->r);
    kept->sp = core->r[ARM_SP];
    kept->is_checked = engine->board->due > HW_SVCALL;
    kept->has_floats = core->control & CONTROL_FLOAT;
    if (kept->has_floats) {
        memcpy(kept->s, core->s + FIRST_KEPT_FLOAT, sizeof kept->s);
    }
}

static uint32_t differences(const uint32_t *left, const uint32_t *right, unsigned count)
{
    uint32_t found = 0;
    for (unsigned i = 0; i < count; i++) {
        found |= (uint32_t)(left[i] != right[i]) << i;
    }
    return found;
}

static __attribute__((cold)) void report_loss(struct firmware_engine *engine,
                                              struct firmware_kept *kept)
{
    const struct core *core = &engine->core;
    uint32_t lost = differences(kept->r, core->r + FIRST_KEPT, KEPT_REGISTERS) << FIRST_KEPT;
    if (kept->has_floats) {
        lost |= differences(kept->s, core->s + FIRST_KEPT_FLOAT, KEPT_FLOATS) << FIRST_KEPT_FLOAT;
    }
    struct board *board = engine_board(engine);
    if (board->stopped) {
        return;
    }
    if (kept->sp != core->r[ARM_SP]) {
        board_problem(board, HW_WRONG_FRAME, core->r[ARM_PC], core->r[ARM_SP] - kept->sp,
                      "a thread goes on with another SP than it was interrupted with");
    } else if (lost & ~kept->reported) {
        kept->reported |= lost;
        board_problem(board, HW_LOST_REGISTERS, core->r[ARM_PC], lost,
                      "a thread goes on with other registers than it was interrupted with");
    }
}

void fw_checks_resume(struct firmware_engine *engine, struct firmware_kept *kept)
{
    const struct core *core = &engine->core;
    if (kept->is_checked && kept->sp != 0 &&
        (kept->sp != core->r[ARM_SP] ||
         memcmp(kept->r, core->r + FIRST_KEPT, sizeof kept->r) != 0 ||
         (kept->has_floats && memcmp(kept->s, core->s + FIRST_KEPT_FLOAT, sizeof kept->s) != 0))) {
        report_loss(engine, kept);
    }
    kept->sp = 0;
}

void fw_checks_guard_array(struct cpu *cpu, uint32_t address, uint32_t size, uint32_t room,
                           bool is_plain)
{
    (void)room;
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    size_t count = engine->array_count;
    if (count < MAX_ARRAYS && (count == 0 || address > engine->arrays[count - 1].address)) {
        engine->arrays[engine->array_count++] = (struct firmware_array){address, size, is_plain};
        core_forget_code(&engine->core);
    }
}

static int by_address(const void *address, const void *array)
{
    uint32_t left = *(const uint32_t *)address;
    uint32_t right = ((const struct firmware_array *)array)->address;
    return (left > right) - (left < right);
}

uint32_t fw_checks_array_size(struct core *core, uint32_t address, bool *is_plain)
{
    const struct firmware_engine *engine = engine_of(core);
    const struct firmware_array *array =
        bsearch(&address, engine->arrays, engine->array_count, sizeof *array, by_address);
    *is_plain = array && array->is_plain;
    return array ? array->size : 0;
}

void fw_checks_leaves_array(struct core *core, uint32_t array, uint32_t address)
{
    struct firmware_engine *engine = engine_of(core);
    if (fw_faults_first_warning(engine)) {
        engine_emit(engine, &(struct hw_event){.kind = HW_PROBLEM,
                                               .id = HW_OUT_OF_BOUNDS,
                                               .address = address,
                                               .value = core->instruction->kind == ARM_STORE,
                                               .args = &array,
                                               .text = "an index past the end of an array"});
    }
    engine_release_core(engine);
}
