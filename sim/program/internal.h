/* An open ELF file. The symbol table is read at once; each part of DWARF when first asked for. */
#ifndef SIM_PROGRAM_INTERNAL_H
#define SIM_PROGRAM_INTERNAL_H

#include <elfutils/libdw.h>

#include "sim/program/symbols.h"
#include "sim/support/memory.h"
#include "sim/support/string_list.h"

struct line_row {
    uint32_t address, file, line, column;
};

/* The rows of one stretch of live code, by rising address. */
struct line_sequence {
    uint32_t start, end;
    size_t first_row, end_row;
    Dwarf_Die unit;
};

struct definition {
    uint32_t address;
    Dwarf_Die die;
};

struct known_type {
    const void *die; /* null for the inner dimensions of an array */
    struct type *type;
};

struct symbols {
    int descriptor;
    Elf *elf;
    ARRAY(struct symbol) all;
    struct string_list demangled; /* names that are not in the file as they are shown */

    bool dwarf_tried, lines_read, definitions_read;
    Dwarf *dwarf;
    ARRAY(struct line_row) rows;
    ARRAY(struct line_sequence) sequences; /* by rising start */
    ARRAY(struct definition) definitions;
    ARRAY(struct known_type) types;
};

/* Steps through the compilation units, from a null `*cursor`. */
bool symbols_next_unit(struct symbols *symbols, Dwarf_CU **cursor, Dwarf_Die *unit);

/* line_table.c: fills `rows` and `sequences`. */
void symbols_read_lines(struct symbols *symbols);

/* Linkers leave the debug information of code that they dropped at address 0, 1, -1 or -2. */
static inline bool symbols_is_dropped(uint32_t address)
{
    return address <= 1 || address >= UINT32_MAX - 1;
}

#endif
