/* The types of variables and functions, read from DWARF on demand. Each is built once, so a struct
 * may point to itself. */
#include <dwarf.h>
#include <string.h>

#include "sim/program/internal.h"

/* Far beyond any real program; it keeps a damaged file from exhausting our stack. */
#define MAX_DEPTH 64

static const struct type *type_of(struct symbols *symbols, Dwarf_Die *owner, unsigned depth);

static bool number_of(Dwarf_Die *die, unsigned name, uint32_t *number)
{
    Dwarf_Attribute attribute;
    Dwarf_Word value;
    if (dwarf_formudata(dwarf_attr_integrate(die, name, &attribute), &value) != 0) {
        return false;
    }
    *number = (uint32_t)value;
    return true;
}

/* The operand of an attribute that is an expression of the one operation `atom`. */
static bool operand_of(Dwarf_Die *die, unsigned name, unsigned atom, uint32_t *operand)
{
    Dwarf_Attribute attribute;
    Dwarf_Op *operations;
    size_t count;
    if (dwarf_getlocation(dwarf_attr(die, name, &attribute), &operations, &count) != 0 ||
        count != 1 || operations[0].atom != atom) {
        return false;
    }
    *operand = (uint32_t)operations[0].number;
    return true;
}

static struct type *new_type(struct symbols *symbols, const void *die, enum type_kind kind)
{
    struct type *type = memory_zeroed(1, sizeof *type);
    type->kind = kind;
    *ARRAY_PUSH(&symbols->types) = (struct known_type){die, type};
    return type;
}

static void read_members(struct symbols *symbols, Dwarf_Die *die, struct type *type, unsigned depth)
{
    ARRAY(struct type_member) members = {0};
    Dwarf_Die child;
    for (int status = dwarf_child(die, &child); status == 0;
         status = dwarf_siblingof(&child, &child)) {
        int tag = dwarf_tag(&child);
        if ((tag != DW_TAG_member && tag != DW_TAG_formal_parameter) ||
            dwarf_hasattr(&child, DW_AT_bit_size)) {
            continue;
        }
        struct type_member member = {dwarf_diename(&child), 0, type_of(symbols, &child, depth)};
        operand_of(&child, DW_AT_data_member_location, DW_OP_plus_uconst, &member.offset);
        if (member.name && member.type) {
            *ARRAY_PUSH(&members) = member;
        }
    }
    type->members = members.items;
    type->count = (uint32_t)members.count;
}

static void read_dimensions(struct symbols *symbols, Dwarf_Die *range, struct type *array,
                            const struct type *element, unsigned depth)
{
    if (number_of(range, DW_AT_upper_bound, &array->count)) {
        array->count++;
    } else {
        number_of(range, DW_AT_count, &array->count);
    }
    Dwarf_Die next;
    if (depth < MAX_DEPTH && dwarf_siblingof(range, &next) == 0) {
        struct type *row = new_type(symbols, NULL, TYPE_ARRAY);
        read_dimensions(symbols, &next, row, element, depth + 1);
        element = row;
    }
    array->kind = TYPE_ARRAY;
    array->element = element;
    array->size = array->count * element->size;
}

static enum type_kind scalar_kind(Dwarf_Die *die)
{
    uint32_t encoding = DW_ATE_unsigned;
    number_of(die, DW_AT_encoding, &encoding);
    if (encoding == DW_ATE_float) {
        return TYPE_FLOAT;
    }
    return encoding == DW_ATE_signed || encoding == DW_ATE_signed_char ? TYPE_SIGNED
                                                                       : TYPE_UNSIGNED;
}

static void read_type(struct symbols *symbols, Dwarf_Die *die, struct type *type, unsigned depth)
{
    Dwarf_Die child;
    uint8_t address_size = 0;
    const struct type *element;
    number_of(die, DW_AT_byte_size, &type->size);
    switch (dwarf_tag(die)) {
    case DW_TAG_base_type:
    case DW_TAG_enumeration_type:
        type->kind = scalar_kind(die);
        break;
    case DW_TAG_pointer_type:
        dwarf_diecu(die, &child, &address_size, NULL);
        *type = (struct type){.kind = TYPE_POINTER, .size = address_size};
        type->element = type_of(symbols, die, depth);
        break;
    case DW_TAG_structure_type:
    case DW_TAG_union_type:
        type->kind = TYPE_STRUCT;
        read_members(symbols, die, type, depth);
        break;
    case DW_TAG_subprogram:
        type->kind = TYPE_FUNCTION;
        type->element = type_of(symbols, die, depth);
        read_members(symbols, die, type, depth);
        break;
    case DW_TAG_array_type:
        element = type_of(symbols, die, depth);
        if (element && element != type && dwarf_child(die, &child) == 0) {
            read_dimensions(symbols, &child, type, element, depth);
        }
        break;
    default:
        break;
    }
}

static const struct type *type_from(struct symbols *symbols, Dwarf_Die *die, unsigned depth)
{
    for (size_t i = 0; i < symbols->types.count; i++) {
        if (symbols->types.items[i].die == die->addr) {
            return symbols->types.items[i].type;
        }
    }
    struct type *type = new_type(symbols, die->addr, TYPE_OTHER);
    read_type(symbols, die, type, depth + 1);
    return type;
}

