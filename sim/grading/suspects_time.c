/* The lines behind a sleep or a period of the wrong length. */
#include <stdlib.h>

#include "sim/grading/shape.h"
#include "sim/grading/suspects.h"

#define TICK_HZ             1000U
#define NEIGHBOURHOOD_BYTES 32U

static bool is_kernels(const struct history *history, uint32_t task)
{
    return !subject_is_library(history->subject, task & ~1U);
}

/* The start that took this one's timer for good, or null. */
static const struct timer_start *find_taker(const struct history *history,
                                            const struct timer_start *start)
{
    const struct timer_start *taker = NULL;
    for (const struct timer_start *later = start + 1;
         later < history->timers.items + history->timers.count; later++) {
        taker = later->task == start->task               ? NULL
                : !taker && later->timer == start->timer ? later
                                                         : taker;
    }
    return taker;
}

static bool blame_timer(struct suspects *suspects, uint32_t pc, char *cause)
{
    suspects_add(suspects, pc);
    free(suspects->cause);
    suspects->cause = cause;
    return true;
}

/* `task` is an event thread that may have a timer of its own, or 0. */
static bool suspect_timers(struct suspects *suspects, uint32_t task)
{
    const struct history *history = suspects->history;
    for (const struct timer_start *start = history->timers.items;
         start && start < history->timers.items + history->timers.count; start++) {
        const struct timer_start *taker = find_taker(history, start);
        const struct symbol *function = symbols_at(history->subject->symbols, start->task & ~1U);
        const char *name = start->task == task || !function ? "it" : function->name;
        if (start->task != task && !is_kernels(history, start->task)) {
            continue;
        }
        if (taker) {
            blame_timer(suspects, taker->pc,
                        string_format("this takes over the timer that ran %s", name));
            return suspects_add(suspects, start->pc);
        }
        if (start->cycle < history->clock_cycle) {
            return blame_timer(suspects, start->pc,
                               string_copy("this timer is started before the clock is changed"));
        }
        if (start->task == task || start->hz != TICK_HZ) {
            return blame_timer(
                suspects, start->pc,
                string_format("this has a timer run %s %u times a second", name, start->hz));
        }
    }
    return false;
}

static bool suspect_no_timer(struct suspects *suspects)
{
    if (suspects->history->interrupt_cycle) {
        return false;
    }
    suspects_add_function(suspects, "OS_Init");
    return blame_timer(suspects, 0,
                       string_copy("no timer has interrupted, so nothing counts the milliseconds"));
}

/* The last look at the same member of any thread's control block by the tick, which is any handler
 * but the one that sets RunPt. */
static const struct history_access *find_tick_load(const struct suspects *suspects,
                                                   const struct history_access *mark)
{
    const struct history *history = suspects->history;
    const struct symbol *blocks = symbols_at(history->subject->symbols, mark->address);
    uint32_t size = suspects_block_size(suspects);
    const struct history_access *found = NULL;
    for (size_t i = 0; blocks && i < history->accesses.count; i++) {
        const struct history_access *load = &history->accesses.items[i];
        if (load->in_handler && load->address - blocks->address < blocks->size &&
            (load->address - blocks->address) % size == (mark->address - blocks->address) % size &&
            (!found || load->cycle > found->cycle) &&
            !LAST(suspects, ACCESS_STORE,
                  .address = symbols_label(history->subject->symbols, "RunPt"), .size = 1,
                  .code = symbols_at(history->subject->symbols, load->pc))) {
            found = load;
        }
    }
    return found;
}

static void suspect_missed_count(struct suspects *suspects, const struct history_access *mark)
{
    const struct history_access *other = find_tick_load(suspects, mark);
    if (other) {
        if (!suspects_add_loop(suspects, other)) {
            suspects_add_guard(suspects, other->pc);
        }
        suspects_add_access(suspects, other);
    } else {
        suspects_add_access(suspects, mark);
    }
    suspects_explain(suspects, "nothing counts %s down", mark);
}

