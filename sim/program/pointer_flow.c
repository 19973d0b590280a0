/* Follows the pointers to one variable through the registers and stack slots of every function, and
 * into the functions that they are passed to.
 *
 * This is constant propagation with two more kinds of value. Where it loses track of a pointer it
 * says "escaped", so it may name too many changers, but does not miss one. */
#include <stdlib.h>

#include "sim/program/code_internal.h"

#define MAX_SLOTS       8U
#define MAX_CALL_LEVELS 12U
#define ARGUMENT_COUNT  4U
#define CALL_CLOBBERS   0x500FU /* R0 to R3, R12 and LR */
#define ANCHOR_REACH    4096U   /* how far a load's offset can lie from its base */

enum value_kind {
    VALUE_UNKNOWN,
    VALUE_CONSTANT,
    VALUE_STACK,  /* SP at the function's entry, plus `number` */
    VALUE_INSIDE, /* somewhere in the variable */
};

struct flow_value {
    enum value_kind kind;
    uint32_t number;
};

struct flow_slot {
    uint32_t offset;
    struct flow_value value; /* always a pointer into the variable */
};

struct flow_state {
    bool is_reached, is_pending;
    struct flow_value registers[16];
    unsigned slot_count;
    struct flow_slot slots[MAX_SLOTS];
};

struct visited_call {
    const struct code_function *callee;
    struct flow_value arguments[ARGUMENT_COUNT];
};

struct flow {
    const struct code *code;
    const struct change_query *query;
    struct changers *found;
    uint32_t pc;
    bool changes, may_change, has_escaped;
    bool stores, reads; /* the target itself */
    unsigned level;
    ARRAY(struct visited_call) visited; /* from the function that the search started in */
};

static const struct flow_value unknown = {VALUE_UNKNOWN, 0};
static const struct flow_value inside = {VALUE_INSIDE, 0};

static struct flow_state *follow(struct flow *flow, const struct code_function *function,
                                 const struct flow_value *arguments);

static struct flow_value constant(uint32_t number)
{
    return (struct flow_value){VALUE_CONSTANT, number};
}

static bool is_same(struct flow_value a, struct flow_value b)
{
    return a.kind == b.kind && a.number == b.number;
}

static bool is_pointer(const struct flow *flow, struct flow_value value)
{
    return value.kind == VALUE_INSIDE ||
           (value.kind == VALUE_CONSTANT &&
            value.number - flow->query->variable < flow->query->variable_size);
}

static struct flow_value join(const struct flow *flow, struct flow_value a, struct flow_value b)
{
    if (is_same(a, b)) {
        return a;
    }
    return is_pointer(flow, a) || is_pointer(flow, b) ? inside : unknown;
}

static struct flow_value add(const struct flow *flow, struct flow_value a, struct flow_value b)
{
    if (b.kind == VALUE_CONSTANT && (a.kind == VALUE_CONSTANT || a.kind == VALUE_STACK)) {
        return (struct flow_value){a.kind, a.number + b.number};
    }
    return is_pointer(flow, a) || is_pointer(flow, b) ? inside : unknown;
}

static struct flow_slot *slot_at(struct flow_state *state, uint32_t offset)
{
    for (unsigned i = 0; i < state->slot_count; i++) {
        if (state->slots[i].offset == offset) {
            return &state->slots[i];
        }
    }
    return NULL;
}

static void set_slot(struct flow *flow, struct flow_state *state, uint32_t offset,
                     struct flow_value value)
{
    struct flow_slot *slot = slot_at(state, offset);
    if (!is_pointer(flow, value)) {
        if (slot) {
            *slot = state->slots[--state->slot_count];
        }
    } else if (slot || state->slot_count < MAX_SLOTS) {
        *(slot ? slot : &state->slots[state->slot_count++]) = (struct flow_slot){offset, value};
    } else {
        flow->has_escaped = true;
    }
}

/* Marks `into` as pending if `from` brings anything new. */
static void merge(struct flow *flow, struct flow_state *into, const struct flow_state *from)
{
    if (!into->is_reached) {
        *into = *from;
        into->is_reached = into->is_pending = true;
        return;
    }
    for (size_t i = 0; i < COUNT_OF(into->registers); i++) {
        struct flow_value joined = join(flow, into->registers[i], from->registers[i]);
        into->is_pending |= !is_same(joined, into->registers[i]);
        into->registers[i] = joined;
    }
    for (const struct flow_slot *slot = from->slots; slot < from->slots + from->slot_count;
         slot++) {
        const struct flow_slot *known = slot_at(into, slot->offset);
        struct flow_value joined = known ? join(flow, known->value, slot->value) : slot->value;
        into->is_pending |= known ? !is_same(joined, known->value) : into->slot_count < MAX_SLOTS;
        set_slot(flow, into, slot->offset, joined);
    }
}

