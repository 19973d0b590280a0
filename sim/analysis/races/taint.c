#include "sim/analysis/races/taint.h"

#include <stdlib.h>

enum { FRAME_POINTER = 7, ARGUMENTS = 0xF, RESULTS = 3, KEPT_BY_CALLS = 0xFF0 };
enum { FLOAT_ARGUMENTS = 0xFFFF };
enum { MOST_SLOTS = 6, MOST_CALLS = 3, MOST_STEPS = 20000, SEEN_BITS = 1 << 18 };

/* Where the value, or something computed from it, is before the instruction at `pc`. */
struct taint {
    uint32_t pc;
    uint32_t floats;
    int32_t stack_bytes;       /* that have been pushed since the walk came into this function */
    int32_t slots[MOST_SLOTS]; /* words of the frame; 0 for none */
    uint16_t registers;
    uint8_t it_state;
    bool is_past_store;
};

struct taint_walk {
    const struct taint_code *code;
    const uint32_t *store;
    size_t depth;
    unsigned steps;
    bool has_reached;
    bool wants_any_use;
};

static bool decode(const struct taint_code *code, uint32_t address, uint8_t *it_state,
                   struct arm_instruction *instruction)
{
    return address < ARM_FLASH_SIZE - 4 &&
           arm_decode(&code->image->flash[address], 4, address, it_state, instruction);
}

struct taint_listing taint_list(const struct taint_code *code, const struct symbol *function)
{
    struct taint_listing listing = {0};
    bool *is_literal = memory_zeroed(function->size / 2 + 4, sizeof *is_literal);
    uint8_t it_state = 0;
    for (uint32_t offset = 0; offset < function->size;) {
        struct arm_instruction next;
        if (is_literal[offset / 2] || !decode(code, function->address + offset, &it_state, &next)) {
            offset += 2;
            continue;
        }
        uint32_t literal = arm_literal_address(&next) - function->address;
        if (next.kind == ARM_LOAD && next.base == ARM_PC && literal < function->size) {
            memset(&is_literal[literal / 2], true, next.count > 1 ? 4 : 2);
        }
        *ARRAY_PUSH(&listing.instructions) = next;
        offset += next.size;
    }
    free(is_literal);
    return listing;
}

/* Names word `n` of an access to the frame, by a number that is not 0; else gives 0. */
static int32_t slot_of(const struct taint *taint, const struct arm_instruction *access, int n)
{
    if ((access->base != ARM_SP && access->base != FRAME_POINTER) ||
        access->index != ARM_NO_REGISTER) {
        return 0;
    }
    int32_t offset = access->offset + 4 * n;
    return access->base == ARM_SP ? (offset - taint->stack_bytes) * 4 + 1 : offset * 4 + 2;
}

static int32_t *find_slot(struct taint *taint, int32_t slot)
{
    for (size_t i = 0; i < MOST_SLOTS; i++) {
        if (taint->slots[i] == slot) {
            return &taint->slots[i];
        }
    }
    return NULL;
}

static bool stores_taint(const struct taint *taint, const struct arm_instruction *store)
{
    return (store->moved & taint->registers) || (store->float_reads & taint->floats);
}

static void follow_store(struct taint *taint, const struct arm_instruction *store)
{
    unsigned left = store->moved;
    for (int n = 0; n < store->count && slot_of(taint, store, n); n++, left &= left - 1) {
        bool is_tainted = left ? left & (0U - left) & taint->registers : stores_taint(taint, store);
        int32_t *slot = find_slot(taint, slot_of(taint, store, n));
        slot = slot ? slot : find_slot(taint, 0);
        if (slot && (is_tainted || store->condition == ARM_ALWAYS)) {
            *slot = is_tainted ? slot_of(taint, store, n) : 0;
        }
    }
}

