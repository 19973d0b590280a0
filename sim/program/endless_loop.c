/* Proves that a loop cannot end by itself: it is executed on the present contents of RAM, and comes
 * back to the same instruction with the same registers, having stored nothing.
 *
 * Registers start as unknown unless the code fixes them. Whatever cannot be worked out, such as a
 * branch on a counter or on a local variable, ends the attempt. */
#include <string.h>

#include "sim/program/code_internal.h"

#define MAX_STEPS     256U
#define CALL_CLOBBERS 0x500FU /* R0 to R3, R12 and LR */

enum { FLAG_V = 1, FLAG_C = 2, FLAG_Z = 4, FLAG_N = 8, FLAGS_ALL = 15 };

struct loop_state {
    uint32_t values[16]; /* 0 where not known */
    uint32_t known;
    uint32_t flags, known_flags;
};

struct loop_trial {
    const struct code *code;
    memory_reader *read;
    void *context;
    struct loop_state state;
    struct endless_loop *loop;
};

static bool knows(const struct loop_state *state, unsigned reg)
{
    return reg == ARM_NO_REGISTER || state->known >> reg & 1;
}

static uint32_t value_of(const struct loop_state *state, unsigned reg)
{
    return reg == ARM_NO_REGISTER ? 0 : state->values[reg];
}

static void forget(struct loop_state *state, unsigned registers)
{
    state->known &= ~registers;
    for (unsigned i = 0; i < COUNT_OF(state->values); i++) {
        state->values[i] = state->known >> i & 1 ? state->values[i] : 0;
    }
}

static void set(struct loop_state *state, unsigned reg, uint32_t value)
{
    if (reg < ARM_SP) {
        state->values[reg] = value;
        state->known |= 1U << reg;
    }
}

static uint32_t extend(uint32_t value, unsigned bits, bool is_signed)
{
    uint32_t sign = 1U << (bits - 1);
    value &= sign | (sign - 1);
    return is_signed ? (value ^ sign) - sign : value;
}

static uint32_t operand_of(const struct loop_state *state,
                           const struct arm_instruction *instruction)
{
    if (instruction->rm == ARM_NO_REGISTER) {
        return instruction->constant;
    }
    uint64_t value = state->values[instruction->rm];
    if (instruction->shift == ARM_ASR) {
        return (uint32_t)((int64_t)(int32_t)value >> instruction->shift_amount);
    }
    return (uint32_t)(instruction->shift == ARM_LSL ? value << instruction->shift_amount
                                                    : value >> instruction->shift_amount);
}

/* Only a subtraction gives the carry and overflow flags here, as only it is used to compare. */
static void set_flags(struct loop_state *state, uint32_t result, const uint32_t *subtracted)
{
    state->flags = (result >> 31 ? FLAG_N : 0) | (result == 0 ? FLAG_Z : 0);
    state->known_flags = subtracted ? FLAGS_ALL : FLAG_N | FLAG_Z;
    if (subtracted) {
        uint32_t from = result + *subtracted;
        state->flags |= (from >= *subtracted ? FLAG_C : 0) |
                        (((from ^ *subtracted) & (from ^ result)) >> 31 ? FLAG_V : 0);
    }
}

static bool work_out(const struct loop_state *state, const struct arm_instruction *instruction,
                     uint32_t *result)
{
    uint32_t left = value_of(state, instruction->rn);
    uint32_t right = operand_of(state, instruction);
    switch (instruction->op) {
    case ARM_OP_MOV:
    case ARM_OP_ORR:
        *result = left | right;
        return true;
    case ARM_OP_MOVT:
        *result = (state->values[instruction->rd] & 0xFFFF) | instruction->constant << 16;
        return knows(state, instruction->rd);
    case ARM_OP_AND:
    case ARM_OP_TST:
        *result = left & right;
        return true;
    case ARM_OP_EOR:
    case ARM_OP_TEQ:
        *result = left ^ right;
        return true;
    case ARM_OP_ADD:
    case ARM_OP_CMN:
        *result = left + right;
        return true;
    case ARM_OP_SUB:
    case ARM_OP_CMP:
        *result = left - right;
        return true;
    case ARM_OP_EXTEND:
        *result = left + extend(value_of(state, instruction->rm), instruction->width * 8U,
                                instruction->is_signed);
        return instruction->shift_amount == 0;
    default:
        return false;
    }
}

