/* The traffic of FIFOs and mailboxes, as seen from the calls of their functions.
 *
 * Status codes differ from one author to the next, so they are learnt: the first put finds room,
 * and a get from an empty FIFO fails. */
#include <string.h>

#include "sim/analysis/observer/internal.h"

static uint32_t read_word(const struct observer *observer, uint32_t address)
{
    return (uint32_t)subject_read(&observer->subject, address, sizeof(uint32_t));
}

struct observed_channel *channels_declare(struct observer *observer, enum channel_kind kind,
                                          uint32_t address, const struct type *type)
{
    struct watched_word *word = words_get(observer, address);
    if (word->channel) {
        return word->channel;
    }
    if (observer->run.channel_count == MAX_CHANNELS) {
        observer_unchecked(observer, "FIFOs and mailboxes beyond the first %u were not followed.",
                           MAX_CHANNELS);
        return NULL;
    }
    struct observed_channel *channel = &observer->channels[observer->run.channel_count++];
    *channel = (struct observed_channel){.kind = kind, .address = address, .type = type};
    word->channel = channel;
    if (observer->run.trace) {
        lanes_channel(observer, channel, observer->run.since);
    }
    return channel;
}

/* An item is in the FIFO from some moment inside its put to some moment inside its get. Our own
 * FIFOs have counters that give those moments; for the others, the returns have to do. */
static void learn_our_fifo(struct observer *observer, struct observed_channel *channel)
{
    const struct type_member *puts = type_member(channel->type, "puts");
    const struct type_member *gets = type_member(channel->type, "gets");
    channel->put_code = channel->get_code = (struct status_code){true, true, .value = 0};
    if (channel->kind != CHANNEL_FIFO) {
        return;
    }
    channel->capacity = kernel_layout_peek(&observer->subject, channel->address,
                                           type_member(channel->type, "size"));
    if (!puts || !gets) {
        channel->capacity--; /* two pointers need a free slot between them */
        return;
    }
    channel->has_counters = true;
    channel->puts_address = channel->address + puts->offset;
    channel->gets_address = channel->address + gets->offset;
    channel->puts_word = read_word(observer, channel->puts_address);
    channel->gets_word = read_word(observer, channel->gets_address);
    words_watch_writes(observer, channel->puts_address)->counter_of = channel;
    words_watch_writes(observer, channel->gets_address)->counter_of = channel;
}

uint64_t channel_fill(const struct observed_channel *channel)
{
    uint64_t gone = channel->gets + channel->discarded;
    uint64_t fill = channel->puts > gone ? channel->puts - gone : 0;
    uint64_t limit = channel->kind == CHANNEL_MAILBOX ? 1 : channel->capacity;
    return limit > 0 && fill > limit ? limit : fill;
}

/* In somebody else's FIFO, a put may already have taken the place of an item on its way out. */
static void note_fill(struct observer *observer, struct observed_channel *channel, uint64_t time)
{
    uint64_t fill = channel_fill(channel);
    unsigned leaving = channel->is_ours ? 0 : channel->leaving;
    if (fill > channel->peak + leaving) {
        channel->peak = fill - leaving;
    }
    if (observer->run.trace) {
        lanes_channel(observer, channel, time);
    }
}

static void empty(struct observer *observer, struct observed_channel *channel, bool is_in_doubt)
{
    channel->discarded += channel_fill(channel);
    notify(observer,
           (struct notice){NOTICE_CHANNEL_RESET, .channel = channel, .value = is_in_doubt});
}

void channels_counter_written(struct observer *observer, struct observed_channel *channel,
                              uint64_t time)
{
    uint32_t puts = read_word(observer, channel->puts_address);
    uint32_t gets = read_word(observer, channel->gets_address);
    if (channel->putting == 0 && channel->getting == 0) {
        empty(observer, channel, false);
    } else {
        channel->puts += puts == channel->puts_word + 1;
        channel->gets += gets == channel->gets_word + 1;
    }
    channel->puts_word = puts;
    channel->gets_word = gets;
    note_fill(observer, channel, time);
}

/* Drops whatever a register holds above the item, and extends the item's sign. */
static uint32_t as_item(uint32_t value, const struct channel_form *form)
{
    uint32_t sign = 1U << (form->item_size * 8 - 1);
    value &= sign | (sign - 1);
    return form->is_signed ? (value ^ sign) - sign : value;
}

static bool has_checkable_items(const struct channel_form *form)
{
    return form->kind == CHANNEL_FIFO && form->item_size > 0;
}

void channels_call(struct observer *observer, const struct observer_probe *probe,
                   struct observed_call *call, const struct hw_event *event)
{
    const struct channel_form *form = &probe->form;
    uint32_t argument = event->args[form->owner ? 1 : 0];
    struct observed_channel *channel = channels_declare(
        observer, form->kind, form->owner ? event->args[0] : form->key, form->owner);
    call->object = channel;
    if (!channel) {
        return;
    }
    if (form->is_ours && !channel->is_ours) {
        channel->is_ours = true;
        learn_our_fifo(observer, channel);
    }
    if (probe->role == ROLE_INIT_CHANNEL) {
        call->snapshot = channel->puts;
    } else if (probe->role == ROLE_GET) {
        channel->getting++;
        call->address = argument;
        call->snapshot = channel_fill(channel);
        channel->leaving += call->snapshot > 0;
        if (call->snapshot == 0 && channel->when_empty == GET_POLLS && observer->run.depth == 0) {
            waits_poll_channel(observer, channel, event->time);
        }
    } else {
        call->snapshot = 0; /* counts the semaphores that it signals, locks aside */
        channel->putting++;
        channel->is_kernel = form->is_kernel;
        channel->reports_loss = form->has_status;
        if (has_checkable_items(form)) {
            channel->has_signed_items = form->is_signed;
            channel->last_item = as_item(argument, form);
            notify(observer, (struct notice){NOTICE_PUT_BEGAN, event, .channel = channel,
                                             .call = call, .value = channel->last_item});
        }
    }
}

