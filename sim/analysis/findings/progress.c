/* A program that has stopped getting anywhere, though nothing has crashed: threads that never
 * start, handlers that leave no time, an interrupt that is never taken. stuck.c has the loops. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/actors.h"
#include "sim/analysis/findings/future.h"

#define MILLISECOND  (HW_TICKS_PER_SECOND / 1000)
#define SYSTICK_CTRL 0xE000E010U

enum { KEY_HANDLERS = MAX_THREADS, KEY_NO_SWITCH, KEY_ALL_STOPPED, KEY_FIRST_REQUEST };

/* Handlers that follow each other without a gap, for the last half of the run or its last 50 ms. */
bool progress_check_handlers(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    uint64_t length = run->end - run->thread_mode_until;
    unsigned busiest = 0;
    for (unsigned i = HW_NMI; i < HW_EXCEPTION_COUNT; i++) {
        const struct observed_interrupt *interrupt = &run->exceptions[i].interrupt;
        if (interrupt->starts.last > run->thread_mode_until + length / 2 &&
            interrupt->run.sum > run->exceptions[busiest].interrupt.run.sum) {
            busiest = i;
        }
    }
    const struct tally *runs = &run->exceptions[busiest].interrupt.run;
    if (busiest == 0 || length < MILLISECOND || length < 4 * runs->max ||
        (length < 50 * MILLISECOND && length < (run->end - run->launch) / 2)) {
        return false;
    }
    findings_retract(findings, KIND_MISSED_PERIOD, run->thread_mode_until);
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_NO_PROGRESS, true, KEY_HANDLERS, run->thread,
                                      .has_time = true, .time = run->thread_mode_until});
    uint32_t handler = subject_handler(findings->subject, busiest);
    finding->pc =
        handler && !subject_is_library(findings->subject, handler) ? handler : finding->pc;
    finding->message = string_format(
        "handlers have left no time for %s in %s; that of %s takes %s, and is due again by then",
        finding->context, phrase_ticks(length).text, board_exception_name(busiest),
        phrase_ticks(runs->sum / runs->count).text);
    finding->cause =
        "Usually a period is far too short, as when microseconds are given for cycles, "
        "or the handler does work that belongs in a thread.";
    return true;
}

/* The last store to a register in the program's own code, or 0. */
static uint32_t last_store_to(struct findings *findings, uint32_t address)
{
    const struct code *code = actors_code(findings);
    if (!code) {
        return 0;
    }
    struct changers changers =
        code_find_changers(code, &(struct change_query){address, 4, address, .target_size = 4});
    uint32_t found = 0;
    for (size_t i = 0; i < changers.stores.count; i++) {
        uint32_t pc = actors_in_program(findings, changers.stores.items[i]);
        const struct kernel_function *function = NULL;
        if (pc && !subject_is_library(findings->subject, pc)) {
            function = kernel_function_at(&findings->observation->kernel,
                                          symbols_at(findings->subject->symbols, pc)->address);
            found = !found || (function && function->call.role == ROLE_LAUNCH) ? pc : found;
        }
    }
    changers_free(&changers);
    return found;
}

/* A kernel that preempts by SysTick has launched, but SysTick cannot interrupt. */
static void check_first_switch(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    const struct observed_thread *waiting = NULL;
    if (!run->launched || observation->kernel.is_ours || run->decisions > 0 ||
        run->end - run->launch < 5 * MILLISECOND ||
        board_exception_armed(findings->subject->cpu->board, HW_SYSTICK)) {
        return;
    }
    for (unsigned i = run->thread_count; i-- > 1;) {
        const struct observed_thread *thread = &observation->threads[i];
        if (is_passed_over(observation, thread) && !thread_outranks(run->thread, thread)) {
            waiting = thread;
        }
    }
    uint32_t store = waiting ? last_store_to(findings, SYSTICK_CTRL) : 0;
    if (store == 0) {
        return;
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_NO_PROGRESS,
                                                   !observation->kernel.is_guessed, KEY_NO_SWITCH,
                                                   waiting, .has_time = true, .time = run->launch});
    finding->pc = store;
    finding->message =
        string_format("no switch has come in %s, so %s has never run: SysTick cannot interrupt",
                      phrase_ticks(run->end - run->launch).text, finding->context);
    finding->cause =
        "SysTick needs a reload that is not 0, and both ENABLE and INTEN in its control "
        "register, as in STCTRL = 7.";
    memset(findings->explained, true, sizeof findings->explained);
}

