/* One walk down the instructions, past conditional branches as if they were not taken. It knows
 * which registers hold constants, and which hold bits of the loaded value. */
#include "sim/analysis/races/uses.h"

#include <stdlib.h>

enum { FRAME_POINTER = 7, ARGUMENTS = 4, MOST_STEPS = 24, SLOTS = 4 };

#define BIT_BAND      0x42000000U
#define BIT_BAND_SIZE 0x02000000U
#define PERIPHERALS   0x40000000U

struct constants {
    uint32_t values[ARM_NO_REGISTER + 1];
    uint32_t known; /* one bit for each register */
};

/* What a register, a word of the frame or the flags hold of the loaded value. */
struct held {
    bool is_held;
    bool is_narrowed, is_calculated;
    bool is_fresh;    /* nothing has read it since it came here */
    bool is_compared; /* with something other than 0, which may be a magic number */
    uint32_t bits;    /* where they are now */
    int shift;        /* to the left, since the load */
};

struct walk {
    struct constants constants;
    struct held registers[ARM_NO_REGISTER + 1], flags;
    struct {
        int offset;
        struct held held;
    } slots[SLOTS];
    uint32_t floats;
    uint32_t address;  /* of the load, or 0 */
    bool has_branched; /* so what follows may not run */
    bool has_operated, came_from_frame;
    struct use use;
};

static bool is_known(const struct constants *constants, unsigned number)
{
    return constants->known >> number & 1;
}

static void follow_constants(struct constants *constants, const struct arm_image *image,
                             const struct arm_instruction *next)
{
    uint32_t *values = constants->values;
    bool has_constant = next->rm == ARM_NO_REGISTER;
    bool knows = true;
    uint32_t value = 0;
    if (next->moves_constant) {
        value = next->constant;
    } else if (next->op == ARM_OP_LDR && next->base == ARM_PC && next->width == 4 &&
               arm_literal_address(next) <= ARM_FLASH_SIZE - 4) {
        value = arm_image_word(image, arm_literal_address(next));
    } else if (next->op == ARM_OP_MOVT && is_known(constants, next->rd)) {
        value = (values[next->rd] & 0xFFFF) | next->constant << 16;
    } else if (next->op == ARM_OP_ADD && has_constant && is_known(constants, next->rn)) {
        value = values[next->rn] + next->constant;
    } else {
        knows = false;
    }
    constants->known &= ~((uint32_t)next->writes | (next->kind == ARM_CALL ? 0x100FU : 0));
    if (knows && next->condition == ARM_ALWAYS) {
        values[next->rd] = value;
        constants->known |= 1U << next->rd;
    }
}

static struct constants constants_before(struct use_site site)
{
    struct constants constants = {0};
    for (size_t i = 0; i < site.index; i++) {
        const struct arm_instruction *next = &site.listing->instructions.items[i];
        follow_constants(&constants, site.image, next);
        if (arm_writes_pc(next) && next->kind != ARM_CALL && next->condition == ARM_ALWAYS) {
            constants.known = 0;
        }
    }
    return constants;
}

/* 0 if it is not known. An index is left out. */
static uint32_t address_of(const struct constants *constants, const struct arm_instruction *access)
{
    int32_t offset = access->offset;
    return is_known(constants, access->base) ? constants->values[access->base] + (uint32_t)offset
                                             : 0;
}

static bool is_in_frame(const struct walk *walk, const struct arm_instruction *access)
{
    return access->base == ARM_SP ||
           (access->base == FRAME_POINTER && !is_known(&walk->constants, FRAME_POINTER));
}

static void single_out(struct walk *walk, struct held held)
{
    if (held.is_narrowed) {
        unsigned amount = (unsigned)abs(held.shift) % 32;
        walk->use.singled_out |= held.shift >= 0 ? held.bits >> amount : held.bits << amount;
    }
}

