/* Queues, which also serve as semaphores and mutexes; event groups; stream buffers; and timers. */
#include <string.h>

#include "sim/analysis/freertos/internal.h"

#define EVENTS_LIST 4U /* an event group is its bits, and then the list of those who wait */

struct freertos_object *freertos_object_at(struct freertos *reader, uint32_t address)
{
    for (unsigned i = 0; i < reader->object_count; i++) {
        struct freertos_object *object = &reader->objects[i];
        if (object->address == address && !object->is_deleted) {
            return object;
        }
    }
    return NULL;
}

static uint32_t value_address(const struct freertos *reader, const struct freertos_object *object)
{
    return object->address + (object->kind < OBJECT_EVENTS ? reader->layout.count : 0);
}

/* What is deleted and created again in the same place keeps its record, so that a program that
 * does so for ever needs no more memory. */
struct freertos_object *freertos_add_object(struct freertos *reader, uint32_t address,
                                            enum freertos_object_kind kind)
{
    struct freertos_object *object = NULL;
    for (unsigned i = 0; i < reader->object_count; i++) {
        if (reader->objects[i].address == address) {
            reader->objects[i].is_deleted = true;
            object = reader->objects[i].kind == kind ? &reader->objects[i] : object;
        }
    }
    if (!object && reader->object_count == FREERTOS_MAX_OBJECTS) {
        observation_unchecked(reader->observation,
                              "Queues and their like beyond the first %u were not followed.",
                              FREERTOS_MAX_OBJECTS);
        return NULL;
    }
    if (!object) {
        object = &reader->objects[reader->object_count++];
        *object =
            (struct freertos_object){kind, address, .creator = reader->observation->run.thread};
    }
    object->is_deleted = false;
    object->count = freertos_word(reader, value_address(reader, object));
    object->length = freertos_word(reader, address + reader->layout.length);
    if (object->sync) {
        object->sync->holder = NULL;
        object->sync->holds = 0;
        object->sync->count = object->count;
    }
    if (object->channel) {
        object->channel->discarded += channel_fill(object->channel);
        object->channel->capacity = object->length;
    }
    if (kind != OBJECT_STREAM) {
        freertos_watch(
            reader, value_address(reader, object),
            (struct freertos_watch){WATCH_COUNT, (unsigned)(object - reader->objects) & 0xFFFU});
    }
    return object;
}

/* An empty list's end points to itself, and any other's to an item that is in that list. */
static bool is_list(const struct freertos *reader, uint32_t list)
{
    const struct freertos_layout *layout = &reader->layout;
    uint32_t first = freertos_word(reader, list + layout->list_end + layout->item_next);
    return first == list + layout->list_end ||
           (freertos_in_ram(first) && freertos_word(reader, first + layout->item_list) == list);
}

/* Null if there is no queue there. A mutex has a null where a queue has its storage. */
struct freertos_object *freertos_add_queue(struct freertos *reader, uint32_t address)
{
    const struct freertos_layout *layout = &reader->layout;
    uint32_t length = freertos_word(reader, address + layout->length);
    if (!freertos_in_ram(address) || !is_list(reader, address + layout->senders) ||
        !is_list(reader, address + layout->receivers) || length == 0 ||
        freertos_word(reader, address + layout->count) > length) {
        return NULL;
    }
    if (freertos_word(reader, address + layout->item_bytes) > 0) {
        return freertos_add_object(reader, address, OBJECT_QUEUE);
    }
    return freertos_add_object(reader, address,
                               freertos_word(reader, address) ? OBJECT_SEMAPHORE : OBJECT_MUTEX);
}

