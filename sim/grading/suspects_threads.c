/* The lines behind a thread that runs when it should not, or does not when it should. Nothing is
 * known of a control block but its address and size, and that the stack pointer comes first. */
#include "sim/grading/suspects.h"

#define THUMB_BIT        0x01000000U
#define FRAME_PC         (14U * 4) /* in a new thread's frame */
#define FRAME_SLACK      (8U * 4)  /* by which a frame may be miscounted */
#define LARGEST_PRIORITY 0xFFFFU   /* anything above is a pointer */

static const struct symbol *variable_at(const struct suspects *suspects, uint32_t address)
{
    static const struct symbol none = {.size = 1}; /* a query for it finds nothing */
    const struct symbol *variable = symbols_at(suspects->history->subject->symbols, address);
    return variable ? variable : &none;
}

static uint32_t run_pointer(const struct suspects *suspects)
{
    return symbols_label(suspects->history->subject->symbols, "RunPt");
}

const struct symbol *suspects_blocks(const struct suspects *suspects)
{
    return variable_at(
        suspects, (uint32_t)subject_read(suspects->history->subject, run_pointer(suspects), 4));
}

uint32_t suspects_block_size(const struct suspects *suspects)
{
    struct symbols *symbols = suspects->history->subject->symbols;
    const struct symbol *running = symbols_find(symbols, "RunPt");
    const struct type *pointer = running ? symbols_type(symbols, running) : NULL;
    return pointer && pointer->element && pointer->element->size > 8 ? pointer->element->size : 8;
}

/* A priority is a small number that set-up stores in a control block, and a handler reads. */
static const struct history_access *find_priority(const struct suspects *suspects,
                                                  const struct symbol *blocks)
{
    struct history_query query = {ACCESS_STORE | ACCESS_IN_SET_UP, blocks->address,
                                  .size = blocks->size};
    for (size_t i = 0; i < suspects->history->accesses.count; i++) {
        const struct history_access *store = &suspects->history->accesses.items[i];
        if (history_matches(suspects->history, store, &query) &&
            store->value - 1 < LARGEST_PRIORITY &&
            LAST(suspects, ACCESS_LOAD | ACCESS_IN_HANDLER, .address = store->address, .size = 1) &&
            !LAST(suspects, ACCESS_STORE | ACCESS_AFTER_SET_UP, .address = store->address,
                  .size = 1)) {
            return store;
        }
    }
    return NULL;
}

static bool suspect_priorities(struct suspects *suspects, const struct symbol *blocks)
{
    const struct subject *subject = suspects->history->subject;

    const struct history_access *any =
        suspects_lab(suspects) == 4 ? find_priority(suspects, blocks) : NULL;
    uint32_t given = symbols_label(subject->symbols, "Check_Priorities");
    uint32_t size = suspects_block_size(suspects);
    for (uint32_t i = 0; any && i < CHECK_MOST_THREADS; i++) {
        struct history_access member = {.address = blocks->address + i * size +
                                                   (any->address - blocks->address) % size,
                                        .size = any->size};
        if (subject_read(subject, member.address, member.size) !=
            subject_read(subject, given + 4 * i, 4)) {
            if (!suspects_add_access(
                    suspects, LAST(suspects, ACCESS_STORE, .address = member.address, .size = 1))) {
                suspects_add_function(suspects, "OS_AddThreads");
            }
            suspects_explain(suspects, "%s is not the priority that OS_AddThreads was given",
                             &member);
            return true;
        }
    }
    return false;
}

/* The scheduler is whatever sets RunPt. Its last condition on a control block made its choice, or
 * else a helper that it asked. */
