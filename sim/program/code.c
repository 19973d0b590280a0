/* Decodes each function of an image from its entry on, which keeps literals and tables out, and
 * builds the call graph. */
#include <stdlib.h>

#include "sim/program/code_internal.h"

#define VECTOR_TABLE_BYTES (155U * 4)
#define MAX_CASES          1024U

struct code_function *code_function_at(const struct code *code, uint32_t address)
{
    size_t low = 0;
    size_t high = code->functions.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (code->functions.items[middle].symbol->address <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    struct code_function *function = low > 0 ? &code->functions.items[low - 1] : NULL;
    return function && address - function->symbol->address < function->symbol->size ? function
                                                                                    : NULL;
}

static int by_address(const void *left, const void *right)
{
    uint32_t a = ((const struct arm_instruction *)left)->address;
    uint32_t b = ((const struct arm_instruction *)right)->address;
    return (a > b) - (a < b);
}

size_t code_index_of(const struct code_function *function, uint32_t address)
{
    const struct arm_instruction key = {.address = address};
    const struct arm_instruction *all = function->instructions.items;
    const struct arm_instruction *found =
        all ? bsearch(&key, all, function->instructions.count, sizeof key, by_address) : NULL;
    return found ? (size_t)(found - all) : NO_INSTRUCTION;
}

bool code_read_flash(const struct code *code, uint32_t address, unsigned size, uint32_t *value)
{
    *value = 0;
    if (address >= code->image->size || size > code->image->size - address ||
        size > sizeof *value) {
        return false;
    }
    memcpy(value, code->image->flash + address, size);
    return true;
}

bool code_falls_through(const struct arm_instruction *instruction)
{
    return !arm_writes_pc(instruction) || instruction->kind == ARM_CALL ||
           instruction->condition != ARM_ALWAYS;
}

bool code_is_switch(const struct arm_instruction *instruction)
{
    return instruction->kind == ARM_TABLE ||
           (instruction->kind == ARM_JUMP && instruction->op == ARM_OP_LDR &&
            instruction->index != ARM_NO_REGISTER);
}

bool code_is_jump_target(const struct code_function *function, uint32_t address)
{
    for (size_t i = 0; i < function->instructions.count; i++) {
        const struct arm_instruction *instruction = &function->instructions.items[i];
        if (instruction->kind == ARM_BRANCH && instruction->target == address) {
            return true;
        }
    }
    for (size_t i = 0; i < function->cases.count; i++) {
        if (function->cases.items[i] == address) {
            return true;
        }
    }
    return false;
}

static bool contains(const struct code_function *function, uint32_t address)
{
    return address - function->symbol->address < function->symbol->size;
}

static void mark_text(struct code *code, uint32_t address, uint32_t size)
{
    for (uint32_t at = address; at < address + size && at < code->image->size; at += 2) {
        code->is_text[at / 2] = true;
    }
}

/* A table follows its jump, and ends where the first of its cases starts. TBB and TBH have offsets
 * in halfwords; gcc's -O0 has whole addresses, from the next aligned word on. */
static void read_cases(struct code *code, struct code_function *function,
                       const struct arm_instruction *jump)
{
    uint32_t after = jump->address + jump->size;
    uint32_t at = jump->kind == ARM_TABLE ? after : (after + 3) & ~3U;
    uint32_t end = function->symbol->address + function->symbol->size;
    uint32_t entry;
    for (unsigned i = 0;
         i < MAX_CASES && at < end && code_read_flash(code, at, jump->width, &entry);
         i++, at += jump->width) {
        uint32_t target = jump->kind == ARM_TABLE ? after + 2 * entry : entry & ~1U;
        if (!contains(function, target) || (jump->kind == ARM_TABLE && target <= at)) {
            break;
        }
        end = target > at && target < end ? target : end;
        mark_text(code, at, jump->width);
        *ARRAY_PUSH(&function->cases) = target;
    }
}

struct address_list {
    uint32_t *items;
    size_t count, capacity;
};

static void note_targets(struct code *code, struct code_function *function,
                         const struct arm_instruction *instruction, struct address_list *pending)
{
    if (instruction->kind == ARM_BRANCH && contains(function, instruction->target)) {
        *ARRAY_PUSH(pending) = instruction->target;
    } else if (instruction->kind == ARM_BRANCH || instruction->op == ARM_OP_BL) {
        *ARRAY_PUSH(&function->callees) = instruction->target;
        function->traits |= CODE_CALLS;
    } else if (code_is_switch(instruction)) {
        size_t known = function->cases.count;
        read_cases(code, function, instruction);
        while (known < function->cases.count) {
            *ARRAY_PUSH(pending) = function->cases.items[known++];
        }
    } else if (instruction->base == ARM_PC && instruction->kind == ARM_LOAD) {
        mark_text(code, arm_literal_address(instruction), instruction->width * instruction->count);
    }
}

unsigned code_traits_of(const struct arm_instruction *instruction, bool has_frame_pointer)
{
    bool is_local = instruction->base == ARM_SP || instruction->base == ARM_PC ||
                    (has_frame_pointer && instruction->base == 7);
    switch (instruction->kind) {
    case ARM_LOAD:
        return is_local ? 0 : CODE_LOADS;
    case ARM_STORE:
        return is_local ? 0 : CODE_STORES;
    case ARM_WAIT:
        return CODE_SLEEPS;
    case ARM_SVC:
        return CODE_UNKNOWN;
    case ARM_CALL:
        return instruction->op == ARM_OP_BLX ? CODE_UNKNOWN : 0;
    case ARM_JUMP:
        return code_is_switch(instruction) ? 0 : CODE_UNKNOWN;
    default:
        return 0;
    }
}

static void decode_function(struct code *code, struct code_function *function)
{
    struct address_list pending = {0};
    *ARRAY_PUSH(&pending) = function->symbol->address;
    while (pending.count > 0) {
        uint32_t address = pending.items[--pending.count];
        uint8_t it_state = 0;
        struct arm_instruction instruction = {0};
        while (contains(function, address) && address < code->image->size &&
               !code->is_text[address / 2] &&
               arm_decode(code->image->flash + address, code->image->size - address, address,
                          &it_state, &instruction)) {
            mark_text(code, address, instruction.size);
            *ARRAY_PUSH(&function->instructions) = instruction;
            function->has_frame_pointer |= instruction.rd == 7 && instruction.kind == ARM_PLAIN &&
                                           (instruction.reads & 1U << ARM_SP);
            function->traits |= code_traits_of(&instruction, function->has_frame_pointer);
            note_targets(code, function, &instruction, &pending);
            address = code_falls_through(&instruction) ? address + instruction.size : 0;
        }
    }
    free(pending.items);
    if (function->instructions.count > 0) {
        qsort(function->instructions.items, function->instructions.count,
              sizeof *function->instructions.items, by_address);
    }
}

static void note_pointer(const struct code *code, uint32_t pointer)
{
    struct code_function *function = pointer & 1 ? code_function_at(code, pointer - 1) : NULL;
    if (function && function->symbol->address == pointer - 1) {
        function->is_address_taken = true;
    }
}

/* A pointer is a word in a literal pool or in data, or is built by MOVW and MOVT, or by ADR. */
static void find_taken_addresses(const struct code *code)
{
    for (uint32_t at = VECTOR_TABLE_BYTES; at + 4 <= code->image->size; at += 4) {
        note_pointer(code, arm_image_word(code->image, at));
    }
    for (size_t i = 0; i < code->functions.count; i++) {
        const struct code_function *function = &code->functions.items[i];
        uint32_t low_halves[ARM_NO_REGISTER + 1] = {0};
        for (size_t j = 0; j < function->instructions.count; j++) {
            const struct arm_instruction *instruction = &function->instructions.items[j];
            if (instruction->moves_constant) {
                low_halves[instruction->rd] = instruction->constant;
            } else if (instruction->op == ARM_OP_MOVT) {
                note_pointer(code, instruction->constant << 16 | low_halves[instruction->rd]);
            } else if (instruction->op == ARM_OP_ADR) {
                note_pointer(code, instruction->constant);
            }
        }
    }
}

static void inherit_traits(const struct code *code)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < code->functions.count; i++) {
            struct code_function *function = &code->functions.items[i];
            for (size_t j = 0; j < function->callees.count; j++) {
                const struct code_function *callee =
                    code_function_at(code, function->callees.items[j]);
                unsigned more = callee ? callee->traits : CODE_UNKNOWN;
                unsigned traits =
                    function->traits | (more & CODE_CALLS ? more & ~(unsigned)CODE_SLEEPS : more);
                changed |= traits != function->traits;
                function->traits = traits;
            }
        }
    }
}