static bool hits_target(const struct flow *flow, struct flow_value address, uint32_t size)
{
    const struct change_query *query = flow->query;
    return address.kind == VALUE_CONSTANT && address.number < query->target + query->target_size &&
           query->target < address.number + size;
}

static struct flow_value load(struct flow *flow, struct flow_state *state,
                              struct flow_value address, unsigned width)
{
    uint32_t value;
    flow->reads |= address.kind == VALUE_INSIDE || hits_target(flow, address, width);
    if (address.kind == VALUE_STACK && slot_at(state, address.number)) {
        return slot_at(state, address.number)->value;
    }
    return address.kind == VALUE_CONSTANT && width == 4 &&
                   code_read_flash(flow->code, address.number, width, &value)
               ? constant(value)
               : unknown;
}

static void store(struct flow *flow, struct flow_state *state, struct flow_value address,
                  struct flow_value value, unsigned width)
{
    if (address.kind == VALUE_STACK) {
        set_slot(flow, state, address.number, value);
    } else {
        flow->stores |= address.kind == VALUE_INSIDE;
        if (hits_target(flow, address, width)) {
            flow->stores = true;
            flow->changes |= !flow->query->effect_of;
            *ARRAY_PUSH(&flow->found->stores) = flow->pc;
        }
        flow->has_escaped |= is_pointer(flow, value);
    }
}

/* The core register that is element `index` of a transfer, or ARM_NO_REGISTER. */
static unsigned moved_register(const struct arm_instruction *transfer, unsigned index)
{
    if (transfer->op == ARM_OP_LDRD || transfer->op == ARM_OP_STRD) {
        return index == 0 ? transfer->rd : transfer->ra;
    }
    unsigned left = transfer->moved;
    while (index-- > 0) {
        left &= left - 1;
    }
    return left ? (unsigned)__builtin_ctz(left) : ARM_NO_REGISTER;
}

static void transfer(struct flow *flow, const struct arm_instruction *instruction,
                     const struct flow_state *before, struct flow_state *after)
{
    struct flow_value base = instruction->base == ARM_PC
                                 ? constant((instruction->address + 4) & ~3U)
                                 : before->registers[instruction->base];
    struct flow_value address = add(flow, base, constant((uint32_t)instruction->offset));
    if (instruction->index != ARM_NO_REGISTER) {
        struct flow_value index = before->registers[instruction->index];
        index.number <<= instruction->index_shift;
        /* An array of pointers on the stack, with an index that is not known. */
        flow->has_escaped |= base.kind == VALUE_STACK && before->slot_count > 0;
        address = add(flow, address, index);
    }
    for (unsigned i = 0; i < instruction->count; i++) {
        unsigned moved = moved_register(instruction, i);
        if (instruction->kind == ARM_STORE) {
            store(flow, after, address, moved < ARM_PC ? before->registers[moved] : unknown,
                  instruction->width);
        } else if (moved < ARM_PC) {
            after->registers[moved] = load(flow, after, address, instruction->width);
        }
        address = add(flow, address, constant(instruction->width));
    }
    if (instruction->advance != 0) {
        after->registers[instruction->base] =
            add(flow, base, constant((uint32_t)instruction->advance));
    }
}

static struct flow_value operand_of(const struct flow *flow,
                                    const struct arm_instruction *instruction,
                                    const struct flow_state *state)
{
    if (instruction->rm == ARM_NO_REGISTER) {
        return constant(instruction->constant);
    }
    struct flow_value value = state->registers[instruction->rm];
    if (instruction->shift != ARM_LSL ||
        (instruction->shift_amount > 0 && value.kind != VALUE_CONSTANT)) {
        return is_pointer(flow, value) ? inside : unknown;
    }
    value.number <<= instruction->shift_amount;
    return value;
}

static struct flow_value compute(const struct flow *flow, const struct arm_instruction *instruction,
                                 const struct flow_state *state)
{
    struct flow_value operand = operand_of(flow, instruction, state);
    switch (instruction->op) {
    case ARM_OP_MOV:
        return operand;
    case ARM_OP_ADR:
        return constant(instruction->constant);
    case ARM_OP_MOVT:
        operand = state->registers[instruction->rd];
        operand.number = (operand.number & 0xFFFF) | instruction->constant << 16;
        return operand.kind == VALUE_CONSTANT ? operand : unknown;
    case ARM_OP_SUB:
        if (operand.kind != VALUE_CONSTANT) {
            break;
        }
        return add(flow, state->registers[instruction->rn], constant(0 - operand.number));
    case ARM_OP_ADD:
        return add(flow, state->registers[instruction->rn], operand);
    default:
        break;
    }
    for (unsigned i = 0; i < ARM_PC; i++) {
        if (instruction->reads >> i & 1 && is_pointer(flow, state->registers[i])) {
            return inside;
        }
    }
    return unknown;
}

