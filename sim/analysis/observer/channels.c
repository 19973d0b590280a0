/* The traffic of FIFOs and mailboxes, as seen from the calls of their functions.
 *
 * Status codes differ from one author to the next, even within a course, so they are learnt: the
 * first put finds room, and a get from an empty FIFO fails. */
#include <stdio.h>

#include "sim/analysis/observer/internal.h"

#define MAX_CHANNEL_INDEX 64U

static uint32_t read_word(const struct observer *observer, uint32_t address)
{
    return (uint32_t)subject_read(&observer->observation.subject, address, sizeof(uint32_t));
}

static struct observed_channel *add_channel(struct observer *observer, struct observed_channel new)
{
    struct observation *observation = &observer->observation;
    struct watched_word *word = words_get(observer, new.address);
    if (observation->run.channel_count == MAX_CHANNELS) {
        observation_unchecked(observation,
                              "FIFOs and mailboxes beyond the first %u were not followed.",
                              MAX_CHANNELS);
        return NULL;
    }
    struct observed_channel *channel = &observation->channels[observation->run.channel_count++];
    *channel = new;
    *channel_tracker_of(observer, channel) = (struct channel_tracker){0};
    word->channel = channel;
    TELL(observer, KERNEL_CHANNEL_LEVEL, .time = observation->run.since, .channel = channel);
    return channel;
}

struct observed_channel *channels_declare(struct observer *observer, enum channel_kind kind,
                                          uint32_t address, const struct type *type)
{
    struct observed_channel *known = words_get(observer, address)->channel;
    return known ? known
                 : add_channel(observer, (struct observed_channel){kind, address, .type = type});
}

/* A numbered FIFO goes by an odd address after its put function's, which nothing else can have. */
static struct observed_channel *numbered_fifo(struct observer *observer, uint32_t put,
                                              uint32_t index)
{
    struct observed_channel new = {CHANNEL_FIFO, .address = put + 1 + 2 * index};
    if (index >= MAX_CHANNEL_INDEX) {
        return NULL;
    }
    struct observed_channel *known = words_get(observer, new.address)->channel;
    if (known) {
        return known;
    }
    snprintf(new.name, sizeof new.name, "FIFO_%u", index);
    return add_channel(observer, new);
}

static struct observed_channel *channel_of(struct observer *observer, const struct open_call *call)
{
    const struct kernel_function *function = call->function;
    const struct channel_form *form = &function->form;
    if (function->call.by_index) {
        return numbered_fifo(observer, form->put, call->args[0]);
    }
    return channels_declare(observer, function->call.is_mailbox ? CHANNEL_MAILBOX : CHANNEL_FIFO,
                            form->owner ? call->args[0] : form->put, form->owner);
}

/* The item that a put takes, or where a get is to store its item. */
static uint32_t item_argument(const struct open_call *call)
{
    return call->args[call->function->form.owner || call->function->call.by_index ? 1 : 0];
}

/* An item is in the FIFO from some moment inside its put to some moment inside its get. ticklab's
 * FIFOs have counters that give those moments; for the others, the returns have to do. */
static void learn_our_fifo(struct observer *observer, struct observed_channel *channel)
{
    struct channel_tracker *tracker = channel_tracker_of(observer, channel);
    const struct type_member *puts = type_member(channel->type, "puts");
    const struct type_member *gets = type_member(channel->type, "gets");
    tracker->is_ours = true;
    tracker->put_code = tracker->get_code = (struct status_code){true, true, .value = 0};
    if (channel->kind != CHANNEL_FIFO) {
        return;
    }
    channel->capacity = kernel_peek(&observer->observation.subject, channel->address,
                                    type_member(channel->type, "size"));
    if (!puts || !gets) {
        channel->capacity--; /* two pointers need a free slot between them */
        return;
    }
    tracker->has_counters = true;
    tracker->puts_address = channel->address + puts->offset;
    tracker->gets_address = channel->address + gets->offset;
    tracker->puts_word = read_word(observer, tracker->puts_address);
    tracker->gets_word = read_word(observer, tracker->gets_address);
    words_watch_writes(observer, tracker->puts_address)->counter_of = channel;
    words_watch_writes(observer, tracker->gets_address)->counter_of = channel;
}

