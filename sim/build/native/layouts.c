#include "sim/build/native/layouts.h"

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/support/memory.h"

struct layout {
    char *place; /* "file:line:column\nfirst member" */
    int size;
    uint64_t offsets; /* a hash of its members' */
};

struct layouts {
    ARRAY(struct layout) list;
};

static uint64_t number_of(Dwarf_Die *die, unsigned name)
{
    Dwarf_Attribute attribute;
    Dwarf_Word value = 0;
    (void)dwarf_formudata(dwarf_attr(die, name, &attribute), &value);
    return value;
}

/* gcc gives a bit-field's place in bits, and any other member's in bytes. */
static uint64_t hash_offsets(Dwarf_Die *type)
{
    uint64_t hash = 0;
    Dwarf_Die member;
    for (int end = dwarf_child(type, &member); !end; end = dwarf_siblingof(&member, &member)) {
        hash = hash * 0x100000001B3U + number_of(&member, DW_AT_data_bit_offset) +
               8 * number_of(&member, DW_AT_data_member_location);
    }
    return hash;
}

/* All the types of one macro have one place, so the first member's name is part of it. */
static void collect(Dwarf_Die *parent, struct layouts *layouts)
{
    Dwarf_Die die;
    Dwarf_Die member;
    for (int end = dwarf_child(parent, &die); !end; end = dwarf_siblingof(&die, &die)) {
        int tag = dwarf_tag(&die);
        const char *file = dwarf_decl_file(&die);
        if ((tag == DW_TAG_structure_type || tag == DW_TAG_union_type) && file &&
            dwarf_child(&die, &member) == 0) {
            const char *name = dwarf_diename(&member);
            *ARRAY_PUSH(&layouts->list) = (struct layout){
                string_format("%s:%u:%u\n%s", file, (unsigned)number_of(&die, DW_AT_decl_line),
                              (unsigned)number_of(&die, DW_AT_decl_column), name ? name : ""),
                dwarf_bytesize(&die), hash_offsets(&die)};
        } else if (tag == DW_TAG_subprogram || tag == DW_TAG_lexical_block) {
            collect(&die, layouts);
        }
    }
}

static struct layouts read_layouts(const char *path)
{
    struct layouts layouts = {0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    Dwarf *dwarf = descriptor < 0 ? NULL : dwarf_begin(descriptor, DWARF_C_READ);
    Dwarf_Die root;
    for (Dwarf_CU *unit = NULL;
         dwarf && dwarf_get_units(dwarf, unit, &unit, NULL, NULL, &root, NULL) == 0;) {
        collect(&root, &layouts);
    }
    (void)dwarf_end(dwarf);
    if (descriptor >= 0) {
        close(descriptor);
    }
    return layouts;
}

static void free_layouts(struct layouts *layouts)
{
    for (size_t i = 0; i < layouts->list.count; i++) {
        free(layouts->list.items[i].place);
    }
    free(layouts->list.items);
}

/* A header's type may differ from file to file, so one that is alike anywhere passes. */
static const struct layout *find_other(const struct layouts *board, const struct layout *host)
{
    const struct layout *other = NULL;
    for (size_t i = 0; i < board->list.count; i++) {
        const struct layout *layout = &board->list.items[i];
        if (strcmp(layout->place, host->place) == 0) {
            if (layout->size == host->size && layout->offsets == host->offsets) {
                return NULL;
            }
            other = layout;
        }
    }
    return other;
}

void layouts_compare(const char *image_path, const char *native_path, struct string_list *warnings)
{
    struct layouts board = read_layouts(image_path);
    struct layouts host = read_layouts(native_path);
    for (size_t i = 0; i < host.list.count; i++) {
        const struct layout *layout = &host.list.items[i];
        const struct layout *other = find_other(&board, layout);
        char *warning =
            other ? string_format("%.*s: warning: the native engine lays this type out in another "
                                  "way, in %d bytes where the board has %d; if that matters, use "
                                  "--engine firmware",
                                  (int)strcspn(layout->place, "\n"), layout->place, layout->size,
                                  other->size)
                  : NULL;
        if (warning && !string_list_has(warnings, warning)) {
            string_list_add(warnings, warning);
        }
        free(warning);
    }
    free_layouts(&board);
    free_layouts(&host);
}
