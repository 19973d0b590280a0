/* DWARF's line programs (versions 2 to 5, section 6.2), one sequence at a time.
 *
 * A linker that drops a function keeps its rows and moves them to address 0, from where they reach
 * over live code. libdw merges a unit's sequences, so its rows cannot tell the two apart. */
#include <dwarf.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>

#include "sim/program/internal.h"

/* Past its end, it reads zeros. */
struct byte_reader {
    const uint8_t *at, *end;
};

struct line_program {
    struct symbols *symbols;
    Dwarf_Die unit;
    struct byte_reader code;
    unsigned instruction_bytes, line_range, opcode_base;
    int line_base;
    const uint8_t *operand_counts; /* of the standard opcodes, from opcode 1 */

    struct line_row row; /* the state machine's registers */
    uint32_t sequence_start;
    size_t first_row; /* of the sequence */
};

static void skip(struct byte_reader *reader, uint64_t size)
{
    size_t left = (size_t)(reader->end - reader->at);
    reader->at += size < left ? size : left;
}

static uint64_t read_fixed(struct byte_reader *reader, uint64_t size)
{
    uint64_t value = 0;
    if (size <= sizeof value && size <= (size_t)(reader->end - reader->at)) {
        memcpy(&value, reader->at, size);
    }
    skip(reader, size);
    return value;
}

static uint32_t read_leb128(struct byte_reader *reader, bool is_signed)
{
    uint32_t value = 0;
    unsigned shift = 0;
    uint32_t byte = 0;
    do {
        byte = (uint32_t)read_fixed(reader, 1);
        value |= shift < 32 ? (byte & 0x7F) << shift : 0;
        shift += shift < 32 ? 7 : 0;
    } while (byte & 0x80);
    return is_signed && (byte & 0x40) && shift < 32 ? value | UINT32_MAX << shift : value;
}

static bool read_header(struct line_program *program, struct byte_reader reader)
{
    uint64_t length = read_fixed(&reader, 4);
    unsigned offset_bytes = length == UINT32_MAX ? 8 : 4;
    length = offset_bytes == 8 ? read_fixed(&reader, 8) : length;
    if (length < (size_t)(reader.end - reader.at)) {
        reader.end = reader.at + length;
    }
    uint64_t version = read_fixed(&reader, 2);
    skip(&reader, version >= 5 ? 2 : 0); /* the sizes of an address and of a segment */
    uint64_t header_length = read_fixed(&reader, offset_bytes);
    program->code = reader;
    skip(&program->code, header_length);
    program->instruction_bytes = (unsigned)read_fixed(&reader, 1);
    skip(&reader, version >= 4 ? 2 : 1); /* operations per instruction, and default_is_stmt */
    unsigned line_base = (unsigned)read_fixed(&reader, 1);
    program->line_base = (int)(line_base ^ 0x80) - 0x80;
    program->line_range = (unsigned)read_fixed(&reader, 1);
    program->opcode_base = (unsigned)read_fixed(&reader, 1);
    program->operand_counts = reader.at;
    return version >= 2 && version <= 5 && program->line_range > 0 && program->opcode_base > 0 &&
           program->opcode_base <= (size_t)(reader.end - reader.at);
}

static void start_sequence(struct line_program *program)
{
    program->row = (struct line_row){.file = 1, .line = 1};
    program->first_row = program->symbols->rows.count;
    program->sequence_start = 0;
}

static void add_row(struct line_program *program)
{
    *ARRAY_PUSH(&program->symbols->rows) = program->row;
}

static void end_sequence(struct line_program *program)
{
    struct symbols *symbols = program->symbols;
    if (symbols->rows.count > program->first_row && !symbols_is_dropped(program->sequence_start)) {
        *ARRAY_PUSH(&symbols->sequences) = (struct line_sequence){
            .start = symbols->rows.items[program->first_row].address,
            .end = program->row.address,
            .first_row = program->first_row,
            .end_row = symbols->rows.count,
            .unit = program->unit,
        };
    } else {
        symbols->rows.count = program->first_row;
    }
    start_sequence(program);
}