/* In somebody else's FIFO, a put may already have taken the place of an item on its way out. */
static void note_fill(struct observer *observer, struct observed_channel *channel, uint64_t time)
{
    const struct channel_tracker *tracker = channel_tracker_of(observer, channel);
    uint64_t fill = channel_fill(channel);
    unsigned leaving = tracker->is_ours ? 0 : tracker->leaving;
    if (fill > channel->peak + leaving) {
        channel->peak = fill - leaving;
    }
    TELL(observer, KERNEL_CHANNEL_LEVEL, .time = time, .channel = channel);
}

static void empty(struct observer *observer, struct observed_channel *channel, bool is_in_doubt,
                  uint64_t time)
{
    channel->discarded += channel_fill(channel);
    TELL(observer, KERNEL_CHANNEL_RESET, .value = is_in_doubt, .time = time, .channel = channel);
}

void channels_counter_written(struct observer *observer, struct observed_channel *channel,
                              uint64_t time)
{
    struct channel_tracker *tracker = channel_tracker_of(observer, channel);
    uint32_t puts = read_word(observer, tracker->puts_address);
    uint32_t gets = read_word(observer, tracker->gets_address);
    if (channel->putting == 0 && channel->getting == 0) {
        empty(observer, channel, false, time);
    } else {
        channel->puts += puts == tracker->puts_word + 1;
        channel->gets += gets == tracker->gets_word + 1;
    }
    tracker->puts_word = puts;
    tracker->gets_word = gets;
    note_fill(observer, channel, time);
}

/* Drops whatever a register holds above the item, and extends the item's sign. */
static uint32_t as_item(uint32_t value, const struct channel_form *form)
{
    uint32_t sign = 1U << (form->item_size * 8 - 1);
    value &= sign | (sign - 1);
    return form->is_signed ? (value ^ sign) - sign : value;
}

