/* Reads threads' states from their control blocks, and learns which members hold those states.
 *
 * Students name a TCB's members as they please, so the members are known by what they do. One that
 * stops a thread is zero whenever the thread runs. If it is set when the thread leaves the CPU, it
 * is a "mark", and is watched. A mark that holds the awaited semaphore's address, or that is
 * cleared during a wait, is TCB_BLOCKED. One that counts down during a sleep is TCB_SLEEP. A
 * statistic such as `times_blocked` is still set when the thread runs again, and is dropped. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/observer/internal.h"

#define MAX_MEMBERS     32U
#define MAX_FRAME_BYTES 256U /* from a stack's top to its first saved stack pointer */

static uint32_t peek(const struct observer *observer, const struct observed_thread *thread,
                     const struct type_member *member)
{
    return kernel_peek(&observer->observation.subject, thread->tcb, member);
}

static bool is_integer(const struct type *type)
{
    return type->kind == TYPE_SIGNED || type->kind == TYPE_UNSIGNED;
}

static uint32_t bit_of(const struct kernel *kernel, const struct type_member *member)
{
    size_t index = member ? (size_t)(member - kernel->tcb->members) : MAX_MEMBERS;
    return index < MAX_MEMBERS ? 1U << index : 0;
}

/* Links to other TCBs change as the kernel's lists do, whatever the thread's state. */
static void list_possible_marks(struct observer *observer)
{
    const struct kernel *kernel = &observer->observation.kernel;
    observer->possible_marks = 0;
    for (uint32_t i = 0; observer->learns && kernel->tcb && i < kernel->tcb->count; i++) {
        const struct type_member *member = &kernel->tcb->members[i];
        const struct type *target = member->type->element;
        bool is_link = target && target->kind == TYPE_STRUCT && target->size == kernel->tcb->size;
        bool is_known =
            member == kernel->fields[TCB_BLOCKED] || member == kernel->fields[TCB_SLEEP];
        if (!is_known &&
            (is_integer(member->type) || (member->type->kind == TYPE_POINTER && !is_link))) {
            observer->possible_marks |= bit_of(kernel, member);
        }
    }
}

void tcb_reset(struct observer *observer)
{
    observer->learns = observer->described.description->learns_fields;
    observer->asked_count = 0;
    list_possible_marks(observer);
}

static bool points_to_new_thread(const struct subject *subject, const struct symbol *variable,
                                 uint32_t stack_top)
{
    const struct type *type = variable->is_function || variable->size != subject->cpu->pointer_size
                                  ? NULL
                                  : symbols_type(subject->symbols, variable);
    const struct type *tcb = type && type->kind == TYPE_POINTER ? type->element : NULL;
    uint32_t address = (uint32_t)subject_read(subject, variable->address, sizeof(uint32_t));
    for (uint32_t i = 0; tcb && tcb->kind == TYPE_STRUCT && i < tcb->count; i++) {
        if (stack_top - 1 - kernel_peek(subject, address, &tcb->members[i]) < MAX_FRAME_BYTES) {
            return true;
        }
    }
    return false;
}

/* Where no name is known for it, the running pointer is the variable that points to a struct with
 * the new thread's stack pointer in it. The head of a list does so only for the first thread. */
void tcb_find_running(struct observer *observer, uint32_t stack_top)
{
    struct kernel *kernel = &observer->observation.kernel;
    const struct subject *subject = &observer->observation.subject;
    if (!observer->learns || observer->described.running ||
        (kernel->running && points_to_new_thread(subject, kernel->running, stack_top))) {
        return;
    }
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    for (size_t i = 0; i < count; i++) {
        if (points_to_new_thread(subject, &all[i], stack_top)) {
            bool is_first = !kernel->tcb;
            kernel_set_running(kernel, subject, &all[i]);
            if (is_first) {
                kernel->by_priority = kernel->fields[TCB_PRIORITY] != NULL;
                list_possible_marks(observer);
            }
            return;
        }
    }
}