/* An object whose creation was inlined is first met here, when a task blocks on it. */
struct freertos_object *freertos_owner_of_list(struct freertos *reader, uint32_t list)
{
    const struct freertos_layout *layout = &reader->layout;
    for (unsigned i = 0; i < reader->object_count; i++) {
        struct freertos_object *object = &reader->objects[i];
        uint32_t offset = list - object->address;
        bool has_it = object->kind == OBJECT_EVENTS
                          ? offset == EVENTS_LIST
                          : offset == layout->senders || offset == layout->receivers;
        if (has_it && !object->is_deleted && object->kind != OBJECT_STREAM) {
            return object;
        }
    }
    struct freertos_object *queue = freertos_add_queue(reader, list - layout->receivers);
    queue = queue ? queue : freertos_add_queue(reader, list - layout->senders);
    return queue ? queue : freertos_add_object(reader, list - EVENTS_LIST, OBJECT_EVENTS);
}

static void add_channel(struct freertos *reader, struct freertos_object *queue)
{
    struct observation *observation = reader->observation;
    if (observation->run.channel_count == MAX_CHANNELS) {
        observation_unchecked(observation, "Queues beyond the first %u were not counted.",
                              MAX_CHANNELS);
        return;
    }
    queue->channel = &observation->channels[observation->run.channel_count++];
    *queue->channel =
        (struct observed_channel){CHANNEL_FIFO, queue->address, .capacity = queue->length,
                                  .puts = queue->count, .peak = queue->count};
    memcpy(queue->channel->name, queue->sync->name, NAME_BYTES);
    FREERTOS_APPLY(reader, KERNEL_CHANNEL_LEVEL, .channel = queue->channel);
}

/* A mutex that is first met when a task blocks on it is held already. Its holder is in its
 * second or third word, by the version. */
static void find_holder(const struct freertos *reader, const struct freertos_object *object)
{
    for (uint32_t at = 4; object->kind == OBJECT_MUTEX && object->count == 0 && at <= 8; at += 4) {
        struct observed_thread *holder =
            freertos_thread_at(reader, freertos_word(reader, object->address + at));
        if (holder) {
            object->sync->holder = holder;
            object->sync->holds = 1;
        }
    }
}

struct observed_sync *freertos_sync_of(struct freertos *reader, struct freertos_object *object)
{
    static const enum sync_kind kinds[] = {[OBJECT_QUEUE] = SYNC_QUEUE,
                                           [OBJECT_SEMAPHORE] = SYNC_SEMAPHORE,
                                           [OBJECT_MUTEX] = SYNC_MUTEX,
                                           [OBJECT_EVENTS] = SYNC_EVENTS,
                                           [OBJECT_STREAM] = SYNC_STREAM};
    if (!object->sync) {
        char name[NAME_BYTES];
        freertos_name_object(reader, object, name);
        object->sync = observation_add_sync(reader->observation, kinds[object->kind],
                                            value_address(reader, object), sizeof(uint32_t));
        object->sync->first_user = object->creator;
        object->sync->value_offset = object->sync->address - object->address;
        object->sync->handle = freertos_find_handle(reader, object->address);
        object->sync->count = object->count;
        find_holder(reader, object);
        object->sync->is_lock |=
            object->kind == OBJECT_SEMAPHORE && object->length == 1 && object->count == 1;
        memcpy(object->sync->name, name, sizeof name);
        FREERTOS_APPLY(reader, KERNEL_SYNC_ADDED, .sync = object->sync,
                       .value = object->kind == OBJECT_MUTEX ? 0 : object->count);
        if (object->kind == OBJECT_QUEUE) {
            add_channel(reader, object);
        }
    }
    return object->sync;
}

/* A binary semaphore starts empty, so one that is to be a lock is given once before its first use.
 * That is its first value, and no signal. */
static bool only_opens(const struct freertos_object *object, const struct observed_thread *giver)
{
    return object->kind == OBJECT_SEMAPHORE && object->length == 1 && giver == object->creator &&
           object->sync->waits == 0 && object->sync->signals == 0;
}