/* Registers beyond a function's parameters hold leftovers. */
static unsigned argument_words(const struct flow *flow, const struct code_function *callee)
{
    const struct type *type = callee ? symbols_type(flow->code->symbols, callee->symbol) : NULL;
    unsigned words = type && type->element && type->element->kind == TYPE_STRUCT;
    for (uint32_t i = 0; type && i < type->count; i++) {
        uint32_t size = type->members[i].type->size;
        words += size > 4 ? size / 4 + 1 : 1;
    }
    return type ? words : ARGUMENT_COUNT;
}

static bool was_visited(struct flow *flow, const struct visited_call *call)
{
    for (size_t i = 0; i < flow->visited.count; i++) {
        bool is_known = flow->visited.items[i].callee == call->callee;
        for (size_t j = 0; is_known && j < ARGUMENT_COUNT; j++) {
            is_known = is_same(flow->visited.items[i].arguments[j], call->arguments[j]);
        }
        if (is_known) {
            return true;
        }
    }
    *ARRAY_PUSH(&flow->visited) = *call;
    return false;
}

/* `callee` is null for a call through a pointer. */
static void pass_on(struct flow *flow, const struct code_function *callee,
                    const struct flow_state *state)
{
    struct visited_call call = {.callee = callee};
    bool passes = state->slot_count > 0;
    for (unsigned i = 0; i < ARGUMENT_COUNT; i++) {
        passes |= is_pointer(flow, state->registers[i]);
    }
    unsigned words = passes ? argument_words(flow, callee) : 0;
    passes = false;
    for (unsigned i = 0; i < ARGUMENT_COUNT && i < words; i++) {
        call.arguments[i] = is_pointer(flow, state->registers[i]) ? state->registers[i] : unknown;
        passes |= call.arguments[i].kind != VALUE_UNKNOWN;
        flow->has_escaped |= state->registers[i].kind == VALUE_STACK && state->slot_count > 0;
    }
    flow->has_escaped |= words > ARGUMENT_COUNT && state->slot_count > 0;
    if (!passes) {
        return;
    }
    const struct change_query *query = flow->query;
    enum callee_effect effect = callee && query->effect_of
                                    ? query->effect_of(query->context, callee->symbol)
                                    : CALLEE_UNKNOWN;
    if (effect == CALLEE_CHANGES) {
        flow->changes |= hits_target(flow, call.arguments[0], 1);
        flow->may_change |= call.arguments[0].kind == VALUE_INSIDE;
    } else if (!callee || callee->instructions.count == 0 || flow->level == MAX_CALL_LEVELS) {
        flow->has_escaped = true;
    } else if (effect == CALLEE_UNKNOWN && !was_visited(flow, &call)) {
        flow->level++;
        free(follow(flow, callee, call.arguments));
        flow->level--;
    }
}

static void note_return(struct flow *flow, const struct code_function *function,
                        const struct flow_state *state)
{
    if (is_pointer(flow, state->registers[0])) {
        const struct type *type = symbols_type(flow->code->symbols, function->symbol);
        flow->has_escaped |= !type || (type->element && type->element->kind == TYPE_POINTER);
    }
}

static void execute(struct flow *flow, const struct code_function *function,
                    const struct arm_instruction *instruction, const struct flow_state *before,
                    struct flow_state *after)
{
    bool is_call = instruction->kind == ARM_CALL || instruction->kind == ARM_SVC;
    bool is_tail_call = instruction->kind == ARM_BRANCH &&
                        instruction->target - function->symbol->address >= function->symbol->size;
    unsigned written = (instruction->writes | (is_call ? CALL_CLOBBERS : 0)) & ~(1U << ARM_PC);
    for (unsigned left = written; left != 0; left &= left - 1) {
        after->registers[__builtin_ctz(left)] =
            instruction->kind == ARM_PLAIN ? compute(flow, instruction, before) : unknown;
    }
    if (instruction->kind == ARM_LOAD || instruction->kind == ARM_STORE) {
        transfer(flow, instruction, before, after);
    } else if (instruction->op == ARM_OP_BL || is_tail_call) {
        pass_on(flow, code_function_at(flow->code, instruction->target), before);
    } else if (is_call || (instruction->kind == ARM_JUMP && !code_is_switch(instruction))) {
        pass_on(flow, NULL, before);
    } else if (instruction->kind == ARM_RETURN) {
        note_return(flow, function, before);
    }
}

