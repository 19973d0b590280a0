/* A thread, or main, in a loop that nothing can end.
 *
 * A program that waits for input is doing its job, and so is one that has ended in `for (;;);`. */
#include <stdlib.h>

#include "sim/analysis/findings/actors.h"
#include "sim/analysis/findings/future.h"

struct stuck_thread {
    bool is_stuck;
    bool is_proved; /* by its code; else it has only been seen to poll, and may yet give up */
    uint32_t pc;
    struct poll poll;
};

static bool is_alive(const struct observed_thread *thread)
{
    return thread->state != THREAD_ABSENT && !thread->is_idle;
}

/* An input may come at any time, but a timer that is not running does not start itself. */
static bool may_be_taken(const struct findings *findings, unsigned exception)
{
    const struct board *board = findings->subject->cpu->board;
    const struct run_state *run = &findings->observation->run;
    if (run->masking.masked && run->depth == 0 && run->masking.began < run->end / 2) {
        return false;
    }
    return run->exceptions[exception].pending || board_exception_armed(board, exception) ||
           board_active_exception(board) == exception ||
           (board_exception_enabled(board, exception) &&
            !(board_exception_traits(exception) & CHIP_COUNTS_TIME));
}

static bool any_interrupt_may_come(const struct findings *findings)
{
    for (unsigned exception = HW_SYSTICK; exception < HW_EXCEPTION_COUNT; exception++) {
        if (may_be_taken(findings, exception)) {
            return true;
        }
    }
    return false;
}

/* Is any thread left that is not stuck? */
static bool threads_may_run(const struct findings *findings, const struct stuck_thread *stuck)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = 0; observation->run.launched && i < observation->run.thread_count; i++) {
        if (is_alive(&observation->threads[i]) && !stuck[i].is_stuck) {
            return true;
        }
    }
    return false;
}

static bool may_be_written(struct findings *findings, const struct stuck_thread *stuck,
                           uint32_t address)
{
    const struct observation *observation = findings->observation;
    if (!threads_may_run(findings, stuck) && !any_interrupt_may_come(findings)) {
        return false;
    }
    struct actors actors = actors_that_store(findings, address);
    bool may = !actors.is_complete;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        may |= actors.threads[i] && is_alive(&observation->threads[i]) && !stuck[i].is_stuck;
    }
    for (unsigned exception = HW_NMI; exception < HW_EXCEPTION_COUNT; exception++) {
        may |= actors.exceptions[exception] && may_be_taken(findings, exception);
    }
    return may;
}

static bool may_end(struct findings *findings, const struct stuck_thread *stuck,
                    const struct poll *poll)
{
    for (unsigned i = 0; i < poll->count; i++) {
        enum poll_source source = poll->words[i].source;
        if (source >= POLL_TIMED ||
            (source == POLL_VARIABLE && may_be_written(findings, stuck, poll->words[i].address))) {
            return true;
        }
    }
    return false;
}

static bool is_proved_endless(struct findings *findings, uint32_t pc, struct poll *poll)
{
    struct endless_loop loop;
    if (!actors_loop_for_ever(findings, pc, &loop)) {
        return false;
    }
    *poll = (struct poll){.count = loop.polled_count};
    for (unsigned i = 0; i < loop.polled_count; i++) {
        bool is_register = loop.polled[i] >= BOARD_REGISTERS_BASE;
        poll->words[i].source = is_register ? POLL_UNMODELLED : POLL_VARIABLE;
        poll->words[i].address =
            is_register ? loop.polled[i] : actors_in_program(findings, loop.polled[i]);
    }
    return true;
}

/* The thread may be inside a call that its loop makes. The code alone settles the plainest loops.
 * The others must be watched, for which a search has no time. */
static struct stuck_thread find_loop(struct findings *findings,
                                     const struct observed_thread *thread)
{
    struct stuck_thread stuck = {0};
    uint32_t pcs[FINDING_MAX_FRAMES];
    size_t depth = findings_backtrace(findings, thread, pcs);
    for (size_t i = 0; i < depth && i < 2; i++) {
        if (is_proved_endless(findings, pcs[i], &stuck.poll)) {
            return (struct stuck_thread){true, true, pcs[i], stuck.poll};
        }
    }
    if (!findings->subject->has_moved_interrupts) {
        stuck.pc = actors_waiting_loop(findings, pcs, depth);
        stuck.is_stuck = stuck.pc && future_polls(findings, thread, &stuck.poll);
    }
    return stuck;
}

static struct finding *add_stuck(struct findings *findings, unsigned index, uint32_t pc,
                                 bool is_error)
{
    const struct observed_thread *thread = &findings->observation->threads[index];
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_NO_PROGRESS, is_error, index, .thread = thread});
    if (finding && !subject_is_library(findings->subject, pc)) {
        finding->pc = pc;
    }
    findings->explained[index] = true;
    return finding;
}

