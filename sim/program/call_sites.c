/* The calls of a function, and the global that each takes its first argument from. */
#include "sim/program/code_internal.h"

uint32_t code_loaded_address(const struct code *code, const struct code_function *function,
                             size_t index)
{
    const struct arm_instruction *load = &function->instructions.items[index];
    uint32_t values[16];
    bool is_global = load->op == ARM_OP_LDR && load->base < ARM_SP &&
                     load->index == ARM_NO_REGISTER &&
                     (code_constants_at(code, function, index, values) >> load->base & 1);
    int32_t offset = load->offset;
    return is_global ? values[load->base] + (uint32_t)offset : 0;
}

/* Follows R0 back from the call, through copies, as far as there is only one way to come. */
static uint32_t source_of_argument(const struct code *code, const struct code_function *function,
                                   size_t call)
{
    const struct arm_instruction *all = function->instructions.items;
    unsigned reg = 0;
    for (size_t i = call; i > 0 && !code_is_jump_target(function, all[i].address); i--) {
        const struct arm_instruction *before = &all[i - 1];
        if (before->kind == ARM_CALL || !code_falls_through(before)) {
            break;
        }
        if (!(before->writes >> reg & 1)) {
            continue;
        }
        bool is_copy = before->op == ARM_OP_MOV && before->rm != ARM_NO_REGISTER &&
                       before->shift_amount == 0 && before->shift == ARM_LSL;
        if (before->condition != ARM_ALWAYS || before->rd != reg) {
            break;
        }
        if (!is_copy) {
            return code_loaded_address(code, function, i - 1);
        }
        reg = before->rm;
    }
    return 0;
}

void code_each_call(const struct code *code, const struct symbol *callee, call_visitor *visit,
                    void *context)
{
    for (size_t i = 0; i < code->functions.count; i++) {
        const struct code_function *caller = &code->functions.items[i];
        for (size_t j = 0; j < caller->instructions.count; j++) {
            const struct arm_instruction *call = &caller->instructions.items[j];
            if ((call->kind == ARM_CALL || call->kind == ARM_BRANCH) &&
                call->target == callee->address) {
                visit(context, caller->symbol, source_of_argument(code, caller, j));
            }
        }
    }
}