static void note_gift(struct freertos *reader, struct freertos_object *object, uint32_t pc)
{
    struct observed_thread *giver = freertos_actor(reader);
    struct observed_sync *sync = object->sync;
    if (only_opens(object, giver)) {
        sync->is_lock = true;
        return;
    }
    if (giver && giver->wait.sync == sync) {
        freertos_end_wait(reader, giver, true);
    }
    FREERTOS_APPLY(reader, KERNEL_RELEASED, .thread = giver, .sync = sync, .pc = pc);
    sync->holder = NULL; /* even if it was a handler that gave the mutex */
}

static void note_take(struct freertos *reader, struct freertos_object *object)
{
    struct observed_thread *taker = freertos_actor(reader);
    if (taker) {
        freertos_begin_wait(reader, taker, object->sync);
        freertos_end_wait(reader, taker, true);
    }
    object->sync->taken_by_handler |= !taker;
}

/* xQueueOverwrite on a full queue writes the same count again. */
static void count_items(struct observed_channel *channel, uint32_t before, uint32_t after,
                        bool is_reset)
{
    if (is_reset) {
        channel->discarded += before;
    } else if (after < before) {
        channel->gets++;
    } else {
        channel->puts++;
        channel->discarded += after == before;
        channel->peak = after > channel->peak ? after : channel->peak;
    }
}

void freertos_count_written(struct freertos *reader, struct freertos_object *object, uint32_t pc)
{
    enum freertos_call call = freertos_call_of(freertos_running_calls(reader)->outer);
    bool is_queue = object->kind < OBJECT_EVENTS;
    object->is_deleted |=
        is_queue &&
        freertos_word(reader, object->address + reader->layout.length) != object->length;
    if (object->is_deleted) {
        return;
    }
    uint32_t before = object->count;
    uint32_t after = freertos_word(reader, value_address(reader, object));
    struct observed_sync *sync = freertos_sync_of(reader, object);
    sync->count = object->count = after;
    bool is_reset = call == FREERTOS_RESET_QUEUE || (after == 0 && before != 1);
    if (is_queue && !is_reset && after < before) {
        note_take(reader, object);
    } else if (is_queue && !is_reset) {
        note_gift(reader, object, pc);
    }
    if (object->channel) {
        count_items(object->channel, before, after, is_reset);
        FREERTOS_APPLY(reader, KERNEL_CHANNEL_LEVEL, .channel = object->channel);
    }
    FREERTOS_APPLY(reader, KERNEL_LEVEL, .sync = sync,
                   .value = object->kind == OBJECT_MUTEX ? after == 0 : after);
}

/* A timer is a name, a list item, its period, and after a word or two its callback. The timer task
 * reads that word only to make the call. */
void freertos_add_timer(struct freertos *reader, uint32_t address, uint32_t name, uint32_t callback)
{
    enum { LAST_CALLBACK_OFFSET = 48 };
    struct freertos_facts *facts = &reader->facts;
    uint32_t word = address + LAST_CALLBACK_OFFSET;
    for (uint32_t at = word; at > address; at -= 4) {
        word = freertos_word(reader, at) == callback ? at : word;
    }
    struct freertos_timer made = {address, .callback = freertos_function_at(reader, callback)};
    freertos_read_name(reader, name, NAME_BYTES, made.name);
    unsigned index = 0;
    while (index < facts->timer_count && (facts->timers[index].address != address ||
                                          strcmp(facts->timers[index].name, made.name) != 0)) {
        index++;
    }
    if (index == FREERTOS_MAX_TIMERS) {
        observation_unchecked(reader->observation, "Timers beyond the first %u were not followed.",
                              FREERTOS_MAX_TIMERS);
        return;
    }
    if (index == facts->timer_count) {
        facts->timers[facts->timer_count++] = made;
    }
    facts->timers[index].callback = made.callback;
    freertos_watch(reader, word, (struct freertos_watch){WATCH_CALLBACK, index & 0xFFFU});
}