static void flow_to(struct flow *flow, const struct code_function *function,
                    struct flow_state *states, uint32_t address, const struct flow_state *state)
{
    size_t index = code_index_of(function, address);
    if (index != NO_INSTRUCTION) {
        merge(flow, &states[index], state);
    }
}

static void step(struct flow *flow, const struct code_function *function, struct flow_state *states,
                 size_t index)
{
    const struct arm_instruction *instruction = &function->instructions.items[index];
    states[index].is_pending = false;
    flow->pc = instruction->address;
    struct flow_state before = states[index];
    struct flow_state after = before;
    execute(flow, function, instruction, &before, &after);
    uint32_t next = instruction->address + instruction->size;
    if (instruction->condition != ARM_ALWAYS) {
        flow_to(flow, function, states, next, &before);
    }
    if (!arm_writes_pc(instruction) || instruction->kind == ARM_CALL) {
        flow_to(flow, function, states, next, &after);
    } else if (instruction->kind == ARM_BRANCH) {
        flow_to(flow, function, states, instruction->target, &after);
    }
    for (size_t i = 0; code_is_switch(instruction) && i < function->cases.count; i++) {
        flow_to(flow, function, states, function->cases.items[i], &after);
    }
}

/* Returns the state before each instruction, which the caller frees. */
static struct flow_state *follow(struct flow *flow, const struct code_function *function,
                                 const struct flow_value *arguments)
{
    struct flow_state *states = memory_zeroed(function->instructions.count + 1, sizeof *states);
    states->is_reached = states->is_pending = true;
    states->registers[ARM_SP].kind = VALUE_STACK;
    for (unsigned i = 0; arguments && i < ARGUMENT_COUNT; i++) {
        states->registers[i] = arguments[i];
    }
    for (bool has_stepped = true; has_stepped;) {
        has_stepped = false;
        for (size_t i = 0; i < function->instructions.count; i++) {
            if (states[i].is_pending) {
                step(flow, function, states, i);
                has_stepped = true;
            }
        }
    }
    return states;
}

/* A compiler may reach a variable from the address of an earlier one. */
static bool may_reach(const struct flow *flow, const struct code_function *function)
{
    for (size_t i = 0; i < function->instructions.count; i++) {
        const struct arm_instruction *instruction = &function->instructions.items[i];
        uint32_t literal = 0;
        if (instruction->base == ARM_PC && instruction->kind == ARM_LOAD) {
            code_read_flash(flow->code, arm_literal_address(instruction), 4, &literal);
        }
        literal = instruction->moves_constant ? instruction->constant : literal;
        if (instruction->op == ARM_OP_MOVT || literal + ANCHOR_REACH - flow->query->variable <
                                                  flow->query->variable_size + 2 * ANCHOR_REACH) {
            return true;
        }
    }
    return false;
}

/* The first values of variables, and constant tables, lie in flash between and after the code. */
static bool is_in_data(const struct flow *flow)
{
    const struct code *code = flow->code;
    for (uint32_t at = 0; at + 4 <= code->image->size; at += 4) {
        if (!code->is_text[at / 2] && is_pointer(flow, constant(arm_image_word(code->image, at)))) {
            return true;
        }
    }
    return false;
}

struct changers code_find_changers(const struct code *code, const struct change_query *query)
{
    struct changers changers = {0};
    struct flow flow = {.code = code, .query = query, .found = &changers};
    for (size_t i = 0; i < code->functions.count; i++) {
        const struct code_function *function = &code->functions.items[i];
        flow.changes = flow.may_change = flow.stores = flow.reads = false;
        flow.visited.count = 0;
        if (may_reach(&flow, function)) {
            free(follow(&flow, function, NULL));
        }
        if (flow.changes) {
            *ARRAY_PUSH(&changers.certain) = function->symbol;
        }
        bool may_store = flow.stores && (flow.reads || !query->ignores_assignments);
        if (query->wants_readers ? flow.reads : flow.changes || flow.may_change || may_store) {
            *ARRAY_PUSH(&changers.possible) = function->symbol;
        }
    }
    changers.has_escaped = flow.has_escaped || is_in_data(&flow);
    free(flow.visited.items);
    return changers;
}

void changers_free(struct changers *changers)
{
    free(changers->certain.items);
    free(changers->possible.items);
    free(changers->stores.items);
}

uint16_t code_constants_at(const struct code *code, const struct code_function *function,
                           size_t index, uint32_t values[16])
{
    struct flow flow = {.code = code, .query = &(struct change_query){0}};
    struct flow_state *states = follow(&flow, function, NULL);
    uint16_t known = 0;
    for (unsigned i = 0; i < ARM_SP; i++) {
        values[i] = states[index].registers[i].number;
        known |= (uint16_t)((states[index].registers[i].kind == VALUE_CONSTANT) << i);
    }
    free(states);
    return known;
}