void suspect_sleep(struct suspects *suspects)
{
    const struct history *history = suspects->history;
    uint32_t ms = suspects->claim->value;
    const struct history_access *mark =
        LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION | ACCESS_OF_VALUE, .value = ms,
             .address = suspects->claim->address, .size = suspects_block_size(suspects));
    const struct history_access *count =
        mark ? LAST(suspects, ACCESS_STORE | ACCESS_ELSEWHERE, .address = mark->address, .size = 1,
                    .after = mark->cycle)
             : NULL;
    bool is_early = suspects->claim->state == CLAIM_FAILED &&
                    (uint32_t)suspects->claim->numbers[2] - 1 < ms * 1000;
    const struct history_access *waking =
        LAST(suspects, ACCESS_STORE | ACCESS_ELSEWHERE | ACCESS_IN_THREAD,
             .address = suspects->claim->address, .size = suspects_block_size(suspects),
             .after = mark ? mark->cycle : history->call_cycle);
    if (is_early && waking) {
        suspects_add_guard(suspects, waking->pc);
        suspects_add_access(suspects, waking);
        suspects_explain(suspects, "another thread's call changed %s", waking);
    } else if (mark && is_early && subject_read(history->subject, mark->address, mark->size) != 0) {
        suspect_ignored_mark(suspects, mark);
    } else if (suspect_timers(suspects, 0)) {
        return;
    } else if (count) {
        suspects_add_access(suspects, count);
        suspects_add_guard(suspects, count->pc);
        suspects_explain(suspects,
                         count->in_switcher
                             ? "this changes %s in SysTick's handler, which every suspend runs too"
                             : "this changes %s, and must count whole milliseconds",
                         count);
    } else if (!suspect_no_timer(suspects) && mark) {
        suspect_missed_count(suspects, mark);
    } else {
        suspects_add_access(suspects, suspects_find_mark(suspects));
    }
}

static const struct history_access *last_read_of(const struct suspects *suspects,
                                                 const struct history_access *store)
{
    return store ? LAST(suspects, ACCESS_LOAD | ACCESS_AFTER_SET_UP, .address = store->address,
                        .size = 1)
                 : NULL;
}

static bool is_setting(const struct suspects *suspects, const struct history_access *access)
{
    return access->address < ALL_MEMORY && !LAST(suspects, ACCESS_STORE | ACCESS_AFTER_SET_UP,
                                                 .address = access->address, .size = 1);
}

/* Where set-up kept the period. A countdown starts from it too, but is changed later. */
static const struct history_access *find_period(const struct suspects *suspects, uint32_t value)
{
    const struct history_access *found = NULL;
    struct history_query query = {
        ACCESS_STORE | ACCESS_IN_SET_UP | ACCESS_IN_FUNCTION | ACCESS_OF_VALUE, .value = value};
    for (size_t i = 0; i < suspects->history->accesses.count; i++) {
        const struct history_access *store = &suspects->history->accesses.items[i];
        if (history_matches(suspects->history, store, &query) && !last_read_of(suspects, found) &&
            is_setting(suspects, store)) {
            found = store;
        }
    }
    return found;
}

/* What was stored in place of the period: the nearest number to the task's own store, in time, that
 * is read later and never changed. */
static const struct history_access *find_wrong_period(const struct suspects *suspects,
                                                      const struct history_access *task)
{
    const struct history_access *found = NULL;
    struct history_query query = {ACCESS_STORE | ACCESS_IN_SET_UP,
                                  .code = symbols_at(suspects->history->subject->symbols, task->pc),
                                  .after = task->cycle + 1};
    for (size_t i = 0; !found && i < suspects->history->accesses.count; i++) {
        const struct history_access *store = &suspects->history->accesses.items[i];
        if (history_matches(suspects->history, store, &query) && store->value <= UINT16_MAX &&
            last_read_of(suspects, store) && is_setting(suspects, store)) {
            found = store;
        }
    }
    return found;
}

/* The last change of a count that was read just before `reading`, in its function. */
static const struct history_access *find_count(const struct suspects *suspects,
                                               const struct history_access *reading)
{
    const struct symbol *code = symbols_at(suspects->history->subject->symbols, reading->pc);
    const struct history_access *load =
        LAST(suspects, ACCESS_LOAD, .code = code, .before = reading->cycle);
    for (unsigned tries = 0; load && tries < 4; tries++) {
        const struct history_access *store =
            LAST(suspects, ACCESS_STORE | ACCESS_AFTER_SET_UP, .address = load->address, .size = 1);
        if (store) {
            return store;
        }
        load = LAST(suspects, ACCESS_LOAD, .code = code, .before = load->cycle);
    }
    return NULL;
}

/* A count that wraps too soon spoils a period after some good ones, or never reaches it. */
static void suspect_counting(struct suspects *suspects, const struct history_access *use,
                             bool has_run)
{
    const struct history_access *count = find_count(suspects, use);
    bool is_reached = count && count->value >= suspects->claim->value;
    if (suspects->claim->evidence == CLAIM_SLIP || (!has_run && !is_reached)) {
        suspects_add_access(suspects, count);
    }
    suspects_add_access(suspects, use);
    suspects_add_guard(suspects, use->pc);
    suspects_add_access(suspects, count);
    if (count && count->in_switcher && suspects_lab(suspects) > 2) {
        suspects_explain(suspects,
                         "%s is counted in SysTick's handler, which every suspend runs too", count);
    }
}

