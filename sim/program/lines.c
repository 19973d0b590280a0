/* Source positions. Keil writes no .debug_aranges, so the line table's sequences are the index. */
#include <dwarf.h>

#include "sim/program/internal.h"

static struct line_sequence *sequence_at(struct symbols *symbols, uint32_t address)
{
    if (!symbols->lines_read) {
        symbols->lines_read = true;
        symbols_read_lines(symbols);
    }
    struct line_sequence *all = symbols->sequences.items;
    size_t low = 0;
    for (size_t high = symbols->sequences.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (all[middle].start <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    while (low > 0 && all[low - 1].end <= address) {
        low--; /* one sequence may span the gap that another fills */
    }
    return low > 0 ? &all[low - 1] : NULL;
}

static const struct line_row *row_at(const struct symbols *symbols,
                                     const struct line_sequence *sequence, uint32_t address)
{
    size_t low = sequence->first_row + 1;
    for (size_t high = sequence->end_row; low < high;) {
        size_t middle = (low + high) / 2;
        if (symbols->rows.items[middle].address <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return &symbols->rows.items[low - 1];
}

/* Leaves `position` alone if the row's file is not in the unit's list. */
static bool position_of(Dwarf_Die *unit, const struct line_row *row,
                        struct source_position *position)
{
    Dwarf_Files *files;
    const char *file = dwarf_getsrcfiles(unit, &files, NULL) == 0
                           ? dwarf_filesrc(files, row->file, NULL, NULL)
                           : NULL;
    if (file) {
        *position = (struct source_position){file, row->line, row->column};
    }
    return file != NULL;
}

bool symbols_position(struct symbols *symbols, uint32_t address, struct source_position *position)
{
    struct line_sequence *sequence = sequence_at(symbols, address);
    return sequence && position_of(&sequence->unit, row_at(symbols, sequence, address), position);
}

static unsigned number_of(Dwarf_Die *die, unsigned name)
{
    Dwarf_Attribute attribute;
    Dwarf_Word value = 0;
    return dwarf_formudata(dwarf_attr(die, name, &attribute), &value) == 0 ? (unsigned)value : 0;
}

/* Descends from `scope` to the outermost inlined call that holds `address`. */
static bool find_inlined_call(Dwarf_Die scope, uint32_t address, Dwarf_Die *call)
{
    for (int status = dwarf_child(&scope, call); status == 0;) {
        Dwarf_Addr start;
        bool dropped = dwarf_lowpc(call, &start) == 0 && symbols_is_dropped((uint32_t)start);
        scope = *call;
        if (dropped || dwarf_haspc(call, address) != 1) {
            status = dwarf_siblingof(&scope, call);
        } else if (dwarf_tag(call) == DW_TAG_inlined_subroutine) {
            return true;
        } else {
            status = dwarf_child(&scope, call);
        }
    }
    return false;
}

bool symbols_outer_position(struct symbols *symbols, uint32_t address,
                            struct source_position *position)
{
    struct line_sequence *sequence = sequence_at(symbols, address);
    Dwarf_Die call;
    if (sequence && find_inlined_call(sequence->unit, address, &call)) {
        struct line_row row = {.file = number_of(&call, DW_AT_call_file),
                               .line = number_of(&call, DW_AT_call_line),
                               .column = number_of(&call, DW_AT_call_column)};
        if (position_of(&sequence->unit, &row, position)) {
            return true;
        }
    }
    return symbols_position(symbols, address, position);
}