struct code *code_open(const char *path)
{
    struct code *code = memory_zeroed(1, sizeof *code);
    struct error error;
    code->image = arm_image_load(path, error.message, sizeof error.message);
    code->symbols = code->image ? symbols_open(path, &error) : NULL;
    if (!code->symbols) {
        code_close(code);
        return NULL;
    }
    code->is_text = memory_zeroed(ARM_FLASH_SIZE / 2, 1);
    size_t count;
    const struct symbol *all = symbols_all(code->symbols, &count);
    for (const struct symbol *symbol = all; symbol < all + count; symbol++) {
        if (symbol->is_function && symbols_at(code->symbols, symbol->address) == symbol) {
            struct code_function *function = ARRAY_PUSH(&code->functions);
            function->symbol = symbol;
            decode_function(code, function);
        }
    }
    find_taken_addresses(code);
    inherit_traits(code);
    return code;
}

void code_close(struct code *code)
{
    if (!code) {
        return;
    }
    for (size_t i = 0; i < code->functions.count; i++) {
        free(code->functions.items[i].instructions.items);
        free(code->functions.items[i].cases.items);
        free(code->functions.items[i].callees.items);
    }
    free(code->functions.items);
    free(code->is_text);
    symbols_close(code->symbols);
    if (code->image) {
        arm_image_destroy(code->image);
    }
    free(code);
}

