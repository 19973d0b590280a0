#include "sim/grading/shape.h"

#include "hw_model/armv7m/instruction.h"

enum { FRAME_POINTER = 7 };

struct code_walk {
    const struct arm_image *image;
    uint32_t next, end;
    uint8_t it_state;
    struct arm_instruction now;
};

static struct code_walk walk_function(const struct arm_image *image, const struct symbol *function)
{
    return (struct code_walk){.image = image,
                              .next = function ? function->address : 0,
                              .end = function ? function->address + function->size : 0};
}

/* A literal pool decodes as nonsense, but it lies after the code that uses it. */
static bool walk_on(struct code_walk *walk)
{
    const struct arm_image *image = walk->image;
    if (walk->next >= walk->end || walk->next >= image->size ||
        !arm_decode(image->flash + walk->next, image->size - walk->next, walk->next,
                    &walk->it_state, &walk->now)) {
        return false;
    }
    walk->next += walk->now.size;
    return true;
}

static bool is_conditional_branch(const struct arm_instruction *instruction)
{
    return instruction->kind == ARM_BRANCH && instruction->condition != ARM_ALWAYS;
}

static unsigned line_of(const struct subject *subject, uint32_t pc)
{
    struct source_position position;
    return symbols_position(subject->symbols, pc, &position) ? position.line : 0;
}

bool shape_is_condition(const struct subject *subject, const struct arm_image *image, uint32_t pc)
{
    struct code_walk walk = walk_function(image, symbols_at(subject->symbols, pc));
    while (walk_on(&walk)) {
        if (walk.next > pc && (arm_writes_pc(&walk.now) || walk.now.kind == ARM_STORE)) {
            return is_conditional_branch(&walk.now) &&
                   line_of(subject, walk.now.address) == line_of(subject, pc);
        }
    }
    return false;
}

static uint32_t branch_to(const struct arm_image *image, const struct symbol *function,
                          uint32_t target)
{
    uint32_t found = 0;
    for (struct code_walk walk = walk_function(image, function); walk_on(&walk);) {
        found = is_conditional_branch(&walk.now) && walk.now.target == target ? walk.now.address
                                                                              : found;
    }
    return found;
}

/* The shortest branch that passes over the instruction. One with no condition jumps over an `else`
 * or out of an early `return`, and then the condition is the one that leads to just after it. */
uint32_t shape_guard(const struct subject *subject, const struct arm_image *image, uint32_t pc)
{
    const struct symbol *function = symbols_at(subject->symbols, pc);
    uint32_t guard = 0;
    uint32_t shortest = UINT32_MAX;
    for (struct code_walk walk = walk_function(image, function); walk_on(&walk);) {
        uint32_t from = walk.now.address < walk.now.target ? walk.now.address : walk.now.target;
        uint32_t length = walk.now.address + walk.now.target - 2 * from;
        if (walk.now.kind != ARM_BRANCH || pc - from >= length || length >= shortest) {
            continue;
        }
        uint32_t condition = is_conditional_branch(&walk.now)
                                 ? walk.now.address
                                 : branch_to(image, function, walk.next);
        if (condition && line_of(subject, condition) != line_of(subject, pc)) {
            guard = condition;
            shortest = length;
        }
    }
    return guard;
}

uint32_t shape_loop(const struct subject *subject, const struct arm_image *image, uint32_t pc)
{
    struct code_walk walk = walk_function(image, symbols_at(subject->symbols, pc));
    while (walk_on(&walk)) {
        if (walk.now.address >= pc && is_conditional_branch(&walk.now) && walk.now.target <= pc) {
            return walk.now.address;
        }
    }
    return 0;
}

uint32_t shape_next_condition(const struct subject *subject, const struct arm_image *image,
                              uint32_t pc)
{
    struct code_walk walk = walk_function(image, symbols_at(subject->symbols, pc));
    while (walk_on(&walk)) {
        if (walk.now.address >= pc && is_conditional_branch(&walk.now)) {
            return walk.now.address;
        }
    }
    return 0;
}

static bool is_local(const struct arm_instruction *access)
{
    return access->base == ARM_SP || access->base == FRAME_POINTER || access->base == ARM_PC;
}

uint32_t shape_find_constant(const struct subject *subject, const struct arm_image *image,
                             uint32_t pc, uint32_t value)
{
    struct code_walk walk = walk_function(image, symbols_at(subject->symbols, pc));
    for (bool has_stored = false; walk_on(&walk);) {
        const struct arm_instruction *now = &walk.now;
        if (now->address <= pc) {
            continue;
        }
        if (!has_stored && now->moves_constant && now->constant == value) {
            return now->address;
        }
        has_stored =
            now->kind != ARM_BRANCH && (has_stored || (now->kind == ARM_STORE && !is_local(now)));
    }
    return 0;
}

bool shape_is_stub(const struct arm_image *image, const struct symbol *function, unsigned stores)
{
    for (struct code_walk walk = walk_function(image, function); walk_on(&walk);) {
        const struct arm_instruction *now = &walk.now;

        if (now->kind == ARM_RETURN) {
            return true;
        }
        if (arm_writes_pc(now) || (now->kind == ARM_LOAD && !is_local(now)) ||
            (now->kind == ARM_STORE && !is_local(now) && stores-- == 0)) {
            return false;
        }
    }
    return false;
}