static void run_extended(struct line_program *program)
{
    uint32_t length = read_leb128(&program->code, false);
    struct byte_reader operands = program->code;
    skip(&program->code, length);
    uint64_t opcode = length ? read_fixed(&operands, 1) : 0;
    if (opcode == DW_LNE_end_sequence) {
        end_sequence(program);
    } else if (opcode == DW_LNE_set_address) {
        program->row.address = (uint32_t)read_fixed(&operands, length - 1);
        if (program->symbols->rows.count == program->first_row) {
            program->sequence_start = program->row.address;
        }
    }
}

static void run_standard(struct line_program *program, unsigned opcode)
{
    struct byte_reader *code = &program->code;
    struct line_row *row = &program->row;
    switch (opcode) {
    case DW_LNS_copy:
        add_row(program);
        break;
    case DW_LNS_advance_pc:
        row->address += read_leb128(code, false) * program->instruction_bytes;
        break;
    case DW_LNS_advance_line:
        row->line += read_leb128(code, true);
        break;
    case DW_LNS_set_file:
        row->file = read_leb128(code, false);
        break;
    case DW_LNS_set_column:
        row->column = read_leb128(code, false);
        break;
    case DW_LNS_const_add_pc:
        row->address +=
            (UINT8_MAX - program->opcode_base) / program->line_range * program->instruction_bytes;
        break;
    case DW_LNS_fixed_advance_pc:
        row->address += (uint32_t)read_fixed(code, 2);
        break;
    default:
        for (unsigned i = 0; i < program->operand_counts[opcode - 1]; i++) {
            (void)read_leb128(code, false);
        }
        break;
    }
}

static void run_program(struct line_program *program)
{
    start_sequence(program);
    while (program->code.at < program->code.end) {
        unsigned opcode = *program->code.at++;
        if (opcode >= program->opcode_base) {
            unsigned step = opcode - program->opcode_base;
            program->row.address += step / program->line_range * program->instruction_bytes;
            program->row.line += (unsigned)program->line_base + step % program->line_range;
            add_row(program);
        } else if (opcode == 0) {
            run_extended(program);
        } else {
            run_standard(program, opcode);
        }
    }
}

/* libdw has already unpacked the section, if the file holds it compressed. */
static struct byte_reader find_section(Elf *elf)
{
    size_t names = 0;
    (void)elf_getshdrstrndx(elf, &names);
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        const char *name =
            gelf_getshdr(section, &header) ? elf_strptr(elf, names, header.sh_name) : NULL;
        bool holds_lines =
            name && (strcmp(name, ".debug_line") == 0 || strcmp(name, ".zdebug_line") == 0);
        const Elf_Data *data = holds_lines ? elf_getdata(section, NULL) : NULL;
        if (data && data->d_buf) {
            const uint8_t *bytes = data->d_buf;
            return (struct byte_reader){bytes, bytes + data->d_size};
        }
    }
    return (struct byte_reader){0};
}

static int by_start(const void *left, const void *right)
{
    const struct line_sequence *a = left;
    const struct line_sequence *b = right;
    if (a->start != b->start) {
        return a->start < b->start ? -1 : 1;
    }
    return (a->first_row < b->first_row) - (a->first_row > b->first_row);
}

void symbols_read_lines(struct symbols *symbols)
{
    struct line_program program = {.symbols = symbols};
    struct byte_reader section = {0};
    for (Dwarf_CU *cursor = NULL; symbols_next_unit(symbols, &cursor, &program.unit);) {
        section = section.at ? section : find_section(symbols->elf);
        Dwarf_Attribute attribute;
        Dwarf_Word offset = 0;
        if (section.at && dwarf_tag(&program.unit) != DW_TAG_type_unit &&
            dwarf_formudata(dwarf_attr(&program.unit, DW_AT_stmt_list, &attribute), &offset) == 0) {
            struct byte_reader header = section;
            skip(&header, offset);
            if (read_header(&program, header)) {
                run_program(&program);
            }
        }
    }
    if (symbols->sequences.count > 0) {
        qsort(symbols->sequences.items, symbols->sequences.count, sizeof(struct line_sequence),
              by_start);
    }
}