void suspect_scheduler(struct suspects *suspects)
{
    const struct symbol *blocks = variable_at(suspects, suspects->claim->address);
    if (suspect_priorities(suspects, blocks)) {
        return;
    }
    const struct history_access *choice = LAST(suspects, ACCESS_STORE | ACCESS_AFTER_SET_UP,
                                               .address = run_pointer(suspects), .size = 1);
    const struct symbol *scheduler =
        choice ? variable_at(suspects, choice->pc)
               : symbols_find(suspects->history->subject->symbols, "Scheduler");
    const struct history_access *condition =
        scheduler ? LAST(suspects, ACCESS_DECIDES, .address = blocks->address, .size = blocks->size,
                         .code = scheduler)
                  : NULL;
    const struct history_access *look =
        choice ? LAST(suspects, ACCESS_LOAD | ACCESS_IN_HANDLER, .address = blocks->address,
                      .size = blocks->size, .before = choice->cycle)
               : NULL;
    suspects_add_access(suspects, condition ? condition
                                  : look && look->in_switcher &&
                                          variable_at(suspects, look->pc) != scheduler &&
                                          look->address != suspects->claim->address
                                      ? look
                                      : NULL);
    if (suspects_add_access(suspects, choice)) {
        suspects_add_access(suspects,
                            LAST(suspects, ACCESS_STORE | ACCESS_AFTER_SET_UP,
                                 .address = choice->address, .size = 1, .before = choice->cycle));
    }
}

static const struct history_access *find_link(const struct suspects *suspects, uint32_t block)
{
    const struct symbol *blocks = variable_at(suspects, block);
    const struct history_access *link = NULL;
    struct history_query query = {ACCESS_STORE | ACCESS_IN_SET_UP, block + 4,
                                  .size = suspects_block_size(suspects) - 4};
    for (size_t i = 0; i < suspects->history->accesses.count; i++) {
        const struct history_access *store = &suspects->history->accesses.items[i];
        if (history_matches(suspects->history, store, &query) &&
            store->value - blocks->address <= blocks->size) {
            link = store;
        }
    }
    return link;
}

void suspect_ring(struct suspects *suspects)
{
    const struct claim *claim = suspects->claim;
    bool is_function = variable_at(suspects, claim->value & ~1U)->is_function;
    if (is_function && suspect_overwriting(suspects, claim->value)) {
        return;
    }
    uint32_t next = is_function ? claim->address + suspects_block_size(suspects) : claim->value;
    const struct history_access *link = find_link(suspects, claim->address);
    if (link && link->value != next) {
        suspects_add_access(suspects, link);
        suspects_explain(suspects, "%s leads elsewhere", link);
    } else {
        suspect_scheduler(suspects);
    }
}

const struct history_access *suspects_find_mark(const struct suspects *suspects)
{
    return LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION,
                .address = suspects->claim->address + 4, .size = suspects_block_size(suspects) - 4);
}

void suspect_ignored_mark(struct suspects *suspects, const struct history_access *mark)
{
    if (suspects->history->switcher_cycle < mark->cycle) {
        suspects_add_access(suspects, mark);
        suspects_explain(suspects, "it sets %s, but does not suspend after that", mark);
    } else {
        suspect_scheduler(suspects);
        suspects_explain(suspects, "the scheduler chose it although %s was set", mark);
    }
}

static const struct history_access *decision_before(const struct suspects *suspects,
                                                    const struct history_access *store)
{
    return LAST(suspects, ACCESS_DECIDES, .code = variable_at(suspects, store->pc),
                .before = store->cycle);
}

void suspect_ran(struct suspects *suspects)
{
    const struct history_access *mark = suspects_find_mark(suspects);
    const struct history_access *last =
        mark ? LAST(suspects, ACCESS_STORE, .address = mark->address, .size = 1) : NULL;
    if (!mark) {
        suspect_decision(suspects);
    } else if (last != mark) {
        suspects_add_access(suspects, decision_before(suspects, last));
        suspects_add_access(suspects, last);
    } else if (mark->value == 0) {
        suspects_add_access(suspects, mark);
    } else {
        suspect_ignored_mark(suspects, mark);
    }
}

