/* The lines behind a wrong word, result or item. */
#include <stdlib.h>
#include <string.h>

#include "sim/grading/shape.h"
#include "sim/grading/suspects.h"

static const struct history_access *last_decision(const struct suspects *suspects)
{
    const struct history_access *own = LAST(suspects, ACCESS_DECIDES | ACCESS_OWN);
    return own ? own : LAST(suspects, ACCESS_DECIDES | ACCESS_IN_FUNCTION);
}

/* A condition on an argument reaches no memory, so it can only be read from the code. */
void suspect_decision(struct suspects *suspects)
{
    const struct history *history = suspects->history;
    if (!suspects_add_access(suspects, last_decision(suspects)) && history->function) {
        suspects_add(suspects, shape_next_condition(history->subject, history->image,
                                                    history->function->address));
    }
    suspects_add_access(suspects, LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION));
}

/* Of the function's stores, the one that a condition has gone by since. */
static const struct history_access *find_deciding_store(const struct suspects *suspects)
{
    const struct history *history = suspects->history;
    const struct history_access *found = NULL;
    for (size_t i = 0; i < history->accesses.count; i++) {
        const struct history_access *store = &history->accesses.items[i];
        if (store->is_store && store->caller && store->cycle >= history->call_cycle &&
            (!found || store->cycle > found->cycle) &&
            LAST(suspects, ACCESS_DECIDES | ACCESS_IN_THREAD, .address = store->address, .size = 1,
                 .after = store->cycle)) {
            found = store;
        }
    }
    return found;
}

void suspect_effect(struct suspects *suspects)
{
    const struct history_access *store = find_deciding_store(suspects);
    store = store ? store : LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION);
    if (suspects_add_access(suspects, store)) {
        suspects_add_guard(suspects, store->caller);
    } else {
        suspect_decision(suspects);
    }
}

/* A `return` reaches no memory, so it is the first such constant after the last access. If the
 * function has no other result after it, the fault is in the condition that led there. */
void suspect_result(struct suspects *suspects)
{
    const struct history *history = suspects->history;
    const struct history_access *last =
        LAST(suspects, ACCESS_IN_FUNCTION, .after = history->call_cycle);
    if (!history->function) {
        return;
    }
    uint32_t from = last ? last->caller : history->function->address;
    uint32_t result =
        shape_find_constant(history->subject, history->image, from, suspects->claim->value);
    bool has_refusal = false;
    for (uint32_t at = 0; !has_refusal && at < history->function->size; at += 2) {
        has_refusal = shape_find_constant(history->subject, history->image,
                                          history->function->address + at, UINT32_MAX);
    }
    if (suspects->claim->value == 0 && has_refusal) {
        suspects_add_access(suspects, last_decision(suspects));
    }
    suspects_add(suspects, result);
    suspects_add_access(suspects, last_decision(suspects));
}

void suspect_word(struct suspects *suspects)
{
    uint32_t word = suspects->claim->address;
    const struct history_access *own =
        LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION, .address = word, .size = 4);
    const struct history_access *any = LAST(suspects, ACCESS_STORE, .address = word, .size = 4);
    if (own) {
        suspects_add_access(suspects, own);
        suspects_add_access(suspects, any);
        suspects_add_guard(suspects, own->caller);
        suspects_add_access(suspects,
                            LAST(suspects, ACCESS_STORE | ACCESS_OWN,
                                 .after = suspects->history->call_cycle, .before = own->cycle));
        return;
    }
    const struct symbol *function = suspects->history->function;
    suspects_add(suspects, function ? function->address : 0);
    suspects_add_access(suspects, LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION));
    suspects_add_access(suspects, any);
}

void suspect_copy(struct suspects *suspects)
{
    const struct history_access *last =
        LAST(suspects, ACCESS_STORE | ACCESS_IN_SET_UP | ACCESS_OF_VALUE,
             .value = suspects->claim->value);
    if (suspects_add_access(suspects, last)) {
        suspects_add_access(suspects,
                            LAST(suspects, ACCESS_STORE | ACCESS_IN_SET_UP | ACCESS_OF_VALUE,
                                 .value = last->value, .before = last->cycle));
    }
}

bool suspect_overwriting(struct suspects *suspects, uint32_t value)
{
    const struct history_access *first =
        LAST(suspects, ACCESS_STORE | ACCESS_IN_SET_UP | ACCESS_OF_VALUE, .value = value);
    const struct history_access *last = first ? LAST(suspects, ACCESS_STORE | ACCESS_IN_SET_UP,
                                                     .address = first->address, .size = 1)
                                              : NULL;
    if (last == first) {
        return false;
    }
    suspects_add_access(suspects, last);
    suspects_add_access(suspects, first);
    suspects_explain(suspects, "%s was set for it, and then for another", first);
    return true;
}