static void rely_on(struct walk *walk, struct held held)
{
    single_out(walk, held);
    walk->use.is_relied_on |= held.is_held && !walk->has_branched;
}

static struct held narrowed(struct held held, uint32_t mask)
{
    held.bits &= mask;
    held.is_narrowed = true;
    return held;
}

static struct held shifted(struct held held, unsigned shift, unsigned amount)
{
    if (amount > 0) {
        held.bits = amount >= 32 ? 0 : shift == ARM_LSL ? held.bits << amount : held.bits >> amount;
        held.shift += shift == ARM_LSL ? (int)amount : -(int)amount;
    }
    return held;
}

static void test_flags(struct walk *walk, unsigned condition)
{
    struct held flags = walk->flags;
    if (condition == ARM_MI || condition == ARM_PL) {
        rely_on(walk, narrowed(flags, 1U << 31));
    } else if (flags.is_compared && condition <= ARM_NE) {
        single_out(walk, flags);
    } else {
        rely_on(walk, flags);
    }
}

static void follow_transfer(struct walk *walk, const struct arm_instruction *access)
{
    rely_on(walk, walk->registers[access->base]);
    rely_on(walk, walk->registers[access->index]);
    unsigned slot = (unsigned)access->offset / 4 % SLOTS;
    bool is_local = is_in_frame(walk, access) && access->count == 1;
    struct held value = access->count == 1 ? walk->registers[access->rd] : (struct held){0};
    if (access->kind == ARM_STORE) {
        uint32_t address = address_of(&walk->constants, access);
        if (is_local) {
            walk->slots[slot].offset = access->offset;
            walk->slots[slot].held = value;
        } else if ((value.shift != 0 && value.is_narrowed) ||
                   (address && address != walk->address &&
                    (walk->address || address < PERIPHERALS))) {
            single_out(walk, value);
        } else {
            walk->use.is_written_back |= value.is_held;
        }
        if (value.is_calculated && (!is_local || walk->came_from_frame)) {
            walk->use.is_relied_on |= !walk->has_branched;
        }
        walk->registers[access->rd].is_fresh = false;
        return;
    }
    for (unsigned number = 0; number < ARM_SP; number++) {
        if (access->writes >> number & 1) {
            bool reloads = is_local && walk->slots[slot].offset == access->offset;
            walk->registers[number] = reloads ? walk->slots[slot].held : (struct held){0};
            walk->registers[number].is_fresh = true;
        }
    }
}

static void note_first_operation(struct walk *walk, enum arm_op op, bool has_mask, uint32_t mask)
{
    bool is_inverted_mask = op == ARM_OP_AND && has_mask && __builtin_popcount(mask) > 16;
    if (!walk->has_operated && op == ARM_OP_ORR) {
        walk->use.is_ored = true;
        walk->use.set = has_mask ? mask : 0;
    } else if (!walk->has_operated && (op == ARM_OP_BIC || op == ARM_OP_EOR || is_inverted_mask)) {
        walk->use.cleared = !has_mask ? UINT32_MAX : is_inverted_mask ? ~mask : mask;
    }
    walk->has_operated |= op != ARM_OP_MOV;
}

/* `mask` is the operand that is not the value. */
static struct held operate(struct walk *walk, const struct arm_instruction *next, struct held value,
                           bool has_mask, uint32_t mask)
{
    note_first_operation(walk, next->op, has_mask, mask);
    switch (next->op) {
    case ARM_OP_AND:
    case ARM_OP_TST:
        return narrowed(value, has_mask ? mask : 0);
    case ARM_OP_BIC:
    case ARM_OP_ORR:
        value.bits &= has_mask ? ~mask : UINT32_MAX;
        return value;
    case ARM_OP_EOR: /* with a variable, it is the start of a CRC */
        single_out(walk, has_mask ? (struct held){0} : value);
        return has_mask ? value : (struct held){0};
    case ARM_OP_MOV:
    case ARM_OP_ORN:
    case ARM_OP_EXTEND:
        return value;
    case ARM_OP_BFX:
        return narrowed(shifted(value, ARM_LSR, next->shift_amount),
                        UINT32_MAX >> (32 - next->constant));
    case ARM_OP_CMP:
    case ARM_OP_CMN:
        value.is_compared = !has_mask || mask != 0;
        return value;
    case ARM_OP_ADD:
    case ARM_OP_SUB:
    case ARM_OP_RSB:
    case ARM_OP_MLA:
    case ARM_OP_DIV:
        walk->use.is_calculated |= !walk->has_branched;
        value.is_calculated = true;
        return value;
    default:
        single_out(walk, value);
        return (struct held){0};
    }
}