void suspect_stopped(struct suspects *suspects)
{
    const struct history *history = suspects->history;
    const struct symbol *blocks = variable_at(suspects, suspects->claim->address);
    const struct history_access *waking =
        LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION, .address = blocks->address,
             .size = blocks->size, .after = history->call_cycle);
    if (!waking) {
        if (!LAST(suspects, ACCESS_IN_FUNCTION, .address = suspects->claim->address,
                  .size = suspects_block_size(suspects), .after = history->call_cycle)) {
            suspects_add_loop(suspects,
                              LAST(suspects, ACCESS_IN_FUNCTION, .address = blocks->address,
                                   .size = blocks->size, .after = history->call_cycle));
        }
        suspect_decision(suspects);
        return;
    }
    const struct history_access *again =
        LAST(suspects, ACCESS_STORE | ACCESS_ELSEWHERE | ACCESS_IN_THREAD,
             .address = waking->address, .size = 1, .after = waking->cycle);
    uint32_t running = (uint32_t)subject_read(history->subject, run_pointer(suspects), 4);
    if (again) {
        suspects_add_guard(suspects, again->pc);
        suspects_explain(suspects, "the thread was woken, and has set %s again", again);
    } else if (waking->address - running < suspects_block_size(suspects)) {
        suspects_add_access(suspects, waking);
    }
    suspects_add_access(suspects, decision_before(suspects, waking));
    suspects_add_access(suspects, waking);
}

static bool holds_function(const struct suspects *suspects, const struct history_access *store)
{
    return store && variable_at(suspects, store->value & ~1U)->is_function;
}

static const struct history_access *set_up_store(const struct suspects *suspects, uint32_t address)
{
    return LAST(suspects, ACCESS_STORE | ACCESS_IN_SET_UP, .address = address, .size = 1);
}

/* The thread's function is not where the frame has its PC. Either the two lines disagree, and then
 * the one that also disagrees with the xPSR is wrong; or the function went to another stack. */
static void suspect_lost_function(struct suspects *suspects, const struct history_access *pointer)
{
    uint32_t pc = pointer->value + FRAME_PC;
    for (uint32_t at = pc - FRAME_SLACK; at <= pc + FRAME_SLACK; at += 4) {
        const struct history_access *store = set_up_store(suspects, at);
        const struct history_access *next = set_up_store(suspects, at + 4);
        if (holds_function(suspects, store) &&
            variable_at(suspects, at) == variable_at(suspects, pointer->value)) {
            suspects_add_access(suspects, next && next->value & THUMB_BIT ? pointer : store);
            suspects_add_access(suspects, pointer);
            suspects_explain(suspects, "the thread's function must lie 14 words above %s", pointer);
            return;
        }
    }
    for (size_t i = 0; i < suspects->history->accesses.count; i++) {
        const struct history_access *store = &suspects->history->accesses.items[i];
        if (store->is_store && holds_function(suspects, store) &&
            suspect_overwriting(suspects, store->value)) {
            return;
        }
    }
    suspects_add_function(suspects, "OS_AddThreads");
    suspects_explain(suspects, "no function was put on the stack at %s", pointer);
}

void suspect_first_frame(struct suspects *suspects)
{
    struct history_access running = {.address = run_pointer(suspects), .size = 4};
    uint32_t block = (uint32_t)subject_read(suspects->history->subject, running.address, 4);
    const struct symbol *blocks = variable_at(suspects, block);
    const struct history_access *pointer = set_up_store(suspects, block);
    bool has_launched = suspects->history->switch_cycle ||
                        (suspects->history->function && suspects->history->call_cycle &&
                         suspects->history->function ==
                             symbols_find(suspects->history->subject->symbols, "StartOS"));
    if (!running.address || !has_launched ||
        LAST(suspects, ACCESS_STORE | ACCESS_AFTER_SET_UP, .address = block, .size = 1)) {
        return;
    }
    if (!LAST(suspects, ACCESS_STORE, .address = running.address, .size = 1)) {
        suspects_add_function(suspects, "OS_AddThreads");
        suspects_explain(suspects, "nothing sets %s", &running);
    } else if (!pointer && blocks->address) {
        suspects_add_access(
            suspects,
            LAST(suspects, ACCESS_STORE | ACCESS_IN_SET_UP | ACCESS_OF_VALUE, .value = block));
        suspects_explain(suspects, "the thread is entered through %s, which was never set",
                         &(struct history_access){.address = block, .size = 4});
    } else if (pointer && pointer->value - blocks->address < blocks->size &&
               (pointer->value - blocks->address) % suspects_block_size(suspects) == 0) {
        suspects_add_access(suspects, pointer);
        suspects_explain(
            suspects,
            "%s comes first in the control block, where the assembly expects the stack pointer",
            pointer);
    } else if (pointer &&
               !holds_function(suspects, set_up_store(suspects, pointer->value + FRAME_PC))) {
        suspect_lost_function(suspects, pointer);
    }
}