/* False for an instruction that may be counting, since its result is not known. */
static bool compute(struct loop_state *state, const struct arm_instruction *instruction)
{
    if (instruction->writes == 0 && !instruction->sets_flags) {
        return !instruction->uses_fpu;
    }
    uint32_t result;
    bool is_rotated = instruction->rm != ARM_NO_REGISTER && instruction->shift >= ARM_ROR &&
                      instruction->op != ARM_OP_EXTEND;
    if (!knows(state, instruction->rn) || !knows(state, instruction->rm) || is_rotated ||
        !work_out(state, instruction, &result)) {
        return false;
    }
    if (instruction->sets_flags) {
        uint32_t operand = operand_of(state, instruction);
        bool subtracts = instruction->op == ARM_OP_SUB || instruction->op == ARM_OP_CMP;
        set_flags(state, result, subtracts ? &operand : NULL);
    }
    if (instruction->writes != 0) {
        set(state, instruction->rd, result);
    }
    return true;
}

static bool note_polled(struct endless_loop *loop, uint32_t address)
{
    for (unsigned i = 0; i < loop->polled_count; i++) {
        if (loop->polled[i] == address) {
            return true;
        }
    }
    if (loop->polled_count == MAX_POLLED) {
        return false;
    }
    loop->polled[loop->polled_count++] = address;
    return true;
}

static bool load(struct loop_trial *trial, const struct arm_instruction *instruction)
{
    struct loop_state *state = &trial->state;
    bool is_literal = instruction->base == ARM_PC;
    if (instruction->op != ARM_OP_LDR || instruction->advance != 0 ||
        !(is_literal || knows(state, instruction->base)) || !knows(state, instruction->index)) {
        return false;
    }
    int32_t offset = instruction->offset;
    uint32_t address = is_literal
                           ? arm_literal_address(instruction)
                           : value_of(state, instruction->base) + (uint32_t)offset +
                                 (value_of(state, instruction->index) << instruction->index_shift);
    uint32_t value;
    if (!code_read_flash(trial->code, address, instruction->width, &value) &&
        !(trial->read(trial->context, address, instruction->width, &value) &&
          note_polled(trial->loop, address))) {
        return false;
    }
    set(state, instruction->rd, extend(value, instruction->width * 8U, instruction->is_signed));
    return true;
}

/* 1 if the condition holds, 0 if not, and -1 if that is not known. */
static int holds(const struct loop_state *state, const struct arm_instruction *instruction)
{
    unsigned condition = instruction->condition;
    if (condition == ARM_ALWAYS) {
        return 1;
    }
    if (instruction->op == ARM_OP_CBZ) {
        return knows(state, instruction->rn)
                   ? (state->values[instruction->rn] == 0) == (condition == ARM_EQ)
                   : -1;
    }
    bool n = state->flags & FLAG_N;
    bool z = state->flags & FLAG_Z;
    bool c = state->flags & FLAG_C;
    bool v = state->flags & FLAG_V;
    const bool results[] = {z, c, n, v, c && !z, n == v, !z && n == v};
    unsigned needed =
        condition / 2 == ARM_EQ / 2 || condition / 2 == ARM_MI / 2 ? FLAG_Z : FLAGS_ALL;
    return (state->known_flags & needed) == needed ? results[condition / 2] != (condition & 1) : -1;
}

/* A callee such as WaitForInterrupt() changes nothing, and its result is not used. */
static bool call(struct loop_trial *trial, const struct arm_instruction *instruction)
{
    const struct code_function *callee = code_function_at(trial->code, instruction->target);
    if (!callee ||
        (code_traits(trial->code, callee->symbol) & ~(unsigned)(CODE_SLEEPS | CODE_LOADS))) {
        return false;
    }
    for (size_t i = 0; i < callee->instructions.count; i++) {
        if (callee->instructions.items[i].kind == ARM_BRANCH) {
            return false;
        }
    }
    forget(&trial->state, CALL_CLOBBERS);
    trial->state.flags = trial->state.known_flags = 0;
    return true;
}

/* The address of the next instruction, or 0 to give up. */
static uint32_t execute(struct loop_trial *trial, const struct arm_instruction *instruction)
{
    uint32_t next = instruction->address + instruction->size;
    int is_executed = holds(&trial->state, instruction);
    if (is_executed <= 0) {
        return is_executed == 0 ? next : 0;
    }
    switch (instruction->kind) {
    case ARM_BRANCH:
        return instruction->target;
    case ARM_PLAIN:
        return compute(&trial->state, instruction) ? next : 0;
    case ARM_LOAD:
        return load(trial, instruction) ? next : 0;
    case ARM_CALL:
        return call(trial, instruction) ? next : 0;
    case ARM_MASK:
    case ARM_WAIT:
    case ARM_IT:
        return next;
    default:
        return 0;
    }
}

/* The trial starts where the straight run of instructions does, before the flags are set. */
static size_t start_of_block(const struct code_function *function, size_t index)
{
    const struct arm_instruction *all = function->instructions.items;
    while (index > 0 && !code_is_jump_target(function, all[index].address) &&
           (!arm_writes_pc(&all[index - 1]) || all[index - 1].kind == ARM_CALL)) {
        index--;
    }
    return index;
}

