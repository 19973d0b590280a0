#include "sim/build/native/widen.h"

#include <elf.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/memory.h"

#define APPEND(out, value) text_append_n(out, (const char *)&(value), sizeof(value))

static void pad(struct text *out)
{
    static const char zeros[sizeof(Elf64_Addr)];
    text_append_n(out, zeros, (sizeof zeros - out->length % sizeof zeros) % sizeof zeros);
}

static void append_symbols(const char *bytes, size_t size, struct text *out)
{
    Elf32_Sym from;
    for (size_t at = 0; at + sizeof from <= size; at += sizeof from) {
        memcpy(&from, bytes + at, sizeof from);
        Elf64_Sym to = {from.st_name,  from.st_info,  from.st_other,
                        from.st_shndx, from.st_value, from.st_size};
        APPEND(out, to);
    }
}

static void append_relocations(const char *bytes, size_t size, struct text *out)
{
    Elf32_Rela from;
    for (size_t at = 0; at + sizeof from <= size; at += sizeof from) {
        memcpy(&from, bytes + at, sizeof from);
        Elf64_Rela to = {from.r_offset,
                         ELF64_R_INFO(ELF32_R_SYM(from.r_info), ELF32_R_TYPE(from.r_info)),
                         from.r_addend};
        APPEND(out, to);
    }
}

static Elf64_Shdr append_section(const char *bytes, const Elf32_Shdr *from, struct text *out)
{
    pad(out);
    Elf64_Shdr to = {from->sh_name,      from->sh_type,   from->sh_flags, 0,
                     out->length,        from->sh_size,   from->sh_link,  from->sh_info,
                     from->sh_addralign, from->sh_entsize};
    if (from->sh_type == SHT_SYMTAB || from->sh_type == SHT_RELA) {
        bool has_symbols = from->sh_type == SHT_SYMTAB;
        (has_symbols ? append_symbols : append_relocations)(bytes + from->sh_offset, from->sh_size,
                                                            out);
        to.sh_size = out->length - to.sh_offset;
        to.sh_entsize = has_symbols ? sizeof(Elf64_Sym) : sizeof(Elf64_Rela);
        to.sh_addralign = sizeof(Elf64_Addr);
    } else if (from->sh_type != SHT_NOBITS) {
        text_append_n(out, bytes + from->sh_offset, from->sh_size);
    }
    return to;
}

bool widen_object(const char *bytes, size_t size, struct text *out)
{
    Elf32_Ehdr from = {0};
    memcpy(&from, bytes, size < sizeof from ? size : sizeof from);
    if (from.e_ident[EI_CLASS] != ELFCLASS32 || from.e_machine != EM_X86_64 ||
        from.e_shoff + from.e_shnum * sizeof(Elf32_Shdr) > size) {
        return false;
    }
    Elf64_Ehdr to = {.e_type = ET_REL,
                     .e_machine = EM_X86_64,
                     .e_version = EV_CURRENT,
                     .e_ehsize = sizeof to,
                     .e_shentsize = sizeof(Elf64_Shdr),
                     .e_shnum = from.e_shnum,
                     .e_shstrndx = from.e_shstrndx};
    memcpy(to.e_ident, from.e_ident, sizeof to.e_ident);
    to.e_ident[EI_CLASS] = ELFCLASS64;
    APPEND(out, to);

    Elf64_Shdr *headers = memory_zeroed(from.e_shnum, sizeof *headers);
    bool is_whole = true;
    for (size_t i = 1; is_whole && i < from.e_shnum; i++) {
        Elf32_Shdr header;
        memcpy(&header, bytes + from.e_shoff + i * sizeof header, sizeof header);
        is_whole =
            header.sh_type == SHT_NOBITS || (size_t)header.sh_offset + header.sh_size <= size;
        if (is_whole) {
            headers[i] = append_section(bytes, &header, out);
        }
    }
    pad(out);
    to.e_shoff = out->length;
    memcpy(out->bytes, &to, sizeof to);
    text_append_n(out, (const char *)headers, from.e_shnum * sizeof *headers);
    free(headers);
    return is_whole;
}

static void shorten_entries(char *entries, const Elf64_Shdr *section)
{
    for (size_t at = 0; at < section->sh_size; at += section->sh_entsize) {
        Elf64_Rela *relocation = (void *)(entries + at);
        Elf64_Dyn *setting = (void *)(entries + at);
        if (section->sh_type == SHT_RELA && relocation->r_info == R_X86_64_RELATIVE) {
            relocation->r_info = R_X86_64_32;
        } else if (section->sh_type == SHT_DYNAMIC && setting->d_tag == DT_RELACOUNT) {
            setting->d_un.d_val = 0; /* so many would be taken for relative without a look */
        }
    }
}

void widen_shorten_relocations(char *program, size_t size)
{
    const Elf64_Ehdr *file = (const void *)program;
    if (size < sizeof *file || file->e_shoff + file->e_shnum * sizeof(Elf64_Shdr) > size) {
        return;
    }
    const Elf64_Shdr *sections = (const void *)(program + file->e_shoff);
    for (const Elf64_Shdr *section = sections; section < sections + file->e_shnum; section++) {
        if ((section->sh_type == SHT_RELA || section->sh_type == SHT_DYNAMIC) &&
            section->sh_entsize && section->sh_offset + section->sh_size <= size) {
            shorten_entries(program + section->sh_offset, section);
        }
    }
}