void channels_call(struct observer *observer, struct open_call *call, uint64_t time)
{
    const struct kernel_function *function = call->function;
    struct observed_channel *channel = call->object = channel_of(observer, call);
    if (!channel) {
        return;
    }
    struct channel_tracker *tracker = channel_tracker_of(observer, channel);
    if (function->is_ours && !tracker->is_ours) {
        learn_our_fifo(observer, channel);
    }
    if (function->call.role == ROLE_INIT_CHANNEL) {
        call->snapshot = channel->puts;
    } else if (function->call.role == ROLE_GET) {
        channel->getting++;
        call->snapshot = channel_fill(channel);
        tracker->leaving += call->snapshot > 0;
        if (call->snapshot == 0 && tracker->when_empty == GET_POLLS && acting_thread(observer)) {
            waits_poll_channel(observer, channel, time);
        }
    } else {
        call->snapshot = 0; /* counts the semaphores that it signals, locks aside */
        channel->putting++;
        if (function->form.item_size > 0) {
            tracker->last_item = as_item(item_argument(call), &function->form);
            TELL(observer, KERNEL_PUT_BEGAN, .value = tracker->last_item, .time = time,
                 .channel = channel, .function = function, .token = call);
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

static bool put_succeeded(struct status_code *code, const struct open_call *call, uint32_t status)
{
    const struct observed_channel *channel = call->object;
    if (!code->known) {
        *code = (struct status_code){true, true, .value = status};
    }
    code->is_level |= code->value == 1 && status == 2 && channel_fill(channel) == 1;
    /* A kernel's put that has signalled its consumer has taken the item, whatever it returns. */
    bool has_signalled = call->is_kernel && channel->kind == CHANNEL_FIFO && call->snapshot > 0 &&
                         status != UINT32_MAX;
    return !call->function->form.has_status || has_signalled || means_success(code, status);
}

static void put_returned(struct observer *observer, const struct open_call *call,
                         const struct hw_event *event)
{
    const struct channel_form *form = &call->function->form;
    struct observed_channel *channel = call->object;
    struct channel_tracker *tracker = channel_tracker_of(observer, channel);
    channel->putting--;
    bool accepted = put_succeeded(&tracker->put_code, call, event->value);
    if (channel->kind == CHANNEL_MAILBOX) {
        /* A mailbox takes the item in any case, over the last one if that is still there. */
        bool was_full = channel->puts > channel->gets + channel->discarded + channel->getting;
        bool overwrote = form->has_status ? !accepted : !tracker->is_ours && was_full;
        channel->puts++;
        channel->lost += overwrote;
        channel->discarded += overwrote;
    } else {
        channel->puts += accepted && !tracker->has_counters;
        channel->lost += !accepted;
    }
    if (form->item_size > 0) {
        TELL(observer, KERNEL_PUT_ENDED, .value = accepted, .time = event->time, .channel = channel,
             .function = call->function, .token = call);
    }
}

static bool is_idle_and_empty(const struct observed_channel *channel)
{
    return channel_fill(channel) == 0 && channel->putting == 0;
}

static bool get_succeeded(struct channel_tracker *tracker, const struct open_call *call,
                          uint32_t status)
{
    bool was_stocked = call->snapshot > 0;
    if (!tracker->get_code.known && (was_stocked || is_idle_and_empty(call->object))) {
        tracker->get_code = (struct status_code){true, was_stocked, .value = status};
    }
    return means_success(tracker->get_code.known ? &tracker->get_code : &tracker->put_code, status);
}

/* A get without a status that finds the FIFO empty gives a stand-in, not an item. A put may slip in
 * between its test and its return, and then only the value tells. A kernel's get waits instead. */
static bool gave_stand_in(struct channel_tracker *tracker, const struct open_call *call,
                          uint32_t item)
{
    if (call->is_kernel) {
        return false;
    }
    if (is_idle_and_empty(call->object)) {
        tracker->stand_in = item;
        return true;
    }
    bool is_blank = item == tracker->stand_in || item == UINT32_MAX;
    return call->snapshot == 0 && is_blank && item != tracker->last_item;
}

static void get_returned(struct observer *observer, const struct open_call *call,
                         const struct hw_event *event)
{
    const struct channel_form *form = &call->function->form;
    struct observed_channel *channel = call->object;
    struct channel_tracker *tracker = channel_tracker_of(observer, channel);
    channel->getting--;
    tracker->leaving -= call->snapshot > 0;
    waits_end_channel_poll(observer, event->time);
    if (is_idle_and_empty(channel)) {
        tracker->when_empty = GET_DOES_NOT_POLL;
    }
    uint32_t item = event->value;
    if (form->item_size > 0) {
        uint64_t stored = form->gets_by_pointer ? subject_read(&observer->observation.subject,
                                                               item_argument(call), form->item_size)
                                                : item;
        item = as_item((uint32_t)stored, form);
    }
    if (form->has_status ? !get_succeeded(tracker, call, event->value)
                         : gave_stand_in(tracker, call, item)) {
        return;
    }
    channel->gets += !tracker->has_counters;
    if (form->item_size > 0) {
        TELL(observer, KERNEL_GOT, .value = item, .time = event->time,
             .thread = acting_thread(observer), .channel = channel, .function = call->function);
    }
}

void channels_return(struct observer *observer, const struct open_call *call,
                     const struct hw_event *event)
{
    struct observed_channel *channel = call->object;
    if (!channel) {
        return;
    }
    if (call->function->call.role == ROLE_INIT_CHANNEL) {
        empty(observer, channel, channel->puts != call->snapshot || channel->putting > 0,
              event->time);
    } else if (call->function->call.role == ROLE_PUT) {
        put_returned(observer, call, event);
    } else {
        get_returned(observer, call, event);
    }
    note_fill(observer, channel, event->time);
}