/* What is loaded through a tainted pointer is tainted too, as in `head = head->next`. */
static void follow_result(struct taint *taint, const struct arm_instruction *instruction)
{
    bool is_tainted =
        (instruction->reads & taint->registers) || (instruction->float_reads & taint->floats);
    uint16_t registers = is_tainted ? instruction->writes : 0;
    uint32_t floats = is_tainted ? instruction->float_writes : 0;
    unsigned left = instruction->moved;
    for (int n = 0; instruction->kind == ARM_LOAD && n < instruction->count; n++) {
        int32_t slot = slot_of(taint, instruction, n);
        if (slot && find_slot(taint, slot)) {
            registers |= (uint16_t)(left & (0U - left));
            floats |= instruction->float_writes;
        }
        left &= left - 1;
    }
    if (instruction->condition == ARM_ALWAYS) {
        taint->registers &= (uint16_t)~instruction->writes;
        taint->floats &= ~instruction->float_writes;
    }
    taint->registers |= (uint16_t)(registers & ~(1U << ARM_SP | 1U << ARM_PC));
    taint->floats |= floats;
}

static struct taint walk_function(struct taint_walk *walk, struct taint start, size_t level,
                                  unsigned calls);

/* `level` says where the walk is on the store's call stack: 0 in the store's own function, and
 * `depth` in a function that is not on it. */
static void follow_call(struct taint_walk *walk, struct taint *taint,
                        const struct arm_instruction *call, size_t level, unsigned calls)
{
    bool leads_to_store = level > 0 && level < walk->depth && walk->store[level] == call->address;
    const struct symbol *callee =
        leads_to_store ? symbols_at(walk->code->symbols, walk->store[level - 1]) : NULL;
    struct taint passed = {.pc = callee ? callee->address : call->target,
                           .registers = taint->registers & ARGUMENTS,
                           .floats = taint->floats & FLOAT_ARGUMENTS};
    struct taint result = {0};
    if (passed.pc && (leads_to_store || calls < MOST_CALLS)) {
        result = walk_function(walk, passed, leads_to_store ? level - 1 : walk->depth, calls + 1);
    }
    taint->registers = (taint->registers & KEPT_BY_CALLS) | result.registers;
    taint->floats = (taint->floats & ~(uint32_t)FLOAT_ARGUMENTS) | result.floats;
}

static bool is_clean(const struct taint *taint)
{
    static const int32_t none[MOST_SLOTS];
    return !taint->registers && !taint->floats && memcmp(taint->slots, none, sizeof none) == 0;
}

/* A Bloom filter of one hash. A collision drops a path, and so can only miss a race. */
static bool is_first_visit(uint8_t *seen, const struct taint *taint)
{
    uint32_t words[sizeof *taint / sizeof(uint32_t)];
    memcpy(words, taint, sizeof words);
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        hash = (hash + words[i]) * 0x9E3779B97F4A7C15U;
    }
    size_t bit = (hash >> 32) % SEEN_BITS;
    bool is_first = !(seen[bit / 8] >> bit % 8 & 1);
    seen[bit / 8] |= (uint8_t)(1U << bit % 8);
    return is_first;
}

static void note_use(struct taint_walk *walk, struct taint *taint,
                     const struct arm_instruction *next)
{
    bool is_kept = next->kind == ARM_STORE && !slot_of(taint, next, 0) && stores_taint(taint, next);
    bool is_needed = taint->is_past_store && next->kind != ARM_STORE && next->kind != ARM_RETURN &&
                     (next->reads & taint->registers);
    walk->has_reached |= is_kept || is_needed;
    taint->is_past_store |= next->address == walk->store[0];
}

static void follow(struct taint_walk *walk, struct taint *taint, const struct arm_instruction *next,
                   size_t level, unsigned calls)
{
    if (walk->wants_any_use) {
        note_use(walk, taint, next);
    }
    if (next->kind == ARM_STORE) {
        walk->has_reached |= level == 0 && next->address == walk->store[0] &&
                             stores_taint(taint, next) &&
                             (!next->exclusive || walk->code->counts_strex);
        follow_store(taint, next);
    } else if (next->kind == ARM_CALL) {
        follow_call(walk, taint, next, level, calls);
    } else if (!arm_writes_pc(next)) {
        follow_result(taint, next);
    }
    taint->stack_bytes += next->stack_bytes;
    taint->pc += next->size;
}

