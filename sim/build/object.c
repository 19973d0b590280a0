#include "sim/build/object.h"

#include <fcntl.h>
#include <gelf.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/support/memory.h"

static void add_symbol(struct object *object, const GElf_Sym *symbol, const char *name)
{
    bool is_weak = GELF_ST_BIND(symbol->st_info) == STB_WEAK;
    if (symbol->st_shndx == SHN_UNDEF) {
        if (!is_weak) {
            string_list_add(&object->needed, name);
        }
        return;
    }
    string_list_add(&object->defined, name);
    if (!is_weak && symbol->st_shndx != SHN_COMMON) {
        string_list_add(&object->exclusive, name);
    }
    if (GELF_ST_TYPE(symbol->st_info) == STT_FUNC) {
        string_list_add(&object->functions, name);
    }
}

/* The host's loader would run the resolver of an ifunc, outside the simulation. */
static bool add_table(struct object *object, Elf *elf, Elf_Scn *section, const GElf_Shdr *header,
                      struct error *error)
{
    Elf_Data *data = elf_getdata(section, NULL);
    GElf_Sym symbol;
    for (int i = 0; gelf_getsym(data, i, &symbol); i++) {
        const char *name = elf_strptr(elf, header->sh_link, symbol.st_name);
        if (name && GELF_ST_TYPE(symbol.st_info) == STT_GNU_IFUNC && symbol.st_shndx != SHN_UNDEF) {
            return error_set(error,
                             "ticklab: %s is an ifunc, and the board has no loader to "
                             "resolve one; use a pointer to a function",
                             name);
        }
        if (name && i >= (int)header->sh_info) { /* past the locals */
            add_symbol(object, &symbol, name);
        }
    }
    return true;
}

bool object_read(struct object *object, const char *path, struct error *error)
{
    *object = (struct object){.path = string_copy(path)};
    (void)elf_version(EV_CURRENT);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    Elf *elf = elf_begin(descriptor, ELF_C_READ, NULL);
    bool is_elf = elf_kind(elf) == ELF_K_ELF;
    bool is_usable = true;
    for (Elf_Scn *section = NULL; is_elf && (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        if (gelf_getshdr(section, &header) && header.sh_type == SHT_SYMTAB) {
            is_usable &= add_table(object, elf, section, &header, error);
        }
    }
    (void)elf_end(elf);
    if (descriptor >= 0) {
        close(descriptor);
    }
    return is_elf ? is_usable
                  : error_set(error, "%s: the compiler did not write an object file", path);
}

void object_free(struct object *object)
{
    free(object->path);
    string_list_free(&object->defined);
    string_list_free(&object->exclusive);
    string_list_free(&object->functions);
    string_list_free(&object->needed);
    *object = (struct object){0};
}
