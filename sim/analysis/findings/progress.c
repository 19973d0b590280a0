/* A program that has stopped getting anywhere, though nothing has crashed: a loop that nothing can
 * end, threads that never start, handlers that leave no time, an interrupt that is never taken.
 *
 * A program that waits for input is doing its job, and so is one that has ended in `for (;;);`. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/actors.h"

#define MILLISECOND  (HW_TICKS_PER_SECOND / 1000)
#define SYSTICK_CTRL 0xE000E010U
#define SRAM_START   0x20000000U
#define SRAM_END     0x40000000U

enum { KEY_HANDLERS = MAX_THREADS, KEY_NO_SWITCH, KEY_FIRST_REQUEST };

struct stuck_thread {
    bool is_stuck;
    uint32_t pc;
    struct endless_loop loop;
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
    bool is_timer = board_exception_traits(exception) & CHIP_COUNTS_TIME;
    if (run->masking.masked && run->depth == 0 && run->masking.began < run->end / 2) {
        return false;
    }
    return run->exceptions[exception].pending ||
           (is_timer ? board_exception_armed(board, exception)
                     : board_exception_enabled(board, exception)) ||
           board_active_exception(board) == exception;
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

static bool may_change(struct findings *findings, const struct stuck_thread *stuck,
                       uint32_t image_address)
{
    const struct observation *observation = findings->observation;
    if (image_address < SRAM_START || image_address >= SRAM_END) {
        return false;
    }
    if (!threads_may_run(findings, stuck) && !any_interrupt_may_come(findings)) {
        return false;
    }
    struct actors actors = actors_that_store(findings, actors_in_program(findings, image_address));
    bool may = !actors.is_complete;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        may |= actors.threads[i] && is_alive(&observation->threads[i]) && !stuck[i].is_stuck;
    }
    for (unsigned exception = HW_NMI; exception < HW_EXCEPTION_COUNT; exception++) {
        may |= actors.exceptions[exception] && may_be_taken(findings, exception);
    }
    return may;
}

/* Starts from every thread that polls, and lets go of those that another could still release. */
static void find_stuck(struct findings *findings, struct stuck_thread *stuck)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        uint32_t pcs[FINDING_MAX_FRAMES];
        size_t depth = 0;
        if (thread->state == THREAD_READY && !thread->is_idle && thread->runs.count > 0 &&
            !(i == 0 && observation->run.main_returned)) {
            depth = findings_backtrace(findings, thread, pcs);
        }
        /* It may be inside a call that the loop makes, such as WaitForInterrupt(). */
        for (size_t j = 0; j < depth && j < 2 && !stuck[i].is_stuck; j++) {
            stuck[i].pc = pcs[j];
            stuck[i].is_stuck = actors_loop_for_ever(findings, pcs[j], &stuck[i].loop);
        }
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (unsigned i = 0; i < observation->run.thread_count; i++) {
            for (unsigned j = 0; stuck[i].is_stuck && j < stuck[i].loop.polled_count; j++) {
                if (may_change(findings, stuck, stuck[i].loop.polled[j])) {
                    stuck[i].is_stuck = false;
                    changed = true;
                }
            }
        }
    }
}

/* Appends ", which only ... writes", and returns whether anybody else does. */
static bool tell_writers(struct findings *findings, unsigned index, uint32_t address,
                         struct text *story)
{
    const struct observation *observation = findings->observation;
    struct actors actors = actors_that_store(findings, address);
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

static bool holds_up_launch(const struct run_state *run)
{
    return !run->launched && run->has_added_thread;
}

static void report_poll(struct findings *findings, const struct stuck_thread *stuck, unsigned index)
{
    const struct run_state *run = &findings->observation->run;
    uint32_t polled = stuck[index].loop.polled[0];
    struct text story = {0};
    bool is_error = false;
    if (polled >= SRAM_END) {
        char name[64];
        board_spell_register(polled, name, sizeof name);
        text_printf(&story, "%s, which is not modelled; nothing after that loop was run", name);
    } else {
        uint32_t address = actors_in_program(findings, polled);
        char *name = subject_name(findings->subject, address, 1);
        text_append(&story, name);
        free(name);
        bool is_awaited = tell_writers(findings, index, address, &story);
        bool is_alone =
            !threads_may_run(findings, stuck) &&
            !(run->launched ? deadlock_input_may_come(findings) : any_interrupt_may_come(findings));
        is_error = holds_up_launch(run) || (is_awaited && is_alone);
        if (!is_error && !is_awaited && !is_alone) { /* an idle loop that tests a setting */
            text_free(&story);
            return;
        }
    }
    struct finding *finding = add_stuck(findings, index, stuck[index].pc, is_error);
    if (finding) {
        finding->message = string_format("%s is stuck in a loop that polls %s", finding->context,
                                         text_string(&story));
    }
    text_free(&story);
}

/* An empty loop is how a program ends, and how a thread idles. But it is also how a failed check
 * stops a program, and how the compiler reads `while (!flag);` if the flag is not volatile. */
static void report_trap(struct findings *findings, const struct stuck_thread *stuck, unsigned index)
{
    const struct observation *observation = findings->observation;
    unsigned basepri = findings->subject->cpu->board->basepri;
    bool is_masked = basepri != 0 && &observation->threads[index] == observation->run.thread;
    struct finding *finding = is_masked || holds_up_launch(&observation->run)
                                  ? add_stuck(findings, index, stuck[index].pc, true)
                                  : NULL;
    if (finding && is_masked) {
        finding->message =
            string_format("%s is stuck in an empty loop with BASEPRI raised to 0x%02X",
                          finding->context, basepri);
        finding->cause = "That is how a failed check, such as configASSERT, stops a program; the "
                         "call stack shows which one.";
    } else if (finding) {
        finding->message =
            string_copy("main is stuck in an empty loop, and the threads that it added never ran");
        finding->cause = "Threads start only when main launches the kernel.";
    }
}

static void check_loops(struct findings *findings)
{
    const struct run_state *run = &findings->observation->run;
    struct stuck_thread *stuck = memory_zeroed(run->thread_count, sizeof *stuck);
    find_stuck(findings, stuck);
    for (unsigned i = 0; i < run->thread_count; i++) {
        if (stuck[i].is_stuck && !findings->explained[i]) {
            (stuck[i].loop.polled_count > 0 ? report_poll : report_trap)(findings, stuck, i);
        }
    }
    free(stuck);
}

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

void progress_finish(struct findings *findings)
{
    check_first_switch(findings);
    check_loops(findings);
    check_disabled_requests(findings);
}
