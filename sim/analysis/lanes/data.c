/* The lanes of numbers: semaphores, the fill of FIFOs and mailboxes, and watched variables. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/lanes/internal.h"

/* Of an array or struct under `watch`, this many numbers get a lane. */
#define MAX_PARTS_OF_VARIABLE 16U

/* A mutex starts with its depth, so both kinds show the word at their address. */
static void record_sync(struct lanes *lanes, const struct observed_sync *sync, uint64_t time)
{
    trace_record(lanes->syncs[sync - lanes->observation->syncs], time,
                 (uint32_t)observation_semaphore_value(lanes->observation, sync->address));
}

static void on_sync_added(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct observed_sync *sync = event->sync;
    size_t index = (size_t)(sync - lanes->observation->syncs);
    lanes->sync_names[index] = lanes_intern(lanes, observation_sync_name(lanes->observation, sync));
    if (lanes->observation->reader) {
        return; /* see freertos.c */
    }
    lanes->syncs[index] =
        lanes_add(lanes, TRACE_SIGNED, observation_sync_name(lanes->observation, sync),
                  sync->kind == SYNC_MUTEX ? "mutex" : "semaphore");
    record_sync(lanes, sync,
                0); /* no call has touched it yet, so it has had this value all along */
}

static void on_channel_level(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct observed_channel *channel = event->channel;
    struct trace_lane **lane = &lanes->channels[channel - lanes->observation->channels];
    if (!*lane) {
        *lane =
            lanes_add(lanes, TRACE_UNSIGNED, observation_channel_name(lanes->observation, channel),
                      channel->kind == CHANNEL_FIFO ? "FIFO" : "mailbox");
    }
    trace_record(*lane, event->time, (uint32_t)channel_fill(channel));
}

/* A lane holds 32 bits, so a double is narrowed to a float. */
static void record_part(struct lanes *lanes, const struct watched_part *part, uint64_t time)
{
    const struct symbol_place *place = &part->place;
    union {
        float real;
        uint32_t bits;
    } value;
    if (place->type && place->type->kind == TYPE_FLOAT) {
        value.real = (float)subject_read_real(&lanes->observation->subject, place);
    } else {
        value.bits = (uint32_t)subject_read_integer(&lanes->observation->subject, place);
    }
    trace_record(part->lane, time, value.bits);
}

static void on_written(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    if (event->sync) {
        record_sync(lanes, event->sync, event->time);
    }
    for (size_t i = 0; i < lanes->parts.count; i++) {
        const struct watched_part *part = &lanes->parts.items[i];
        if (part->place.address < event->address + 4 &&
            event->address < part->place.address + part->place.size) {
            record_part(lanes, part, event->time);
        }
    }
}

/* Takes `name`. */
static void add_part(struct lanes *lanes, struct symbol_place place, char *name, const char *detail)
{
    for (size_t i = 0; i < lanes->parts.count; i++) {
        const struct symbol_place *known = &lanes->parts.items[i].place;
        if (known->address == place.address && known->type == place.type) {
            free(name);
            return;
        }
    }
    enum type_kind type = place.type ? place.type->kind : TYPE_UNSIGNED;
    enum trace_kind kind = type == TYPE_SIGNED ? TRACE_SIGNED : TRACE_UNSIGNED;
    struct watched_part part = {
        place, lanes_add(lanes, type == TYPE_FLOAT ? TRACE_REAL : kind, name, detail)};
    for (uint32_t at = place.address & ~3U; at < place.address + place.size; at += 4) {
        observer_watch_word(lanes->observer, at);
    }
    *ARRAY_PUSH(&lanes->parts) = part;
    record_part(lanes, &part, 0);
}

/* A 64-bit integer takes two lanes. `file` is "", or "uart.c:" for a variable named with it. */
static void add_number(struct lanes *lanes, struct symbol_place place, const char *file,
                       const char *detail)
{
    char *name = subject_name(&lanes->observation->subject, place.address, place.size);
    enum type_kind kind = place.type ? place.type->kind : TYPE_UNSIGNED;
    if (place.size == sizeof(uint64_t) && (kind == TYPE_SIGNED || kind == TYPE_UNSIGNED)) {
        add_part(lanes, (struct symbol_place){place.address, 4, NULL},
                 string_format("%s%s", file, name), "bits 0 to 31");
        add_part(lanes, (struct symbol_place){place.address + 4, 4, place.type},
                 string_format("%s%s.high", file, name), "bits 32 to 63");
    } else {
        add_part(lanes, place, string_format("%s%s", file, name),
                 !detail && kind == TYPE_POINTER ? "address" : detail);
    }
    free(name);
}

struct place_list {
    struct symbol_place *items;
    size_t count, capacity;
};

/* Stops at one more than gets a lane. A struct's pointers would crowd out its numbers. */
static void list_numbers(struct symbol_place place, bool with_pointers, struct place_list *numbers)
{
    const struct type *type = place.type;
    if (type && (type->kind == TYPE_ARRAY || type->kind == TYPE_STRUCT)) {
        for (uint32_t i = 0; i < type->count && numbers->count <= MAX_PARTS_OF_VARIABLE; i++) {
            list_numbers(place_part(&place, i), with_pointers && type->kind == TYPE_ARRAY, numbers);
        }
    } else if (place.size <= sizeof(uint64_t) &&
               (with_pointers || !type || type->kind != TYPE_POINTER)) {
        *ARRAY_PUSH(numbers) = place;
    }
}

static void add_variable(struct lanes *lanes, const struct observed_variable *variable)
{
    const char *colon = strchr(variable->name, ':');
    char *file = string_copy_n(variable->name, colon ? (size_t)(colon + 1 - variable->name) : 0);
    struct place_list numbers = {0};
    list_numbers(variable->place, true, &numbers);
    for (size_t i = 0; i < numbers.count && i < MAX_PARTS_OF_VARIABLE; i++) {
        bool hides_more = i + 1 == MAX_PARTS_OF_VARIABLE && i + 1 < numbers.count;
        add_number(lanes, numbers.items[i], file, hides_more ? "watch the rest by name" : NULL);
    }
    free(numbers.items);
    free(file);
}

void lanes_follow_data(struct lanes *lanes, struct observation *observation)
{
    for (size_t i = 0; i < observation->variables.count; i++) {
        add_variable(lanes, &observation->variables.items[i]);
    }
    observation_listen(observation, KERNEL_SYNC_ADDED, on_sync_added, lanes);
    observation_listen(observation, KERNEL_CHANNEL_LEVEL, on_channel_level, lanes);
    observation_listen(observation, KERNEL_WRITTEN, on_written, lanes);
}