static void watch(struct observer *observer, struct observed_thread *thread,
                  const struct type_member *member)
{
    if (member && thread->tcb && !thread->is_idle) {
        uint32_t address = (thread->tcb + member->offset) & ~3U;
        struct watched_word *word = words_watch_writes(observer, address);
        word->thread = thread;
        word->last_value =
            (uint32_t)subject_read(&observer->observation.subject, address, sizeof(uint32_t));
    }
}

static uint32_t set_marks(const struct observer *observer, const struct observed_thread *thread)
{
    uint32_t set = 0;
    for (uint32_t left = observer->possible_marks; left != 0; left &= left - 1) {
        unsigned index = (unsigned)__builtin_ctz(left);
        if (peek(observer, thread, &observer->observation.kernel.tcb->members[index]) != 0) {
            set |= 1U << index;
        }
    }
    return set;
}

static void read_name(const struct observer *observer, struct observed_thread *thread)
{
    const struct type_member *member = observer->observation.kernel.fields[TCB_NAME];
    if (member && thread->tcb) {
        uint32_t address = member->type->kind == TYPE_ARRAY ? thread->tcb + member->offset
                                                            : peek(observer, thread, member);
        char *name = address ? subject_read_string(&observer->observation.subject, address) : NULL;
        snprintf(thread->name, sizeof thread->name, "%s", name ? name : "");
        free(name);
    }
}

void tcb_admit(struct observer *observer, struct observed_thread *thread, uint64_t time)
{
    const struct type_member *const *fields = observer->observation.kernel.fields;
    thread->stack_size = peek(observer, thread, fields[TCB_STACK_BYTES]);
    read_name(observer, thread);
    APPLY(observer, KERNEL_PRIORITY, .value = peek(observer, thread, fields[TCB_PRIORITY]),
          .time = time, .thread = thread);
    watch(observer, thread, fields[TCB_BLOCKED]);
    watch(observer, thread, fields[TCB_SLEEP]);
    observer->possible_marks &= ~set_marks(observer, thread);
}

static void note_asked(struct observer *observer, uint32_t entry, uint32_t priority)
{
    if (observer->asked_count < MAX_ASKED_PRIORITIES) {
        observer->asked[observer->asked_count++] = (struct asked_priority){entry, priority};
    }
}

void tcb_note_priorities(struct observer *observer, const struct open_call *call)
{
    const struct kernel_function *function = call->function;
    const struct type *type =
        observer->learns ? symbols_type(observer->observation.subject.symbols, function->symbol)
                         : NULL;
    if (!type || type->count < 2) {
        return;
    }
    uint32_t index = function->call.role == ROLE_ADD_THREADS ? 1 : function->call.argument;
    index = index > 0 && index < type->count ? index : type->count - 1;
    if (index < COUNT_OF(call->args) && is_integer(type->members[index].type)) {
        note_asked(observer, call->args[0], call->args[index]);
        if (function->call.role == ROLE_ADD_THREADS && type->count >= 4) {
            note_asked(observer, call->args[2], call->args[3]);
        }
    }
}

static bool holds_asked_priorities(const struct observer *observer,
                                   const struct type_member *member)
{
    const struct observation *observation = &observer->observation;
    bool is_ever_set = false;
    for (unsigned i = 0; i < observer->asked_count; i++) {
        bool holds = false;
        for (unsigned j = 1; j < observation->run.thread_count; j++) {
            const struct observed_thread *thread = &observation->threads[j];
            uint32_t value = peek(observer, thread, member);
            is_ever_set |= value != 0;
            holds |= observer->asked[i].entry - thread->entry <= 1 &&
                     value == observer->asked[i].priority;
        }
        if (!holds) {
            return false;
        }
    }
    return is_ever_set;
}