static bool is_small(uint32_t status)
{
    return (int32_t)status >= INT8_MIN && (int32_t)status <= UINT8_MAX;
}

/* A function that forgets to return anything on success leaves whatever was in the register. */
static bool means_success(const struct status_code *code, uint32_t status)
{
    if (code->is_level) {
        return (int32_t)status > 0;
    }
    if (code->means_success && (!is_small(code->value) || !is_small(status))) {
        return status != UINT32_MAX;
    }
    return (status == code->value) == code->means_success;
}

static void put_returned(struct observer *observer, const struct channel_form *form,
                         const struct observed_call *call, const struct hw_event *event)
{
    struct observed_channel *channel = call->object;
    channel->putting--;
    if (!channel->put_code.known) {
        channel->put_code = (struct status_code){true, true, .value = event->value};
    }
    channel->put_code.is_level |=
        channel->put_code.value == 1 && event->value == 2 && channel_fill(channel) == 1;
    /* A kernel's put that has signalled its consumer has taken the item, whatever it returns. */
    bool has_signalled = form->is_kernel && form->kind == CHANNEL_FIFO && call->snapshot > 0 &&
                         event->value != UINT32_MAX;
    bool accepted =
        !form->has_status || has_signalled || means_success(&channel->put_code, event->value);
    if (channel->kind == CHANNEL_MAILBOX) {
        /* A mailbox takes the item in any case, over the last one if that is still there. */
        bool overwrote = form->has_status ? !accepted
                                          : !form->is_ours &&
                                                channel->puts > channel->gets + channel->discarded +
                                                                    channel->getting;
        channel->puts++;
        channel->lost += overwrote;
        channel->discarded += overwrote;
        return;
    }
    channel->puts += accepted && !channel->has_counters;
    channel->lost += !accepted;
    if (has_checkable_items(form)) {
        notify(observer, (struct notice){NOTICE_PUT_ENDED, event, .channel = channel, .call = call,
                                         .value = accepted});
    }
}

static bool get_succeeded(struct observed_channel *channel, const struct observed_call *call,
                          uint32_t status)
{
    bool was_stocked = call->snapshot > 0;
    bool stayed_empty = channel_fill(channel) == 0 && channel->putting == 0;
    if (!channel->get_code.known && (was_stocked || stayed_empty)) {
        channel->get_code = (struct status_code){true, was_stocked, .value = status};
    }
    return means_success(channel->get_code.known ? &channel->get_code : &channel->put_code, status);
}

/* A get without a status that finds the FIFO empty gives a stand-in, not an item. A put may slip in
 * between its test and its return, and then only the value tells. */
static bool gave_stand_in(struct observed_channel *channel, const struct channel_form *form,
                          const struct observed_call *call, uint32_t item)
{
    if (form->is_kernel) {
        return false;
    }
    if (channel_fill(channel) == 0 && channel->putting == 0) {
        channel->stand_in = item;
        return true;
    }
    bool is_blank = item == channel->stand_in || item == UINT32_MAX;
    return call->snapshot == 0 && is_blank && item != channel->last_item;
}

static void get_returned(struct observer *observer, const struct channel_form *form,
                         const struct observed_call *call, const struct hw_event *event)
{
    struct observed_channel *channel = call->object;
    channel->getting--;
    channel->leaving -= call->snapshot > 0;
    waits_end_channel_poll(observer, event->time);
    if (channel_fill(channel) == 0 && channel->putting == 0) {
        channel->when_empty = GET_DOES_NOT_POLL;
    }
    uint32_t item = event->value;
    if (has_checkable_items(form)) {
        uint64_t stored = form->gets_by_pointer
                              ? subject_read(&observer->subject, call->address, form->item_size)
                              : item;
        item = as_item((uint32_t)stored, form);
    }
    if (form->has_status ? !get_succeeded(channel, call, event->value)
                         : gave_stand_in(channel, form, call, item)) {
        return;
    }
    channel->gets += !channel->has_counters;
    if (has_checkable_items(form)) {
        notify(observer, (struct notice){NOTICE_GOT, event, .channel = channel, .value = item});
    }
}

void channels_return(struct observer *observer, const struct observer_probe *probe,
                     const struct observed_call *call, const struct hw_event *event)
{
    struct observed_channel *channel = call->object;
    if (!channel) {
        return;
    }
    if (probe->role == ROLE_INIT_CHANNEL) {
        empty(observer, channel, channel->puts != call->snapshot || channel->putting > 0);
    } else if (probe->role == ROLE_PUT) {
        put_returned(observer, &probe->form, call, event);
    } else {
        get_returned(observer, &probe->form, call, event);
    }
    note_fill(observer, channel, event->time);
}

char *observer_channel_name(const struct observer *observer, const struct observed_channel *channel)
{
    char *name =
        subject_name(&observer->subject, channel->address, channel->type ? channel->type->size : 0);
    char *last_word = channel->type ? NULL : strrchr(name, '_');
    if (last_word) {
        *last_word = '\0';
    }
    return name;
}
