#include "sim/build/native/function.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

struct function_scan {
    struct reference *reference;
    struct reference_function *function;
    uint32_t start, end;
    bool *is_data;           /* for each halfword */
    ARRAY(uint32_t) targets; /* of `moves`, as addresses */
};

static uint32_t flash_value(const struct function_scan *scan, uint32_t address, unsigned width)
{
    uint32_t value = 0;
    memcpy(&value, &scan->reference->image->flash[address], width);
    return value;
}

static void mark_data(struct function_scan *scan, uint32_t address, uint32_t size)
{
    for (uint32_t at = address; at < address + size; at++) {
        if (at >= scan->start && at < scan->end) {
            scan->is_data[(at - scan->start) / 2] = true;
        }
    }
}

static void add_move(struct function_scan *scan, uint32_t address, bool executed)
{
    ARRAY_PUSH(&scan->function->moves)->executed = executed;
    *ARRAY_PUSH(&scan->targets) = address;
}

/* A table has no length, but the first case that follows it ends it. */
static void add_table(struct function_scan *scan, uint32_t table, unsigned width)
{
    uint32_t limit = scan->end;
    for (uint32_t at = table; at + width <= limit; at += width) {
        uint32_t entry = flash_value(scan, at, width);
        uint32_t target = width == 4 ? entry - 1 : table + 2 * entry;
        bool in_table = target >= table && target < at + width;
        if (in_table || target < scan->start || target >= scan->end || target % 2) {
            return;
        }
        mark_data(scan, at, width);
        add_move(scan, target, true);
        limit = target > table && target < limit ? target : limit;
    }
}

static void add_moves(struct function_scan *scan, const struct arm_instruction *code)
{
    uint32_t next = code->address + code->size;
    if (!arm_writes_pc(code) || code->kind == ARM_CALL) {
        add_move(scan, next, true);
        return;
    }
    if (code->condition != ARM_ALWAYS) {
        add_move(scan, next, false);
    }
    if (code->kind == ARM_TABLE) {
        add_table(scan, next, code->width);
    } else if (code->kind == ARM_JUMP && code->count && code->index != ARM_NO_REGISTER) {
        add_table(scan, (next + 3) & ~3U, 4);
    } else {
        add_move(scan, code->kind == ARM_BRANCH ? code->target : 0, true);
    }
}

/* Literals lie after the loads that use them, so one pass in address order can step over them. */
static void read_instructions(struct function_scan *scan)
{
    struct reference *reference = scan->reference;
    uint8_t it_state = 0;
    for (uint32_t address = scan->start; address < scan->end;) {
        struct reference_instruction read = {.first_move = scan->function->moves.count};
        if (scan->is_data[(address - scan->start) / 2] ||
            !arm_decode(&reference->image->flash[address], scan->end - address, address, &it_state,
                        &read.code)) {
            address += 2;
            continue;
        }
        if (read.code.kind == ARM_LOAD && read.code.base == ARM_PC) {
            int64_t literal = (int64_t)((address + 4) & ~3U) + read.code.offset;
            mark_data(scan, (uint32_t)literal, (uint32_t)read.code.count * read.code.width);
        }
        struct source_position position = {0};
        symbols_position(reference->symbols, address, &position);
        read.line = position.line;
        read.column = position.column;
        add_moves(scan, &read.code);
        read.end_move = scan->function->moves.count;
        *ARRAY_PUSH(&scan->function->instructions) = read;
        address += read.code.size;
    }
}

/* A computed goto leads to the instructions that nothing else does. */
static void add_goto_moves(struct reference_function *function)
{
    struct reference_instruction *all = function->instructions.items;
    bool *is_reached = memory_zeroed(function->instructions.count, sizeof *is_reached);
    for (size_t i = 0; i < function->moves.count; i++) {
        int to = function->moves.items[i].to;
        is_reached[to == REFERENCE_EXIT ? 0 : to] = true;
    }
    size_t first = function->moves.count;
    for (size_t to = 1; to < function->instructions.count; to++) {
        if (!is_reached[to]) {
            *ARRAY_PUSH(&function->moves) = (struct reference_move){(int)to, true};
        }
    }
    size_t end = function->moves.count;
    *ARRAY_PUSH(&function->moves) = (struct reference_move){REFERENCE_EXIT, true};
    for (size_t i = 0; i < function->instructions.count && end > first; i++) {
        if (all[i].code.kind == ARM_JUMP && all[i].code.count == 0 &&
            all[i].code.condition == ARM_ALWAYS) {
            all[i].first_move = first;
            all[i].end_move = function->moves.count;
        }
    }
    free(is_reached);
}

static int compare_address(const void *key, const void *item)
{
    uint32_t address = *(const uint32_t *)key;
    uint32_t other = ((const struct reference_instruction *)item)->code.address;
    return (address > other) - (address < other);
}

