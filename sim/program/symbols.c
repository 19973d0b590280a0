/* The symbol table: which function or variable lies where. */
#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/program/demangle.h"
#include "sim/program/internal.h"

/* Compilers on Windows write backslashes. */
const char *symbols_file_name(const char *path)
{
    const char *name = path;
    for (const char *at = path; *at; at++) {
        if (*at == '/' || *at == '\\') {
            name = at + 1;
        }
    }
    return name;
}

/* Of two names for one address the larger comes last, and then the one that is not weak. */
struct candidate {
    struct symbol symbol;
    uint32_t section_end;
    bool weak;
};

static int by_address(const void *left, const void *right)
{
    const struct candidate *a = left;
    const struct candidate *b = right;
    if (a->symbol.address != b->symbol.address) {
        return a->symbol.address < b->symbol.address ? -1 : 1;
    }
    if (a->symbol.size != b->symbol.size) {
        return a->symbol.size < b->symbol.size ? -1 : 1;
    }
    return a->weak != b->weak ? b->weak - a->weak : strcmp(b->symbol.name, a->symbol.name);
}

static bool read_candidate(Elf *elf, const GElf_Sym *entry, struct candidate *candidate)
{
    unsigned type = GELF_ST_TYPE(entry->st_info);
    GElf_Ehdr file;
    GElf_Shdr section;
    /* ARM's gcc gives a zeroed static no type, unless it has a section of its own. */
    bool is_variable =
        type == STT_OBJECT || type == STT_COMMON || (type == STT_NOTYPE && entry->st_size > 0);
    if ((type != STT_FUNC && !is_variable) || entry->st_shndx == SHN_UNDEF ||
        entry->st_shndx >= SHN_LORESERVE || !gelf_getehdr(elf, &file) ||
        !gelf_getshdr(elf_getscn(elf, entry->st_shndx), &section)) {
        return false;
    }
    uint32_t thumb_bit = type == STT_FUNC && file.e_machine == EM_ARM ? 1 : 0;
    candidate->symbol.address = (uint32_t)entry->st_value & ~thumb_bit;
    candidate->symbol.size = (uint32_t)entry->st_size;
    candidate->symbol.is_function = type == STT_FUNC;
    candidate->section_end = (uint32_t)(section.sh_addr + section.sh_size);
    candidate->weak = GELF_ST_BIND(entry->st_info) == STB_WEAK;
    return true;
}

/* Assembly routines seldom state a size, so they reach to whatever comes next. */
static uint32_t implied_size(const struct candidate *candidates, size_t count, size_t index)
{
    uint32_t start = candidates[index].symbol.address;
    uint32_t end = candidates[index].section_end;
    for (size_t i = index + 1; i < count; i++) {
        if (candidates[i].symbol.address > start) {
            end = candidates[i].symbol.address < end ? candidates[i].symbol.address : end;
            break;
        }
    }
    return end > start ? end - start : 0;
}

/* No C name starts with '$'. ARM's mapping symbols do, and so do TI's branch labels: "$C$L7". */
static bool is_label(const char *name)
{
    return *name == '\0' || *name == '$';
}

static void read_table(struct symbols *symbols, Elf_Scn *section, const GElf_Shdr *header)
{
    ARRAY(struct candidate) found = {0};
    Elf_Data *data = elf_getdata(section, NULL);
    const char *file = NULL;
    GElf_Sym entry;
    for (int i = 0; data && gelf_getsym(data, i, &entry); i++) {
        struct candidate candidate = {0};
        const char *name = elf_strptr(symbols->elf, header->sh_link, entry.st_name);
        if (name && GELF_ST_TYPE(entry.st_info) == STT_FILE) {
            file = symbols_file_name(name);
        } else if (name && !is_label(name) && read_candidate(symbols->elf, &entry, &candidate)) {
            /* The linker makes hidden globals local, and lists them under a file without name. */
            bool is_static = GELF_ST_BIND(entry.st_info) == STB_LOCAL && file && *file;
            char *plain = demangle(name);
            if (plain) {
                string_list_take(&symbols->demangled, plain);
            }
            candidate.symbol.name = plain ? plain : name;
            candidate.symbol.file = is_static ? file : NULL;
            *ARRAY_PUSH(&found) = candidate;
        }
    }
    if (found.count > 0) {
        qsort(found.items, found.count, sizeof *found.items, by_address);
    }
    for (size_t i = 0; i < found.count; i++) {
        struct symbol *symbol = ARRAY_PUSH(&symbols->all);
        *symbol = found.items[i].symbol;
        if (symbol->is_function && symbol->size == 0) {
            symbol->size = implied_size(found.items, found.count, i);
        }
    }
    free(found.items);
}