/* A store to a bit-field: the rest of the word stays, and the field may come from the value. */
static void follow_insertion(struct walk *walk, const struct arm_instruction *next)
{
    uint32_t field = UINT32_MAX >> (32 - next->constant);
    struct held *source = &walk->registers[next->rn];
    if (source->is_held) {
        single_out(walk, narrowed(*source, field));
    }
    source->is_fresh = false;
    walk->registers[next->rd].bits &= ~(field << next->shift_amount);
}

static void follow_operation(struct walk *walk, const struct arm_instruction *next)
{
    struct held *registers = walk->registers;
    bool is_second = !registers[next->rn].is_held && registers[next->rm].is_held;
    unsigned other = is_second ? next->rn : next->rm;
    struct held result = is_second ? shifted(registers[next->rm], next->shift, next->shift_amount)
                                   : registers[next->rn];
    bool has_mask = other == ARM_NO_REGISTER || is_known(&walk->constants, other);
    uint32_t mask =
        other == ARM_NO_REGISTER ? (is_second ? 0 : next->constant) : walk->constants.values[other];
    if (result.is_held) {
        result = operate(walk, next, result, has_mask, mask);
    }
    registers[next->rn].is_fresh = registers[next->rm].is_fresh = false;
    result.is_fresh = true;
    for (unsigned number = 0; number < ARM_SP; number++) {
        registers[number] = next->writes >> number & 1 ? result : registers[number];
    }
    if (next->sets_flags) {
        walk->flags = result;
    }
}

static void follow_floats(struct walk *walk, const struct arm_instruction *next)
{
    bool is_used = (next->float_reads & walk->floats) && next->op >= ARM_OP_VADD &&
                   next->op != ARM_OP_VMOV && next->op < ARM_OP_VMOV_TO_CORE;
    walk->use.is_relied_on |= is_used && !walk->has_branched;
    walk->floats &= ~next->float_writes;
}

/* False if the walk ends here. */
static bool follow(struct walk *walk, const struct arm_instruction *next)
{
    bool leaves = next->kind == ARM_RETURN || next->kind == ARM_CALL || next->kind == ARM_JUMP;
    for (unsigned number = 0; number < ARM_SP; number++) {
        bool is_read = (next->reads >> number & 1) || (leaves && number == 0);
        walk->use.is_read |= is_read && walk->registers[number].is_held;
    }
    follow_floats(walk, next);
    if (next->op == ARM_OP_CBZ) {
        rely_on(walk, walk->registers[next->rn]);
    } else if (next->condition != ARM_ALWAYS) {
        test_flags(walk, next->condition);
    }
    walk->has_branched |= next->condition != ARM_ALWAYS;
    if (next->kind == ARM_LOAD || next->kind == ARM_STORE) {
        follow_transfer(walk, next);
    } else if (next->kind == ARM_TABLE) {
        rely_on(walk, walk->registers[next->rm]);
    } else if (next->kind == ARM_RETURN) {
        single_out(walk, walk->registers[0]);
    } else if (next->kind == ARM_CALL || next->kind == ARM_JUMP) {
        rely_on(walk, walk->registers[next->rm]);
        for (unsigned number = 0; number < ARGUMENTS; number++) {
            if (walk->registers[number].is_fresh) {
                rely_on(walk, walk->registers[number]);
            }
        }
    } else if (next->op == ARM_OP_BFI) {
        follow_insertion(walk, next);
    } else if (!arm_writes_pc(next)) {
        follow_operation(walk, next);
    }
    return !arm_writes_pc(next) || next->condition != ARM_ALWAYS;
}