/* Under an unusual name, the priority is the member that holds what each thread was added with. */
void tcb_learn_priority(struct observer *observer, uint64_t time)
{
    struct observation *observation = &observer->observation;
    struct kernel *kernel = &observation->kernel;
    for (uint32_t i = 0; kernel->tcb && !kernel->fields[TCB_PRIORITY] && i < kernel->tcb->count;
         i++) {
        const struct type_member *member = &kernel->tcb->members[i];
        if (is_integer(member->type) && holds_asked_priorities(observer, member)) {
            kernel->fields[TCB_PRIORITY] = member;
            kernel->by_priority = true;
            for (unsigned j = 1; j < observation->run.thread_count; j++) {
                struct observed_thread *thread = &observation->threads[j];
                APPLY(observer, KERNEL_PRIORITY, .value = peek(observer, thread, member),
                      .time = time, .thread = thread);
            }
        }
    }
}

/* Calls show when a thread stops being ready; only its TCB shows when it is ready again. */
void tcb_read_state(struct observer *observer, struct observed_thread *thread, uint64_t time,
                    uint32_t pc)
{
    const struct type_member *const *fields = observer->observation.kernel.fields;
    if (thread->state == THREAD_ABSENT || thread->may_be_killed) {
        return;
    }
    bool was_blocked = thread->is_blocked;
    thread->is_blocked = peek(observer, thread, fields[TCB_BLOCKED]) != 0;
    if (thread->is_blocked && thread->state != THREAD_SLEEPING) {
        APPLY(observer, KERNEL_BLOCKED, .time = time, .thread = thread);
        thread->wait.is_counted |=
            thread->wait.sync &&
            observation_semaphore_value(&observer->observation, thread->awaited_word) < 0;
        return;
    }
    bool sleeps = peek(observer, thread, fields[TCB_SLEEP]) != 0;
    bool *slept = &tracker_of(observer, thread)->had_sleep_set;
    bool is_woken =
        (was_blocked && !thread->is_blocked) || (*slept && thread->state == THREAD_SLEEPING);
    *slept = sleeps;
    if (is_woken && !sleeps) {
        APPLY(observer, KERNEL_READY, .time = time, .thread = thread, .pc = pc);
    } else if (sleeps &&
               (is_woken || thread->state == THREAD_READY || thread->state == THREAD_UNKNOWN)) {
        APPLY(observer, KERNEL_SLEEPS, .time = time, .thread = thread);
    }
}

static void adopt(struct observer *observer, enum tcb_field field, const struct type_member *member,
                  uint64_t time)
{
    struct observation *observation = &observer->observation;
    observation->kernel.fields[field] = member;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        struct observed_thread *thread = &observation->threads[i];
        watch(observer, thread, member);
        if (peek(observer, thread, member) != 0) {
            tcb_read_state(observer, thread, time, 0);
        }
    }
}

/* In a kernel whose calls are not known, any pointer that stops a thread is what it waits for. */
static bool names_the_awaited(const struct observer *observer, const struct observed_thread *thread,
                              const struct type_member *mark)
{
    const struct observed_sync *sync = thread->wait.sync;
    if (thread->state == THREAD_READY) {
        return observer->observation.kernel.is_guessed && mark->type->kind == TYPE_POINTER;
    }
    return thread->state == THREAD_WAITING && sync &&
           sync->address - peek(observer, thread, mark) < sync->size;
}

/* The running thread gives up the CPU, or is about to. `is_unexplained` if it does so of its own
 * accord, and by no call that the description knows. */