uint32_t symbols_label(const struct symbols *symbols, const char *name)
{
    for (Elf_Scn *section = NULL; (section = elf_nextscn(symbols->elf, section));) {
        GElf_Shdr header;
        GElf_Sym entry;
        bool is_table = gelf_getshdr(section, &header) && header.sh_type == SHT_SYMTAB;
        for (int i = 0; is_table && gelf_getsym(elf_getdata(section, NULL), i, &entry); i++) {
            const char *found = elf_strptr(symbols->elf, header.sh_link, entry.st_name);
            if (found && strcmp(found, name) == 0) {
                return (uint32_t)entry.st_value;
            }
        }
    }
    return 0;
}

struct symbols *symbols_open(const char *path, struct error *error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        error_set(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    struct symbols *symbols = memory_zeroed(1, sizeof *symbols);
    symbols->descriptor = descriptor;
    elf_version(EV_CURRENT);
    symbols->elf = elf_begin(descriptor, ELF_C_READ_MMAP, NULL);
    if (!symbols->elf || elf_kind(symbols->elf) != ELF_K_ELF) {
        error_set(error, "%s: not an ELF file", path);
        symbols_close(symbols);
        return NULL;
    }
    for (Elf_Scn *section = NULL; (section = elf_nextscn(symbols->elf, section));) {
        GElf_Shdr header;
        if (gelf_getshdr(section, &header) && header.sh_type == SHT_SYMTAB) {
            read_table(symbols, section, &header);
            break;
        }
    }
    return symbols;
}

void symbols_close(struct symbols *symbols)
{
    if (!symbols) {
        return;
    }
    for (size_t i = 0; i < symbols->types.count; i++) {
        free(symbols->types.items[i].type->members);
        free(symbols->types.items[i].type);
    }
    free(symbols->types.items);
    free(symbols->definitions.items);
    free(symbols->rows.items);
    free(symbols->sequences.items);
    free(symbols->all.items);
    string_list_free(&symbols->demangled);
    dwarf_end(symbols->dwarf);
    elf_end(symbols->elf);
    close(symbols->descriptor);
    free(symbols);
}

const struct symbol *symbols_all(const struct symbols *symbols, size_t *count)
{
    *count = symbols->all.count;
    return symbols->all.items;
}

const struct symbol *symbols_find(const struct symbols *symbols, const char *name)
{
    const struct symbol *found = NULL;
    for (size_t i = 0; i < symbols->all.count; i++) {
        const struct symbol *symbol = &symbols->all.items[i];
        if (strcmp(symbol->name, name) == 0) {
            if (!symbol->file) {
                return symbol;
            }
            found = found ? found : symbol;
        }
    }
    return found;
}

const struct symbol *symbols_at(const struct symbols *symbols, uint32_t address)
{
    size_t low = 0;
    size_t high = symbols->all.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (symbols->all.items[middle].address <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    /* A label without size may stand inside the thing that is wanted. */
    while (low > 0 && symbols->all.items[low - 1].size == 0) {
        low--;
    }
    const struct symbol *symbol = low > 0 ? &symbols->all.items[low - 1] : NULL;
    return symbol && address - symbol->address < symbol->size ? symbol : NULL;
}

bool symbols_next_unit(struct symbols *symbols, Dwarf_CU **cursor, Dwarf_Die *unit)
{
    if (!symbols->dwarf_tried) {
        symbols->dwarf_tried = true;
        symbols->dwarf = dwarf_begin_elf(symbols->elf, DWARF_C_READ, NULL);
    }
    return symbols->dwarf &&
           dwarf_get_units(symbols->dwarf, *cursor, cursor, NULL, NULL, unit, NULL) == 0;
}
