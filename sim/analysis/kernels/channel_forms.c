/* How the functions of a FIFO or mailbox are called, as their parameters show. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/kernels/kernel.h"

/* The ends of names that suggest a role. `put` is the last word of the put function's name. */
static const struct kernel_call endings[] = {
    {"fifo_put", .role = ROLE_PUT, .put = "Put"},
    {"fifo_get", .role = ROLE_GET, .put = "Put"},
    {"fifo_init", .role = ROLE_INIT_CHANNEL, .put = "Put"},
    {"fifo_flush", .role = ROLE_INIT_CHANNEL, .put = "Put"},
    {"fifo_clear", .role = ROLE_INIT_CHANNEL, .put = "Put"},
    {"fifo_reset", .role = ROLE_INIT_CHANNEL, .put = "Put"},
    {"mailbox_send", .role = ROLE_PUT, .put = "Send", .is_mailbox = true},
    {"mailbox_receive", .role = ROLE_GET, .put = "Send", .is_mailbox = true},
    {"mailbox_recv", .role = ROLE_GET, .put = "Send", .is_mailbox = true},
};

static const struct symbol *find_in_any_case(const struct subject *subject, const char *name)
{
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    const struct symbol *found = symbols_find(subject->symbols, name);
    for (size_t i = 0; i < count && !found; i++) {
        found = strcasecmp(all[i].name, name) == 0 ? &all[i] : NULL;
    }
    return found;
}

static uint32_t number_size(const struct type *type)
{
    bool is_number = type && (type->kind == TYPE_SIGNED || type->kind == TYPE_UNSIGNED);
    return is_number && type->size <= sizeof(uint32_t) ? type->size : 0;
}

/* The forms are put([channel,] item), item = get([channel]) and status = get([channel,] &item). */
static bool read_form(const struct type *put, const struct type *own,
                      struct kernel_function *function)
{
    struct channel_form *form = &function->form;
    if (put->count == 2 && put->members[0].type->kind == TYPE_POINTER) {
        form->owner = put->members[0].type->element;
    }
    uint32_t first = form->owner || function->call.by_index ? 1 : 0;
    if (put->count != first + 1 || own->count < first) {
        return false;
    }
    form->item_size = number_size(put->members[first].type);
    form->is_signed = form->item_size > 0 && put->members[first].type->kind == TYPE_SIGNED;
    if (function->call.role == ROLE_PUT) {
        form->has_status = number_size(own->element) > 0;
    } else if (function->call.role == ROLE_GET) {
        const struct type *last = own->count > first ? own->members[first].type : NULL;
        if (own->count > first + 1 || (last && last->kind != TYPE_POINTER)) {
            return false;
        }
        form->gets_by_pointer = last != NULL;
        form->has_status = last && number_size(own->element) > 0;
        if (number_size(last ? last->element : own->element) != form->item_size) {
            form->item_size = 0;
        }
    }
    return true;
}

bool channel_form_read(const struct subject *subject, struct kernel_function *function)
{
    const struct symbol *put = find_in_any_case(subject, function->call.put);
    const struct type *put_type = symbols_type(subject->symbols, put);
    const struct type *own_type = symbols_type(subject->symbols, function->symbol);
    if (!put_type || !own_type || !put->is_function) {
        return false;
    }
    function->form = (struct channel_form){.put = put->address};
    return read_form(put_type, own_type, function);
}

bool channel_form_guess(const struct subject *subject, struct kernel_function *function)
{
    const char *name = function->symbol->name;
    size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        size_t tail = strlen(endings[i].name);
        if (length < tail || strcasecmp(name + length - tail, endings[i].name) != 0) {
            continue;
        }
        char *put =
            string_format("%.*s_%s", (int)(strrchr(name, '_') - name), name, endings[i].put);
        const struct symbol *symbol = find_in_any_case(subject, put);
        free(put);
        function->call = endings[i];
        function->call.name = name;
        function->call.put = symbol ? symbol->name : NULL;
        function->is_guessed = true;
        return symbol && channel_form_read(subject, function);
    }
    return false;
}