static bool is_element(const struct suspects *suspects, const struct history_access *access)
{
    char *name = symbols_spell(suspects->history->subject->symbols, access->address, access->size);
    bool is = strchr(name, '[') != NULL;
    free(name);
    return is;
}

/* A variable that only threads change, and that has been read since the function should have set
 * it. An array's elements are data, which may stay. */
static const struct history_access *find_unset(const struct suspects *suspects)
{
    const struct history *history = suspects->history;
    for (size_t i = 0; i < history->accesses.count; i++) {
        const struct history_access *load = &history->accesses.items[i];

        if (!load->is_store && !load->in_handler && load->cycle > history->call_cycle &&
            load->address < ALL_MEMORY && !is_element(suspects, load) &&
            LAST(suspects, ACCESS_STORE | ACCESS_AFTER_SET_UP | ACCESS_IN_THREAD,
                 .address = load->address, .size = 1) &&
            !LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION, .address = load->address,
                  .size = 1)) {
            return load;
        }
    }
    return NULL;
}

void suspect_reset(struct suspects *suspects)
{
    const struct history_access *unset = suspects->history->function ? find_unset(suspects) : NULL;
    if (unset) {
        suspects_add(suspects, suspects->history->function->address);
        suspects_explain(suspects, "it does not set %s", unset);
    } else {
        suspect_effect(suspects);
    }
}

/* Did this access go to the element after the one before it, or from the last to the first? */
static bool is_in_sequence(const struct suspects *suspects, const struct history_access *access)
{
    const struct history_access *earlier =
        LAST(suspects, 0, .pc = access->pc, .before = access->cycle);
    const struct symbol *array =
        earlier ? symbols_at(suspects->history->subject->symbols, earlier->address) : NULL;
    return !array || access->address - array->address ==
                         (earlier->address - array->address + earlier->size) % array->size;
}

/* A store of the item's lower bytes, to where the function reads. */
static const struct history_access *find_part(const struct suspects *suspects, uint32_t item)
{
    const struct history *history = suspects->history;
    for (size_t i = 0; i < history->accesses.count; i++) {
        const struct history_access *store = &history->accesses.items[i];
        if (store->is_store && !store->caller && !store->in_set_up &&
            (store->value == (uint8_t)item || store->value == (uint16_t)item) &&
            LAST(suspects, ACCESS_LOAD | ACCESS_OWN, .address = store->address, .size = 1)) {
            return store;
        }
    }
    return NULL;
}

/* A later item has taken its place, so the test for a full buffer let that one by. */
static void suspect_lost_item(struct suspects *suspects)
{
    const struct history_access *later =
        LAST(suspects, ACCESS_STORE | ACCESS_ELSEWHERE | ACCESS_OF_VALUE,
             .value = suspects->claim->address);
    if (later) {
        suspects_add_access(
            suspects, LAST(suspects, ACCESS_DECIDES,
                           .code = symbols_at(suspects->history->subject->symbols, later->pc)));
        suspects_explain(suspects, "it was overwritten in %s", later);
    }
}

void suspect_item(struct suspects *suspects)
{
    const struct history *history = suspects->history;
    uint32_t item = suspects->claim->value;
    const struct history_access *put =
        LAST(suspects, ACCESS_STORE | ACCESS_OF_VALUE | ACCESS_ELSEWHERE, .value = item);
    const struct history_access *part = put ? NULL : find_part(suspects, item);
    if (suspects_add_access(suspects, part)) {
        suspects_explain(suspects, "%s gets only a part of its 32 bits", part);
    } else if (!put) {
        suspect_lost_item(suspects);
    }
    const struct history_access *taken =
        put ? LAST(suspects, ACCESS_LOAD | ACCESS_IN_FUNCTION, .address = put->address, .size = 1)
            : NULL;
    if (put && !is_in_sequence(suspects, put)) {
        suspects_add_access(suspects, LAST(suspects, ACCESS_STORE,
                                           .code = symbols_at(history->subject->symbols, put->pc)));
    } else if (taken && taken->cycle < put->cycle && taken == LAST(suspects, 0, .pc = taken->pc)) {
        suspects_add_access(suspects, taken);
        suspects_explain(suspects, "it read %s before the item was there", taken);
    }
    suspects_add_access(suspects, LAST(suspects, ACCESS_STORE | ACCESS_OWN));
    suspects_add_access(suspects, LAST(suspects, ACCESS_DECIDES | ACCESS_OWN));
    if (put) {
        suspects_add_access(suspects, LAST(suspects, ACCESS_DECIDES,
                                           .code = symbols_at(history->subject->symbols, put->pc)));
    }
    suspects_add_access(suspects, put);
}