static bool is_written_by_another(struct findings *findings, unsigned index, uint32_t address)
{
    struct actors writers = actors_that_store(findings, address);
    for (unsigned i = 1; i < findings->observation->run.thread_count; i++) {
        writers.handlers |= writers.threads[i] && i != index;
    }
    return writers.handlers;
}

static void check_stale_poll(struct findings *findings, unsigned index)
{
    const struct observed_thread *thread = &findings->observation->threads[index];
    uint32_t pcs[FINDING_MAX_FRAMES];
    uint32_t variable =
        findings_backtrace(findings, thread, pcs) > 0 ? actors_stale_poll(findings, pcs[0]) : 0;
    bool is_stale = variable && !findings->explained[index] &&
                    !symbols_is_volatile(findings->subject->symbols,
                                         symbols_at(findings->subject->symbols, variable)) &&
                    is_written_by_another(findings, index, variable) &&
                    future_is_silent(findings, thread);
    struct finding *finding = is_stale ? add_stuck(findings, index, pcs[0], true) : NULL;
    if (finding) {
        char *name = subject_name(findings->subject, variable, 1);
        finding->message = string_format("%s is stuck in a loop that read %s once, and never "
                                         "reads it again",
                                         finding->context, name);
        finding->cause = "A variable that a handler or another thread changes must be volatile, or "
                         "the optimiser takes it out of the loop.";
        free(name);
    }
}

/* Lets go of the threads that another could still release. */
static void release_stuck(struct findings *findings, struct stuck_thread *stuck)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (unsigned i = 0; i < findings->observation->run.thread_count; i++) {
            if (stuck[i].is_stuck && may_end(findings, stuck, &stuck[i].poll)) {
                stuck[i].is_stuck = false;
                changed = true;
            }
        }
    }
}

static void find_stuck(struct findings *findings, struct stuck_thread *stuck)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->state == THREAD_READY && !thread->is_idle && thread->runs.count > 0 &&
            !(i == 0 && observation->run.main_returned)) {
            check_stale_poll(findings, i);
            stuck[i] = find_loop(findings, thread);
        }
    }
    release_stuck(findings, stuck);
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        if (stuck[i].is_stuck && !stuck[i].is_proved &&
            !future_keeps_polling(findings, &observation->threads[i], &stuck[i].poll)) {
            stuck[i].is_stuck = false;
            release_stuck(findings, stuck);
        }
    }
}

/* Appends "NAME, which only ... writes", and returns whether anybody else does. */
static bool tell_variable(struct findings *findings, unsigned index, uint32_t address,
                          struct text *story)
{
    const struct observation *observation = findings->observation;
    struct actors actors = actors_that_store(findings, address);
    char *variable = subject_name(findings->subject, address, 1);
    text_append(story, variable);
    free(variable);
    for (unsigned exception = HW_NMI; exception < HW_EXCEPTION_COUNT; exception++) {
        if (actors.exceptions[exception]) {
            text_printf(story, ", which only the handler of %s writes, and %s",
                        board_exception_name(exception),
                        observation->run.masking.masked
                            ? "interrupts are masked"
                            : "that interrupt is not enabled or its source is off");
            return true;
        }
    }
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        if (actors.threads[i] && i != index) {
            char *name = observation_thread_name(observation, &observation->threads[i]);
            text_printf(story, ", which only %s writes, and that %s", name,
                        is_alive(&observation->threads[i]) ? "is stuck too" : "has ended");
            free(name);
            return true;
        }
    }
    text_append(story, ", which nothing that can still run writes");
    return false;
}

/* The same for a register. Returns whether a board is sure to stay in the loop too. */
static bool tell_register(struct findings *findings, uint32_t address, enum poll_source source,
                          struct text *story)
{
    char name[64];
    board_spell_register(address, name, sizeof name);
    text_append(story, name);
    if (source == POLL_UNMODELLED || findings_get(findings, KIND_UNMODELLED_REGISTER, address)) {
        text_append(story, ", which is not modelled; nothing after that loop was run");
        return false;
    }
    if (source == POLL_SWITCHED_OFF) {
        text_printf(story, ", and %s is not enabled", board_block_at(address)->name);
    } else {
        text_append(story, ", and nothing has been started that would change it");
    }
    /* A converter or a bus that is enabled may also be started from outside. */
    return source == POLL_SWITCHED_OFF || !board_block_at(address)->family->enable.mask;
}

/* Tells of the first word that was meant to change, or else of the first. False for the latter. */
static bool tell_poll(struct findings *findings, unsigned index, const struct poll *poll,
                      struct text *story)
{
    for (unsigned i = poll->count; i-- > 0;) {
        story->length = 0;
        if (poll->words[i].source == POLL_VARIABLE
                ? tell_variable(findings, index, poll->words[i].address, story)
                : tell_register(findings, poll->words[i].address, poll->words[i].source, story)) {
            return true;
        }
    }
    return false;
}