/* The program has a handler for it, and the peripheral asks, but the NVIC has it disabled. */
static void check_disabled_requests(struct findings *findings)
{
    const struct run_state *run = &findings->observation->run;
    const struct board *board = findings->subject->cpu->board;
    for (unsigned i = HW_IRQ0; i < HW_EXCEPTION_COUNT; i++) {
        const struct observed_exception *request = &run->exceptions[i];
        if (!request->pending || request->interrupt.count > 0 ||
            !board_exception_pending(board, i) || board_exception_enabled(board, i) ||
            request->pended_at > run->end / 2 ||
            board_exception_is_unheard(board, i)) { /* unenabled.c reports that */
            continue;
        }
        uint32_t handler = subject_handler(findings->subject, i);
        if (!handler || subject_is_library(findings->subject, handler) ||
            handler == subject_handler(findings->subject, HW_EXCEPTION_COUNT - 1)) {
            continue;
        }
        struct finding *finding = findings_add(
            findings, (struct occurrence){KIND_NO_PROGRESS, false, KEY_FIRST_REQUEST + i,
                                          .has_time = true, .time = request->pended_at});
        if (finding) {
            free(finding->context);
            finding->context = string_copy(board_exception_name(i));
            finding->pc = finding->stack[0] = handler;
            finding->depth = 1;
            finding->message =
                string_format("%s has been pending for %s, and is not enabled in the NVIC",
                              finding->context, phrase_ticks(run->end - request->pended_at).text);
            finding->cause = "An interrupt needs its bit in an NVIC_EN register, as well as the "
                             "peripheral's own mask bit.";
        }
    }
}

static bool is_counting_down(const struct findings *findings, const struct observed_thread *thread)
{
    const struct type_member *sleep = findings->observation->kernel.fields[TCB_SLEEP];
    return thread->state == THREAD_SLEEPING && sleep &&
           future_writes(findings, (thread->tcb + sleep->offset) & ~3U);
}

/* It stopped in the first half of the run, for a reason that is not known, and has more to do. */
static bool has_stopped(struct findings *findings, const struct observed_thread *thread)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    uint32_t pcs[FINDING_MAX_FRAMES];
    return thread->state != THREAD_READY && thread->state != THREAD_ABSENT && !thread->wait.sync &&
           !findings->explained[observation_thread_index(observation, thread)] &&
           thread->state_since - run->launch <= (run->end - run->launch) / 2 &&
           actors_called_from_loop(findings, pcs, findings_backtrace(findings, thread, pcs)) &&
           !is_counting_down(findings, thread);
}

/* Marks such threads, and returns how many. One that is done may have left the others without
 * work. And while some go on, one that has only reached its first wait may be there for a rare
 * event. */
static unsigned find_stopped(struct findings *findings, bool *stopped)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    unsigned count = 0;
    bool has_worked = false;
    bool others_go_on = false;
    for (unsigned i = 1; observation->kernel.is_guessed &&
                         !findings->subject->has_moved_interrupts && i < run->thread_count;
         i++) {
        const struct observed_thread *thread = &observation->threads[i];
        stopped[i] = has_stopped(findings, thread);
        count += stopped[i];
        has_worked |= stopped[i] && thread->runs.count > 1;
        if (!stopped[i] &&
            !(thread->state == THREAD_READY && actors_has_no_job(findings, thread))) {
            if (thread != run->thread && thread->runs.last <= (run->launch + run->end) / 2) {
                return 0;
            }
            others_go_on = true;
        }
    }
    return has_worked || !others_go_on ? count : 0;
}

/* Returns the place in the thread's own function. */
static uint32_t tell_stop(const struct findings *findings, const struct observed_thread *thread,
                          struct text *story)
{
    struct symbols *symbols = findings->subject->symbols;
    uint32_t pcs[FINDING_MAX_FRAMES];
    size_t own = findings_backtrace(findings, thread, pcs) - 1;
    own -= own > 1 && thread->body != thread->entry;
    const struct symbol *call = symbols_at(symbols, pcs[own - 1]);
    char *name = observation_thread_name(findings->observation, thread);
    char *where = subject_where(findings->subject, pcs[own]);
    text_printf(story, "%s%s stopped in %s at %s", story->length > 0 ? "; " : "", name,
                call ? call->name : "a call", where);
    free(where);
    free(name);
    return pcs[own];
}

/* Whatever a kernel's calls mean, threads that never run again have hung. */
static void check_all_stopped(struct findings *findings)
{
    enum { MAX_TOLD = 6 };
    const struct observation *observation = findings->observation;
    bool stopped[MAX_THREADS] = {0};
    if (find_stopped(findings, stopped) < 2 || findings_input_is_enabled(findings) ||
        future_runs_any(findings, stopped)) {
        return;
    }
    const struct observed_thread *last = NULL;
    struct text story = {0};
    uint32_t pc = 0;
    for (unsigned i = 1, told = 0; i < observation->run.thread_count && told < MAX_TOLD; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (stopped[i]) {
            uint32_t place = tell_stop(findings, thread, &story);
            told++;
            if (!last || thread->state_since > last->state_since) {
                last = thread;
                pc = place;
            }
        }
    }
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_NO_PROGRESS, false, KEY_ALL_STOPPED, last,
                                      .has_time = true, .time = last ? last->state_since : 0});
    finding->pc = pc;
    finding->message =
        string_format("threads have stopped, and would not run again: %s", text_string(&story));
    finding->cause = "Usually a deadlock, a wake-up that the kernel loses, or a tick that never "
                     "comes. Describe the kernel, and ticklab can tell which.";
    text_free(&story);
}

void progress_finish(struct findings *findings)
{
    check_first_switch(findings);
    stuck_finish(findings);
    check_all_stopped(findings);
    check_disabled_requests(findings);
}