static bool goes_round(struct loop_trial *trial, const struct code_function *function, size_t index)
{
    size_t start = start_of_block(function, index);
    struct loop_state *state = &trial->state;
    *state = (struct loop_state){0};
    state->known = code_constants_at(trial->code, function, start, state->values);
    forget(state, 0);
    *trial->loop = (struct endless_loop){0};
    struct loop_state last = *state;
    size_t at = start;
    for (unsigned steps = 0; steps < MAX_STEPS; steps++) {
        uint32_t next = execute(trial, &function->instructions.items[at]);
        at = next ? code_index_of(function, next) : NO_INSTRUCTION;
        if (at == NO_INSTRUCTION) {
            return false;
        }
        if (at == start) {
            if (memcmp(&last, state, sizeof last) == 0) {
                return true;
            }
            last = *state;
        }
    }
    return false;
}

bool code_is_in_endless_loop(const struct code *code, uint32_t address, memory_reader *read,
                             void *context, struct endless_loop *loop)
{
    struct loop_trial trial = {code, read, context, .loop = loop};
    const struct code_function *function = code_function_at(code, address);
    for (size_t i = 0; function && i < function->instructions.count; i++) {
        const struct arm_instruction *instruction = &function->instructions.items[i];
        if (address - instruction->address < instruction->size) {
            return goes_round(&trial, function, i);
        }
    }
    return false;
}

/* `back` is a branch to an earlier instruction, and the loop is what lies between the two. */
static bool may_only_wait(const struct code *code, const struct code_function *function,
                          const struct arm_instruction *back)
{
    unsigned traits = 0;
    unsigned stores = 0;
    bool has_exit = back->condition != ARM_ALWAYS;
    for (const struct arm_instruction *at = back;
         at >= function->instructions.items && at->address >= back->target; at--) {
        const struct code_function *callee =
            at->kind == ARM_CALL ? code_function_at(code, at->target) : NULL;
        unsigned own = code_traits_of(at, function->has_frame_pointer);
        stores += own == CODE_STORES;
        traits |= (own & ~(unsigned)CODE_STORES) | (callee ? callee->traits : 0);
        has_exit |=
            at->kind == ARM_RETURN ||
            (at->kind == ARM_BRANCH && (at->target < back->target || at->target > back->address));
    }
    return has_exit && stores <= 1 && !(traits & CODE_STORES) &&
           (traits & (CODE_LOADS | CODE_UNKNOWN));
}

static bool is_in_loop(const struct code *code, uint32_t address, bool must_only_wait)
{
    const struct code_function *function = code_function_at(code, address);
    for (size_t i = 0; function && i < function->instructions.count; i++) {
        const struct arm_instruction *back = &function->instructions.items[i];
        if (back->kind == ARM_BRANCH && back->target >= function->symbol->address &&
            back->target <= address && address < back->address + back->size &&
            (!must_only_wait || may_only_wait(code, function, back))) {
            return true;
        }
    }
    return false;
}

bool code_is_in_loop(const struct code *code, uint32_t address)
{
    return is_in_loop(code, address, false);
}

bool code_is_in_waiting_loop(const struct code *code, uint32_t address)
{
    return is_in_loop(code, address, true);
}

/* The index of the first instruction of the loop, or NO_INSTRUCTION. */
static size_t loop_of_tests(const struct code_function *function, uint32_t address)
{
    const struct arm_instruction *all = function->instructions.items;
    size_t last = 0;
    while (last < function->instructions.count &&
           (all[last].address + all[last].size <= address || all[last].kind != ARM_BRANCH)) {
        last++;
    }
    size_t first = last < function->instructions.count && all[last].target <= address
                       ? code_index_of(function, all[last].target)
                       : NO_INSTRUCTION;
    for (size_t i = first; i < last; i++) {
        if (all[i].kind != ARM_PLAIN || all[i].writes != 0) {
            return NO_INSTRUCTION;
        }
    }
    return first;
}

uint32_t code_stale_poll(const struct code *code, uint32_t address)
{
    const struct code_function *function = code_function_at(code, address);
    size_t first = function ? loop_of_tests(function, address) : NO_INSTRUCTION;
    struct source_position loop;
    if (first == NO_INSTRUCTION || !symbols_position(code->symbols, address, &loop)) {
        return 0;
    }
    for (size_t i = first; i-- > 0;) {
        const struct arm_instruction *load = &function->instructions.items[i];
        struct source_position position;
        if (load->kind == ARM_LOAD && load->base != ARM_PC &&
            symbols_position(code->symbols, load->address, &position) &&
            position.line == loop.line) {
            return code_loaded_address(code, function, i);
        }
    }
    return 0;
}