bool stuck_awaits_launch(struct findings *findings)
{
    const struct run_state *run = &findings->observation->run;
    return !run->launched &&
           (run->has_added_thread ||
            (findings->has_called_kernel && !run->main_returned && !findings->is_exiting &&
             actors_code(findings) && actors_main_can_launch(findings)));
}

/* With only timers left to interrupt, the future that has been tried out is the only one. */
static bool is_alone(const struct findings *findings, const struct stuck_thread *stuck,
                     unsigned index)
{
    if (threads_may_run(findings, stuck)) {
        return false;
    }
    if (stuck[index].is_proved) {
        return findings->observation->run.launched ? !deadlock_input_may_come(findings)
                                                   : !any_interrupt_may_come(findings);
    }
    return !findings_input_is_enabled(findings);
}

static void report_poll(struct findings *findings, const struct stuck_thread *stuck, unsigned index)
{
    const struct poll *poll = &stuck[index].poll;
    struct text story = {0};
    bool is_awaited = tell_poll(findings, index, poll, &story);
    bool is_register = poll->words[0].source != POLL_VARIABLE;
    bool alone = is_alone(findings, stuck, index);
    bool is_error =
        (is_awaited && alone) || (stuck_awaits_launch(findings) && (is_awaited || !is_register));
    /* What is left is an idle loop that tests a setting. */
    if (is_error || is_awaited || is_register || (alone && !poll->does_other_work)) {
        struct finding *finding = add_stuck(findings, index, stuck[index].pc, is_error);
        if (finding) {
            finding->message = string_format("%s is stuck in a loop that polls %s",
                                             finding->context, text_string(&story));
            finding->cause = is_register && is_awaited
                                 ? "Usually the peripheral was not given its clock, enabled or "
                                   "started, or the loop tests the wrong bit or the wrong unit."
                                 : finding->cause;
        }
    }
    text_free(&story);
}

/* The innermost call of the kernel's that the thread is in, of those that must return; or null. */
static const struct kernel_function *open_kernel_call(const struct findings *findings,
                                                      const struct observed_thread *thread)
{
    uint32_t pcs[FINDING_MAX_FRAMES];
    size_t depth = findings_backtrace(findings, thread, pcs);
    for (size_t i = 0; i < depth; i++) {
        const struct symbol *symbol = symbols_at(findings->subject->symbols, pcs[i]);
        const struct kernel_function *function =
            symbol ? kernel_function_at(&findings->observation->kernel, symbol->address) : NULL;
        enum call_role role = function && function->is_kernel ? function->call.role : ROLE_OTHER;
        if (role != ROLE_OTHER) {
            return role == ROLE_KILL || role == ROLE_KILL_OTHER || role == ROLE_READER ? NULL
                                                                                       : function;
        }
    }
    return NULL;
}

/* An empty loop is how a program ends, and how a thread idles. But it is also how a failed check
 * stops a program. */
static void report_trap(struct findings *findings, const struct stuck_thread *stuck, unsigned index)
{
    const struct observation *observation = findings->observation;
    const struct observed_thread *thread = &observation->threads[index];
    const struct kernel_function *call = open_kernel_call(findings, thread);
    unsigned basepri = findings->subject->cpu->board->basepri;
    bool is_unlaunched = stuck_awaits_launch(findings);
    bool is_masked = basepri != 0 && thread == observation->run.thread &&
                     !(observation->reader && !observation->run.launched); /* masks until then */
    bool is_certain =
        is_masked || observation->run.has_added_thread || !observation->kernel.is_guessed;
    struct finding *finding = is_masked || is_unlaunched || call
                                  ? add_stuck(findings, index, stuck[index].pc, is_certain)
                                  : NULL;
    if (!finding) {
        return;
    }
    finding->cause = "That is how a failed check, such as configASSERT, stops a program; the call "
                     "stack shows which one.";
    if (is_masked) {
        finding->message =
            string_format("%s is stuck in an empty loop with BASEPRI raised to 0x%02X",
                          finding->context, basepri);
    } else if (call) {
        finding->message = string_format("%s is stuck in an empty loop, so %s never returns",
                                         finding->context, call->symbol->name);
    } else if (!observation->run.has_added_thread) {
        finding->message = string_copy("main is stuck in an empty loop before the launch");
    } else {
        finding->message =
            string_copy("main is stuck in an empty loop, and the threads that it added never ran");
        finding->cause = "Threads start only when main launches the kernel.";
    }
}

void stuck_finish(struct findings *findings)
{
    const struct run_state *run = &findings->observation->run;
    struct stuck_thread *stuck = memory_zeroed(run->thread_count, sizeof *stuck);
    find_stuck(findings, stuck);
    for (unsigned i = 0; i < run->thread_count; i++) {
        if (stuck[i].is_stuck && !findings->explained[i]) {
            (stuck[i].poll.count > 0 ? report_poll : report_trap)(findings, stuck, i);
        }
    }
    free(stuck);
}
