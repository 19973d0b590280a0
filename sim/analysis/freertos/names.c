/* An object lies on the heap, and has no name of its own. It goes by its entry in the queue
 * registry, or by the global that holds its handle, or else by the task that created it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/freertos/internal.h"

#define MAX_HANDLE_TABLE_BYTES 256U /* a larger variable is more likely a heap or a stack */

void freertos_read_name(const struct freertos *reader, uint32_t address, size_t room,
                        char name[NAME_BYTES])
{
    char *text = address ? subject_read_string(&reader->observation->subject, address) : NULL;
    snprintf(name, NAME_BYTES, "%.*s", (int)room, text ? text : "");
    free(text);
}

static bool read_registered_name(const struct freertos *reader, uint32_t address,
                                 char name[NAME_BYTES])
{
    const struct symbol *registry = reader->layout.registry;
    *name = '\0';
    for (uint32_t at = 0; registry && at < registry->size && at < FREERTOS_RAM_BYTES && !*name;
         at += 8) {
        if (freertos_word(reader, registry->address + at + 4) == address) {
            freertos_read_name(reader, freertos_word(reader, registry->address + at), NAME_BYTES,
                               name);
        }
    }
    return *name != '\0';
}

static bool is_on_a_stack(const struct observation *observation, uint32_t address)
{
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        uint32_t top = i == 0 ? observation->subject.initial_sp : thread->stack_top;
        if (top - address - 1 < (i == 0 ? MAX_HANDLE_TABLE_BYTES / 4 : thread->stack_size)) {
            return true;
        }
    }
    return false;
}

/* Such as a queue's storage, through which the handle may have passed. */
static bool holds_bytes(const struct freertos *reader, const struct symbol *variable)
{
    const struct type *type = symbols_type(reader->observation->subject.symbols, variable);
    return type && type->kind == TYPE_ARRAY && type->element->size < 4;
}

/* The address of a global word that points to the object, or 0. A plain variable is better than a
 * member of a table, such as the one that passes the handle to a task. */
uint32_t freertos_find_handle(const struct freertos *reader, uint32_t object)
{
    size_t count;
    const struct symbol *all = symbols_all(reader->observation->subject.symbols, &count);
    uint32_t found = 0;
    for (const struct symbol *symbol = all; symbol < all + count; symbol++) {
        if (symbol->is_function || !freertos_in_ram(symbol->address) ||
            symbol->size > MAX_HANDLE_TABLE_BYTES || symbol == reader->layout.registry ||
            object - symbol->address < symbol->size) {
            continue;
        }
        uint32_t size = symbol->size ? symbol->size : 4; /* TI's compiler may give none */
        for (uint32_t at = symbol->address; at + 4 <= symbol->address + size; at += 4) {
            if (freertos_word(reader, at) == object && !is_on_a_stack(reader->observation, at) &&
                !holds_bytes(reader, symbol)) {
                if (size == 4) {
                    return at;
                }
                found = found ? found : at;
            }
        }
    }
    return found;
}

/* The task whose stack has this word, or null. */
static const struct observed_thread *owner_of_word(const struct observation *observation,
                                                   uint32_t address)
{
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->stack_top + thread->stack_slack - address - 1 < thread->stack_size) {
            return thread;
        }
    }
    return NULL;
}

bool freertos_find_copies(const struct observation *observation, const struct observed_sync *sync,
                          bool threads[MAX_THREADS])
{
    enum { OWN_POINTER_BYTES = 16 }; /* a semaphore has no storage, and points to itself instead */
    const struct freertos *reader = observation->reader;
    const struct symbol *registry = reader->layout.registry;
    struct cpu *cpu = observation->subject.cpu;
    uint32_t object = sync->address - sync->value_offset;
    bool is_confined = cpu->debug && freertos_word(reader, sync->handle) == object;
    for (enum cpu_register which = CPU_R0; is_confined && which < CPU_SP; which++) {
        threads[observation_thread_index(observation, observation->run.thread)] |=
            cpu->debug->get(cpu, which) == object;
    }
    for (uint32_t at = FREERTOS_RAM_START; is_confined && freertos_in_ram(at); at += 4) {
        if (freertos_word(reader, at) != object || at == sync->handle ||
            at - object < OWN_POINTER_BYTES ||
            (registry && at - registry->address < registry->size)) {
            continue;
        }
        const struct observed_thread *owner = owner_of_word(observation, at);
        if (owner) {
            threads[observation_thread_index(observation, owner)] |= owner->state != THREAD_ABSENT;
        } else {
            is_confined =
                observation->subject.initial_sp - at - 1 < observation->threads->stack_used;
        }
    }
    return is_confined;
}

static char *choose_name(const struct freertos *reader, const struct freertos_object *object)
{
    static const char *const words[] = {[OBJECT_QUEUE] = "queue",
                                        [OBJECT_SEMAPHORE] = "semaphore",
                                        [OBJECT_MUTEX] = "mutex",
                                        [OBJECT_EVENTS] = "events",
                                        [OBJECT_STREAM] = "stream"};
    const struct subject *subject = &reader->observation->subject;
    char registered[NAME_BYTES];
    if (read_registered_name(reader, object->address, registered)) {
        return string_copy(registered);
    }
    uint32_t handle = freertos_find_handle(reader, object->address);
    const struct symbol *storage = symbols_at(subject->symbols, object->address);
    if (handle ||
        (storage && storage->address == object->address && storage != reader->layout.heap)) {
        return subject_name(subject, handle ? handle : object->address, handle ? 4 : storage->size);
    }
    char *creator = observation_thread_name(reader->observation, object->creator);
    char *name = string_format("%s.%s", creator, words[object->kind]);
    free(creator);
    return name;
}

void freertos_name_object(const struct freertos *reader, const struct freertos_object *object,
                          char name[NAME_BYTES])
{
    enum { ROOM_FOR_NUMBER = 12 };
    const struct observation *observation = reader->observation;
    char *plain = choose_name(reader, object);
    snprintf(name, NAME_BYTES, "%s", plain);
    unsigned number = 1;
    for (unsigned i = 0; i < observation->run.sync_count;) {
        if (strcmp(observation->syncs[i++].name, name) == 0) {
            snprintf(name, NAME_BYTES, "%.*s_%u", NAME_BYTES - ROOM_FOR_NUMBER, plain, ++number);
            i = 0;
        }
    }
    free(plain);
}

static char *plain_timer_name(const struct observation *observation, unsigned index)
{
    const struct freertos_timer *timer = &freertos_facts(observation)->timers[index];
    return *timer->name ? string_copy(timer->name)
                        : subject_name(&observation->subject, timer->callback, 0);
}

char *freertos_timer_name(const struct observation *observation, unsigned index)
{
    char *plain = plain_timer_name(observation, index);
    unsigned number = 1;
    for (unsigned i = 0; i < index; i++) {
        char *other = plain_timer_name(observation, i);
        number += strcmp(other, plain) == 0;
        free(other);
    }
    char *name = number > 1 ? string_format("%s_%u", plain, number) : string_copy(plain);
    free(plain);
    return name;
}