/* The nearest setting to this word that a handler goes by, such as the other event's period. */
static const struct history_access *find_neighbour(const struct suspects *suspects,
                                                   uint32_t address)
{
    const struct symbol *blocks = suspects_blocks(suspects);
    for (uint32_t reach = 4; reach <= NEIGHBOURHOOD_BYTES; reach += 4) {
        for (uint32_t at = address - reach; at <= address + reach; at += 2 * reach) {
            const struct history_access *load =
                LAST(suspects, ACCESS_DECIDES | ACCESS_IN_HANDLER, .address = at, .size = 4);
            if (load && is_setting(suspects, load) &&
                load->address - blocks->address >= blocks->size) {
                return load;
            }
        }
    }
    return NULL;
}

/* The code that would read it is never reached: a count was reset, a loop ends early, or an `else`
 * leads past it. */
static void suspect_unreached(struct suspects *suspects, const struct history_access *period,
                              const struct history_access *neighbour)
{
    const struct history *history = suspects->history;
    const struct history_access *last =
        LAST(suspects, ACCESS_STORE, .address = neighbour->address, .size = 1);
    if (last && !last->caller &&
        LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION, .address = last->address, .size = 1)) {
        suspects_add_access(suspects, last);
        suspects_explain(suspects, "this changes %s after it was added", last);
    }
    if (symbols_at(history->subject->symbols, neighbour->address) ==
        symbols_at(history->subject->symbols, period->address)) {
        suspects_add_loop(suspects, neighbour);
    }
    uint32_t passed = shape_next_condition(history->subject, history->image, neighbour->pc);
    suspects_add(suspects,
                 passed ? shape_next_condition(history->subject, history->image, passed + 2) : 0);
    suspects_add_access(suspects, neighbour);
}

static void suspect_unused_period(struct suspects *suspects, const struct history_access *period,
                                  const struct history_access *call)
{
    const struct history *history = suspects->history;
    const struct history_access *neighbour = find_neighbour(suspects, period->address);
    if (call) {
        uint32_t guard = shape_guard(history->subject, history->image, call->pc);
        suspects_add(suspects,
                     shape_is_condition(history->subject, history->image, call->pc) ? 0 : guard);
        suspects_add_access(suspects, call);
    } else if (neighbour) {
        suspect_unreached(suspects, period, neighbour);
    }
    suspects_add_access(suspects, period);
    suspects_explain(suspects, "its period is in %s, which nothing reads", period);
}

/* Has any handler read what the function set up? In Lab 2 that is SysTick's, with no other timer.
 */
static bool is_read_by_handler(const struct suspects *suspects)
{
    for (size_t i = 0; i < suspects->history->accesses.count; i++) {
        const struct history_access *store = &suspects->history->accesses.items[i];
        if (store->is_store && store->caller &&
            LAST(suspects, ACCESS_LOAD | ACCESS_IN_HANDLER, .address = store->address, .size = 1)) {
            return true;
        }
    }
    return false;
}

void suspect_period(struct suspects *suspects)
{
    const struct claim *claim = suspects->claim;
    if (suspect_timers(suspects, claim->address) || suspect_overwriting(suspects, claim->address)) {
        return;
    }
    const struct history_access *task =
        LAST(suspects, ACCESS_STORE | ACCESS_IN_SET_UP | ACCESS_OF_VALUE, .value = claim->address);
    const struct history_access *call = last_read_of(suspects, task);
    const struct history_access *period = find_period(suspects, claim->value);
    const struct history_access *use = last_read_of(suspects, period);
    const struct history_access *last =
        period ? LAST(suspects, ACCESS_STORE, .address = period->address, .size = 1) : NULL;
    if (task && !call && !is_read_by_handler(suspects) && suspect_no_timer(suspects)) {
        return;
    }
    const struct history *history = suspects->history;
    const struct history_access *step = LAST(suspects, ACCESS_OWN);
    if (!task && step) {
        suspects_add(suspects, shape_find_constant(history->subject, history->image, step->pc, 1));
        suspects_explain(suspects, "it is not kept anywhere, so the call must return 0", step);
    } else if (last != period) {
        suspects_add_access(suspects, last);
        suspects_explain(suspects, "this changes %s, which held its period", last);
    } else if (use) {
        suspect_counting(suspects, use,
                         call && !shape_is_condition(suspects->history->subject,
                                                     suspects->history->image, call->pc));
    } else if (period) {
        suspect_unused_period(suspects, period, call);
    } else if (task) {
        const struct history_access *wrong = find_wrong_period(suspects, task);
        suspects_add_access(suspects, wrong);
        suspects_add_guard(suspects, call ? call->pc : 0);
        suspects_add_access(suspects, call);
        suspects_add_access(suspects, task);
        suspects_explain(suspects, "the period that was asked is not kept anywhere", task);
    }
}