void tcb_stopping(struct observer *observer, bool is_unexplained, uint64_t time)
{
    const struct kernel *kernel = &observer->observation.kernel;
    struct observed_thread *thread = observer->observation.run.thread;
    bool is_understood = (thread->state == THREAD_WAITING && thread->is_blocked) ||
                         (thread->state == THREAD_SLEEPING && kernel->fields[TCB_SLEEP]);
    uint32_t marks = is_understood ? 0 : set_marks(observer, thread);
    observer->tracker->marks = marks;
    for (uint32_t left = marks; left != 0; left &= left - 1) {
        const struct type_member *mark = &kernel->tcb->members[__builtin_ctz(left)];
        watch(observer, thread, mark);
        if (!kernel->fields[TCB_BLOCKED] && names_the_awaited(observer, thread, mark)) {
            adopt(observer, TCB_BLOCKED, mark, time);
        }
    }
    if (thread->state == THREAD_READY && (marks != 0 || is_unexplained)) {
        APPLY(observer, KERNEL_STOPPED, .time = time, .thread = thread);
    }
}

/* The thread goes on with its own code, so whatever is set in its TCB does not stop a thread. */
void tcb_running(struct observer *observer, struct observed_thread *thread)
{
    struct observation *observation = &observer->observation;
    observer->possible_marks &= ~set_marks(observer, thread);
    tracker_of(observer, thread)->marks = 0;
    if (thread->is_blocked && !observer->described.fields[TCB_BLOCKED]) {
        observation->kernel.fields[TCB_BLOCKED] = NULL;
        for (unsigned i = 1; i < observation->run.thread_count; i++) {
            observation->threads[i].is_blocked = false;
        }
    }
}

static void judge_mark(struct observer *observer, struct observed_thread *thread,
                       const struct type_member *mark, bool has_fallen, uint64_t time)
{
    const struct observation *observation = &observer->observation;
    const struct type_member *const *fields = observation->kernel.fields;
    bool is_clear = peek(observer, thread, mark) == 0;
    bool counts_down = has_fallen && !is_clear && is_integer(mark->type) && observation->run.frame;
    if (!fields[TCB_BLOCKED] && thread->state == THREAD_WAITING && is_clear) {
        thread->is_blocked = true; /* until now */
        adopt(observer, TCB_BLOCKED, mark, time);
    } else if (!fields[TCB_SLEEP] && thread->state != THREAD_WAITING &&
               (counts_down || (is_clear && thread->state == THREAD_SLEEPING))) {
        tracker_of(observer, thread)->had_sleep_set = true;
        adopt(observer, TCB_SLEEP, mark, time);
    }
}

void tcb_written(struct observer *observer, struct watched_word *word, const struct hw_event *event)
{
    struct observed_thread *thread = word->thread;
    for (uint32_t left = tracker_of(observer, thread)->marks & observer->possible_marks; left != 0;
         left &= left - 1) {
        const struct type_member *mark =
            &observer->observation.kernel.tcb->members[__builtin_ctz(left)];
        if (((thread->tcb + mark->offset) & ~3U) == word->address) {
            judge_mark(observer, thread, mark, event->value < word->last_value, event->time);
        }
    }
    word->last_value = event->value;
    tcb_read_state(observer, thread, event->time, event->pc);
}

void tcb_finish(struct observer *observer)
{
    struct observation *observation = &observer->observation;
    const struct kernel *kernel = &observation->kernel;
    if (!observation->run.launched || !observer->learns) {
        return;
    }
    uint64_t unknown = 0;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        unknown += observation->threads[i].in_state[THREAD_UNKNOWN];
    }
    if (kernel->is_guessed) {
        observation_unchecked(
            observation, "The kernel is not one that ticklab knows, so threads' states are "
                         "guesses, and a deadlock or a broken promise may have gone unseen. The "
                         "scenario key \"describe\" can say what its calls do.");
    } else if (!kernel->tcb) {
        observation_unchecked(observation,
                              "Without debug information on the kernel's control blocks, a thread "
                              "counts as waiting or sleeping until it runs again.");
    } else if (unknown > 0) {
        observation_unchecked(observation,
                              "A thread left the CPU in a way that the description of %s does not "
                              "have, so it could not be told whether it starved or was deadlocked.",
                              kernel->description->name);
    }
}
