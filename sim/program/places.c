/* From a C expression such as "tcbs[1].sleep" to an address, and back. */
#include <stdlib.h>
#include <string.h>

#include "sim/program/symbols.h"
#include "sim/support/memory.h"
#include "sim/support/text.h"

#define MAX_NESTING 16

struct symbol_place place_part(const struct symbol_place *place, uint32_t index)
{
    const struct type *type = place->type;
    if (type->kind == TYPE_ARRAY) {
        uint32_t size = type->element->size;
        return (struct symbol_place){place->address + index * size, size, type->element};
    }
    const struct type_member *member = &type->members[index];
    return (struct symbol_place){place->address + member->offset, member->type->size, member->type};
}

static const char *step_to_element(const char *at, struct symbol_place *place)
{
    const struct type *array = place->type;
    char *end;
    unsigned long index = strtoul(at + 1, &end, 10);
    if (!array || array->kind != TYPE_ARRAY || end == at + 1 || *end != ']' ||
        index >= array->count) {
        return NULL;
    }
    *place = place_part(place, (uint32_t)index);
    return end + 1;
}

static const char *step_to_member(const char *at, struct symbol_place *place)
{
    size_t length = strcspn(at + 1, ".[");
    char *name = string_copy_n(at + 1, length);
    const struct type_member *member = *at == '.' ? type_member(place->type, name) : NULL;
    free(name);
    if (!member) {
        return NULL;
    }
    *place = place_part(place, (uint32_t)(member - place->type->members));
    return at + 1 + length;
}

bool symbols_place(struct symbols *symbols, const struct symbol *variable, const char *path,
                   const char *parts, struct symbol_place *place, struct error *error)
{
    *place =
        (struct symbol_place){variable->address, variable->size, symbols_type(symbols, variable)};
    for (const char *at = parts; *at;) {
        const char *next = *at == '[' ? step_to_element(at, place) : step_to_member(at, place);
        if (!next) {
            return error_set(error, "\"%.*s\" has no part \"%s\"", (int)(at - path), path, at);
        }
        at = next;
    }
    return true;
}

/* Appends the part of `type` that covers `*offset`, and moves into it. */
static const struct type *spell_part(const struct type *type, uint32_t *offset, struct text *text)
{
    if (type->kind == TYPE_ARRAY && type->element->size > 0) {
        text_printf(text, "[%u]", *offset / type->element->size);
        *offset %= type->element->size;
        return type->element;
    }
    for (uint32_t i = 0; type->kind == TYPE_STRUCT && i < type->count; i++) {
        const struct type_member *member = &type->members[i];
        if (*offset - member->offset < member->type->size) {
            text_printf(text, ".%s", member->name);
            *offset -= member->offset;
            return member->type;
        }
    }
    return NULL;
}

char *symbols_spell(struct symbols *symbols, uint32_t address, uint32_t size)
{
    const struct symbol *symbol = symbols_at(symbols, address);
    if (!symbol) {
        return string_format("0x%08X", address);
    }
    struct text text = {0};
    /* gcc calls a function's static variable "name.0". */
    text_append_n(&text, symbol->name, strcspn(symbol->name, "."));
    uint32_t offset = address - symbol->address;
    const struct type *type = symbol->is_function ? NULL : symbols_type(symbols, symbol);
    for (unsigned i = 0; i < MAX_NESTING && type && type->size > size; i++) {
        type = spell_part(type, &offset, &text);
    }
    if (offset > 0 && !type) {
        text_printf(&text, "+%u", offset);
    }
    return text_take(&text);
}

uint32_t symbols_innermost_array(struct symbols *symbols, const struct symbol *variable,
                                 uint32_t address)
{
    struct text unused = {0};
    uint32_t start = variable->address;
    uint32_t offset = address - variable->address;
    const struct type *type = symbols_type(symbols, variable);
    for (unsigned i = 0; i < MAX_NESTING && type; i++) {
        start = type->kind == TYPE_ARRAY ? address - offset : start;
        type = spell_part(type, &offset, &unused);
    }
    text_free(&unused);
    return start;
}
