/* Which functions serve a FIFO or a mailbox: any named like RxFifo_Put or OS_MailBox_Send. Their
 * parameters say how they are called. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/observer/internal.h"

static const struct ending {
    const char *text;
    const char *put; /* what the put function has in place of the last word */
    enum channel_kind kind;
    enum call_role role;
} endings[] = {
    {"fifo_put", "Put", CHANNEL_FIFO, ROLE_PUT},
    {"fifo_get", "Put", CHANNEL_FIFO, ROLE_GET},
    {"fifo_init", "Put", CHANNEL_FIFO, ROLE_INIT_CHANNEL},
    {"fifo_flush", "Put", CHANNEL_FIFO, ROLE_INIT_CHANNEL},
    {"fifo_clear", "Put", CHANNEL_FIFO, ROLE_INIT_CHANNEL},
    {"fifo_reset", "Put", CHANNEL_FIFO, ROLE_INIT_CHANNEL},
    {"mailbox_send", "Send", CHANNEL_MAILBOX, ROLE_PUT},
    {"mailbox_receive", "Send", CHANNEL_MAILBOX, ROLE_GET},
    {"mailbox_recv", "Send", CHANNEL_MAILBOX, ROLE_GET},
};

static const struct ending *ending_of(const char *name)
{
    size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        size_t tail = strlen(endings[i].text);
        if (length >= tail && strcasecmp(name + length - tail, endings[i].text) == 0) {
            return &endings[i];
        }
    }
    return NULL;
}

static const struct symbol *put_function(const struct subject *subject, const char *name,
                                         const struct ending *ending)
{
    char *wanted = string_format("%.*s_%s", (int)(strrchr(name, '_') - name), name, ending->put);
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    const struct symbol *found = symbols_find(subject->symbols, wanted);
    for (size_t i = 0; i < count && !found; i++) {
        found = strcasecmp(all[i].name, wanted) == 0 ? &all[i] : NULL;
    }
    free(wanted);
    return found;
}

static uint32_t number_size(const struct type *type)
{
    bool is_number = type && (type->kind == TYPE_SIGNED || type->kind == TYPE_UNSIGNED);
    return is_number && type->size <= sizeof(uint32_t) ? type->size : 0;
}

/* The forms are put([channel,] item), item = get([channel]) and status = get([channel,] &item). */
static bool read_form(const struct type *put, const struct type *own, struct observer_probe *probe)
{
    struct channel_form *form = &probe->form;
    if (put->count == 2 && put->members[0].type->kind == TYPE_POINTER) {
        form->owner = put->members[0].type->element;
    }
    uint32_t first = form->owner ? 1 : 0;
    if (put->count != first + 1 || own->count < first) {
        return false;
    }
    form->item_size = number_size(put->members[first].type);
    form->is_signed = form->item_size > 0 && put->members[first].type->kind == TYPE_SIGNED;
    if (probe->role == ROLE_PUT) {
        form->has_status = number_size(own->element) > 0;
    } else if (probe->role == ROLE_GET) {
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

bool channels_recognise(struct observer *observer, const struct symbol *function,
                        struct observer_probe *probe)
{
    const struct subject *subject = &observer->subject;
    const struct ending *ending = ending_of(function->name);
    const struct symbol *put = ending ? put_function(subject, function->name, ending) : NULL;
    const struct type *put_type = put ? symbols_type(subject->symbols, put) : NULL;
    const struct type *own_type = put ? symbols_type(subject->symbols, function) : NULL;
    if (!put_type || !own_type) {
        return false;
    }
    struct observer_probe found = *probe;
    found.role = ending->role;
    found.form = (struct channel_form){
        .kind = ending->kind, .key = put->address, .is_kernel = probe->is_kernel};
    found.form.is_ours = probe->is_kernel && subject_is_library(subject, put->address);
    /* Our calls for the course's one FIFO and mailbox only pass their item on. */
    if (!read_form(put_type, own_type, &found) || (found.form.is_ours && !found.form.owner)) {
        return false;
    }
    *probe = found;
    return true;
}