/* The index of the instruction that follows, or the listing's length. */
static size_t successor(const struct taint_listing *listing, size_t index)
{
    const struct arm_instruction *items = listing->instructions.items;
    if (items[index].kind != ARM_BRANCH || items[index].condition != ARM_ALWAYS) {
        return index + 1;
    }
    size_t target = 0;
    while (target < listing->instructions.count && items[target].address != items[index].target) {
        target++;
    }
    return target;
}

struct use uses_of_load(struct use_site site)
{
    const struct arm_instruction *items = site.listing->instructions.items;
    const struct arm_instruction *load = &items[site.index];
    struct walk walk = {.constants = constants_before(site), .floats = load->float_writes};
    uint32_t address = address_of(&walk.constants, load);
    if (address - BIT_BAND < BIT_BAND_SIZE) {
        return (struct use){.singled_out = 1U << address / 4 % 32, .is_read = true};
    }
    walk.address = address;
    walk.came_from_frame = is_in_frame(&walk, load);
    follow_constants(&walk.constants, site.image, load);
    if (load->op == ARM_OP_LDR) {
        walk.registers[load->rd] = (struct held){true, .is_fresh = true, .bits = UINT32_MAX};
    }
    size_t at = site.index + 1;
    for (unsigned step = 0; step < MOST_STEPS && at < site.listing->instructions.count; step++) {
        if (!follow(&walk, &items[at]) && items[at].kind != ARM_BRANCH) {
            break;
        }
        follow_constants(&walk.constants, site.image, &items[at]);
        at = successor(site.listing, at);
    }
    return walk.use;
}

bool uses_may_reach(struct use_site site, uint32_t address)
{
    const struct arm_instruction *access = &site.listing->instructions.items[site.index];
    struct constants constants = constants_before(site);
    uint32_t own = access->index == ARM_NO_REGISTER ? address_of(&constants, access) : 0;
    own = own - BIT_BAND < BIT_BAND_SIZE ? PERIPHERALS + (own - BIT_BAND) / 32 : own;
    return own == 0 || own / 4 == address / 4;
}

static bool is_branch_target(const struct taint_listing *listing, uint32_t address)
{
    for (size_t i = 0; i < listing->instructions.count; i++) {
        const struct arm_instruction *next = &listing->instructions.items[i];
        if (next->kind == ARM_BRANCH && next->target == address) {
            return true;
        }
    }
    return false;
}

/* Where paths join, the constant may be only one choice, as in `DIS0 = busy ? mask : 0`. */
bool uses_stores_constant(struct use_site site)
{
    const struct arm_instruction *items = site.listing->instructions.items;
    unsigned source = items[site.index].rd;
    for (size_t at = site.index; at > 0 && !is_branch_target(site.listing, items[at].address);
         at--) {
        if (items[at - 1].writes >> source & 1) {
            return items[at - 1].moves_constant && items[at - 1].condition == ARM_ALWAYS;
        }
    }
    return false;
}

bool uses_is_last(struct use_site site)
{
    for (size_t at = site.index + 1, steps = 0;
         at < site.listing->instructions.count && steps < MOST_STEPS;
         at = successor(site.listing, at), steps++) {
        const struct arm_instruction *next = &site.listing->instructions.items[at];
        bool only_leaves = next->kind == ARM_BRANCH || (next->writes & 1U << ARM_SP) ||
                           (next->kind == ARM_PLAIN && next->writes);
        if (!only_leaves || next->kind == ARM_RETURN) {
            return next->kind == ARM_RETURN;
        }
    }
    return false;
}