struct symbols *code_symbols(const struct code *code)
{
    return code->symbols;
}

uint32_t code_next_of_position(const struct code *code, const struct symbol *function,
                               struct source_position position, uint32_t after)
{
    const struct code_function *known = code_function_at(code, function->address);
    for (size_t i = 0; known && i < known->instructions.count; i++) {
        uint32_t address = known->instructions.items[i].address;
        struct source_position found;
        if (address > after && symbols_position(code->symbols, address, &found) &&
            found.line == position.line && found.column == position.column) {
            return address;
        }
    }
    return 0;
}

bool function_list_has(const struct function_list *list, const struct symbol *function)
{
    for (size_t i = 0; function && i < list->count; i++) {
        if (list->items[i]->address == function->address) {
            return true;
        }
    }
    return false;
}

static bool calls(const struct code_function *caller, const struct symbol *callee)
{
    for (size_t i = 0; i < caller->callees.count; i++) {
        if (caller->callees.items[i] - callee->address < callee->size) {
            return true;
        }
    }
    return false;
}

void code_add_callers(const struct code *code, struct function_list *functions)
{
    for (size_t next = 0; next < functions->count; next++) {
        for (size_t i = 0; i < code->functions.count; i++) {
            const struct code_function *caller = &code->functions.items[i];
            if (calls(caller, functions->items[next]) &&
                !function_list_has(functions, caller->symbol)) {
                *ARRAY_PUSH(functions) = caller->symbol;
            }
        }
    }
}

bool code_is_address_taken(const struct code *code, const struct symbol *function)
{
    const struct code_function *known = code_function_at(code, function->address);
    return !known || known->is_address_taken;
}

bool code_is_handler(const struct code *code, const struct symbol *function, unsigned exception)
{
    return arm_image_word(code->image, 4 * exception) == (function->address | 1);
}

unsigned code_traits(const struct code *code, const struct symbol *function)
{
    const struct code_function *known = code_function_at(code, function->address);
    return known && known->instructions.count > 0 ? known->traits : CODE_UNKNOWN;
}