static const struct type *type_of(struct symbols *symbols, Dwarf_Die *owner, unsigned depth)
{
    Dwarf_Attribute attribute;
    Dwarf_Die die;
    if (depth >= MAX_DEPTH ||
        !dwarf_formref_die(dwarf_attr_integrate(owner, DW_AT_type, &attribute), &die) ||
        dwarf_peel_type(&die, &die) != 0) {
        return NULL;
    }
    return type_from(symbols, &die, depth);
}

static void read_definitions(struct symbols *symbols, Dwarf_Die *scope, unsigned depth)
{
    Dwarf_Die child;
    for (int status = dwarf_child(scope, &child); status == 0;
         status = dwarf_siblingof(&child, &child)) {
        int tag = dwarf_tag(&child);
        uint32_t address;
        Dwarf_Addr entry;
        if (tag == DW_TAG_subprogram && dwarf_lowpc(&child, &entry) == 0) {
            *ARRAY_PUSH(&symbols->definitions) = (struct definition){(uint32_t)entry, child};
        }
        if (tag == DW_TAG_variable && operand_of(&child, DW_AT_location, DW_OP_addr, &address)) {
            *ARRAY_PUSH(&symbols->definitions) = (struct definition){address, child};
        } else if ((tag == DW_TAG_subprogram || tag == DW_TAG_lexical_block) && depth < MAX_DEPTH) {
            read_definitions(symbols, &child, depth + 1);
        }
    }
}

static Dwarf_Die *definition_of(struct symbols *symbols, const struct symbol *symbol)
{
    if (!symbols->definitions_read) {
        symbols->definitions_read = true;
        Dwarf_Die unit;
        for (Dwarf_CU *cursor = NULL; symbols_next_unit(symbols, &cursor, &unit);) {
            read_definitions(symbols, &unit, 0);
        }
    }
    for (size_t i = 0; symbol && i < symbols->definitions.count; i++) {
        if (symbols->definitions.items[i].address == symbol->address) {
            return &symbols->definitions.items[i].die;
        }
    }
    return NULL;
}

const struct type *symbols_type(struct symbols *symbols, const struct symbol *symbol)
{
    Dwarf_Die *die = definition_of(symbols, symbol);
    if (!die) {
        return NULL;
    }
    return symbol->is_function ? type_from(symbols, die, 0) : type_of(symbols, die, 0);
}

void symbols_each_function_name(struct symbols *symbols,
                                void (*visit)(void *context, const char *name, bool is_mangled),
                                void *context)
{
    definition_of(symbols, NULL);
    for (size_t i = 0; i < symbols->definitions.count; i++) {
        Dwarf_Die *die = &symbols->definitions.items[i].die;
        if (dwarf_tag(die) == DW_TAG_subprogram && dwarf_diename(die)) {
            visit(context, dwarf_diename(die), dwarf_hasattr_integrate(die, DW_AT_linkage_name));
        }
    }
}

const char *symbols_source(struct symbols *symbols, const struct symbol *symbol)
{
    Dwarf_Die *die = definition_of(symbols, symbol);
    Dwarf_Die unit;
    return die && dwarf_diecu(die, &unit, NULL, NULL) ? dwarf_diename(&unit) : NULL;
}

bool symbols_is_volatile(struct symbols *symbols, const struct symbol *variable)
{
    const Dwarf_Die *definition = definition_of(symbols, variable);
    Dwarf_Die die = definition ? *definition : (Dwarf_Die){0};
    Dwarf_Attribute attribute;
    for (unsigned depth = 0;
         definition && depth < MAX_DEPTH && dwarf_tag(&die) != DW_TAG_pointer_type &&
         dwarf_formref_die(dwarf_attr_integrate(&die, DW_AT_type, &attribute), &die);
         depth++) {
        if (dwarf_tag(&die) == DW_TAG_volatile_type) {
            return true;
        }
    }
    return false;
}

/* gcc notes its options in each unit, and the last -O counts. At -Og, variables that share a
 * section are reached from one address. */
bool symbols_is_addressed_plainly(struct symbols *symbols, const struct symbol *variable)
{
    Dwarf_Die *die = definition_of(symbols, variable);
    Dwarf_Die unit;
    Dwarf_Attribute attribute;
    const char *options = die && dwarf_diecu(die, &unit, NULL, NULL)
                              ? dwarf_formstring(dwarf_attr(&unit, DW_AT_producer, &attribute))
                              : NULL;
    if (!options || strncmp(options, "GNU C", strlen("GNU C")) != 0 || !strstr(options, " -m")) {
        return false;
    }
    char level = '0';
    for (const char *at = options; (at = strstr(at + 1, " -O")) != NULL;) {
        level = at[strlen(" -O")];
    }
    return level == '0' || (level == 'g' && strstr(options, " -fdata-sections"));
}

const struct type_member *type_member(const struct type *type, const char *name)
{
    for (uint32_t i = 0; type && type->kind == TYPE_STRUCT && i < type->count; i++) {
        if (strcmp(type->members[i].name, name) == 0) {
            return &type->members[i];
        }
    }
    return NULL;
}