/* The deepest that any path takes the stack. An instruction has one depth on all paths to it. */
static unsigned frame_bytes(const struct reference_function *function)
{
    struct visit {
        int index, depth;
    };
    ARRAY(struct visit) waiting = {0};
    bool *seen = memory_zeroed(function->instructions.count, sizeof *seen);
    int deepest = 0;
    for ((void)ARRAY_PUSH(&waiting); waiting.count;) {
        struct visit visit = waiting.items[--waiting.count];
        const struct reference_instruction *instruction =
            &function->instructions.items[visit.index];
        visit.depth += instruction->code.stack_bytes;
        deepest = visit.depth > deepest ? visit.depth : deepest;
        for (size_t i = instruction->first_move; i < instruction->end_move; i++) {
            int to = function->moves.items[i].to;
            if (to != REFERENCE_EXIT && !seen[to]) {
                seen[to] = true;
                *ARRAY_PUSH(&waiting) = (struct visit){to, visit.depth};
            }
        }
    }
    free(waiting.items);
    free(seen);
    return (unsigned)deepest;
}

static int by_position(const void *left, const void *right)
{
    const struct reference_place *a = left;
    const struct reference_place *b = right;
    if (a->line != b->line) {
        return a->line < b->line ? -1 : 1;
    }
    if (a->column != b->column) {
        return a->column < b->column ? -1 : 1;
    }
    return (a->instruction > b->instruction) - (a->instruction < b->instruction);
}

static void index_places(struct reference_function *function)
{
    function->places = memory_zeroed(function->instructions.count, sizeof *function->places);
    for (size_t i = 0; i < function->instructions.count; i++) {
        const struct reference_instruction *instruction = &function->instructions.items[i];
        function->places[i] =
            (struct reference_place){instruction->line, instruction->column, (int)i};
    }
    qsort(function->places, function->instructions.count, sizeof *function->places, by_position);
}

static const struct reference_place *first_place_from(const struct reference_function *function,
                                                      struct reference_place key)
{
    size_t low = 0;
    for (size_t high = function->instructions.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (by_position(&function->places[middle], &key) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return function->places + low;
}

const struct reference_place *reference_places(const struct reference_function *function,
                                               unsigned line, unsigned column,
                                               const struct reference_place **end)
{
    *end = first_place_from(function, (struct reference_place){line, column, INT_MAX});
    return first_place_from(function, (struct reference_place){line, column, 0});
}

const struct reference_place *reference_line(const struct reference_function *function,
                                             unsigned line, const struct reference_place **end)
{
    *end = first_place_from(function, (struct reference_place){line, UINT_MAX, INT_MAX});
    return first_place_from(function, (struct reference_place){line, 0, 0});
}

static const struct symbol *find_function(const struct reference *reference, const char *name,
                                          const char *file)
{
    size_t count = 0;
    const struct symbol *all = symbols_all(reference->symbols, &count);
    const struct symbol *found = NULL;
    for (const struct symbol *symbol = all; symbol < all + count; symbol++) {
        if (symbol->is_function && strcmp(symbol->name, name) == 0) {
            if (symbol->file && file && strcmp(symbol->file, file) == 0) {
                return symbol;
            }
            found = !found || !symbol->file ? symbol : found;
        }
    }
    return found;
}

bool reference_function(struct reference *reference, const char *name, const char *file,
                        struct reference_function *function)
{
    const struct symbol *symbol = find_function(reference, name, file);
    if (!symbol || symbol->address >= ARM_FLASH_SIZE ||
        symbol->size > ARM_FLASH_SIZE - symbol->address) {
        return false;
    }
    *function = (struct reference_function){0};
    struct function_scan scan = {.reference = reference,
                                 .function = function,
                                 .start = symbol->address,
                                 .end = symbol->address + symbol->size,
                                 .is_data = memory_zeroed(symbol->size / 2 + 1, sizeof(bool))};
    read_instructions(&scan);
    const struct reference_instruction *all = function->instructions.items;
    for (size_t i = 0; all && i < scan.targets.count; i++) {
        const struct reference_instruction *to =
            bsearch(&scan.targets.items[i], all, function->instructions.count, sizeof *all,
                    compare_address);
        function->moves.items[i].to = to ? (int)(to - all) : REFERENCE_EXIT;
    }
    free(scan.targets.items);
    free(scan.is_data);
    if (!all) {
        reference_function_free(function);
        return false;
    }
    add_goto_moves(function);
    index_places(function);
    function->stack_bytes = frame_bytes(function);
    return true;
}

void reference_function_free(struct reference_function *function)
{
    free(function->instructions.items);
    free(function->moves.items);
    free(function->places);
}