/* Returns the taint of the function's result. */
static struct taint walk_function(struct taint_walk *walk, struct taint start, size_t level,
                                  unsigned calls)
{
    struct taint result = {0};
    ARRAY(struct taint) paths = {0};
    uint8_t *seen = memory_zeroed(SEEN_BITS / 8, 1);
    *ARRAY_PUSH(&paths) = start;
    for (size_t i = 0; i < paths.count && walk->steps++ < MOST_STEPS && !walk->has_reached; i++) {
        struct taint taint = paths.items[i];
        uint8_t it_state = taint.it_state;
        struct arm_instruction next;
        if (is_clean(&taint) || !is_first_visit(seen, &taint) ||
            !decode(walk->code, taint.pc, &it_state, &next)) {
            continue;
        }
        taint.it_state = it_state;
        follow(walk, &taint, &next, level, calls);
        if (next.kind == ARM_RETURN) {
            result.registers |= taint.registers & RESULTS;
            result.floats |= taint.floats & RESULTS;
        }
        if (!arm_writes_pc(&next) || next.kind == ARM_CALL || next.condition != ARM_ALWAYS) {
            *ARRAY_PUSH(&paths) = taint;
        }
        if (next.kind == ARM_BRANCH) {
            taint.pc = next.target;
            *ARRAY_PUSH(&paths) = taint;
        }
        if (level == walk->depth && result.registers & 1) {
            break; /* that was all that the caller had to know */
        }
    }
    free(seen);
    free(paths.items);
    return result;
}

/* The load is in a function that has returned by now, as in `Set(Get() + 1)`. Which call it was is
 * not known, so each call of it from the store's callers is tried. */
static void walk_callers(struct taint_walk *walk, const struct symbol *getter, struct taint result)
{
    for (size_t level = 0; level < walk->depth && !is_clean(&result); level++) {
        const struct symbol *caller = symbols_at(walk->code->symbols, walk->store[level]);
        struct taint_listing listing =
            caller ? taint_list(walk->code, caller) : (struct taint_listing){0};
        for (size_t i = 0; i < listing.instructions.count; i++) {
            const struct arm_instruction *call = &listing.instructions.items[i];
            if (call->kind == ARM_CALL && (call->target == getter->address || !call->target)) {
                result.pc = call->address + call->size;
                (void)walk_function(walk, result, level, 0);
            }
        }
        free(listing.instructions.items);
    }
}

bool taint_reaches(const struct taint_code *code, const struct arm_instruction *load,
                   const uint32_t *store, size_t depth)
{
    struct taint_walk walk = {code, store, .depth = depth};
    const struct symbol *function = symbols_at(code->symbols, load->address);
    size_t level = 0;
    while (level < depth && symbols_at(code->symbols, store[level]) != function) {
        level++;
    }
    struct taint loaded = {
        .pc = load->address + load->size, .registers = load->moved, .floats = load->float_writes};
    struct taint result = walk_function(&walk, loaded, level, 0);
    if (level == depth && function) {
        walk_callers(&walk, function, result);
    }
    return walk.has_reached;
}

bool taint_is_taken(const struct taint_code *code, const struct arm_instruction *load,
                    uint32_t store)
{
    struct taint_walk walk = {code, &store, .depth = 1, .wants_any_use = true};
    struct taint loaded = {.pc = load->address + load->size, .registers = load->moved};
    struct taint result = walk_function(&walk, loaded, 0, 0);
    const struct symbol *function = symbols_at(code->symbols, load->address);
    const struct type *type = function ? symbols_type(code->symbols, function) : NULL;
    return walk.has_reached || ((result.registers & 1) && type && type->element);
}
