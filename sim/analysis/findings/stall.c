/* A CPU that is stuck when the run ends: with interrupts masked, or inside a handler.
 *
 * A run may end inside an honest critical section. To count as for good, a stall must have lasted
 * far longer than any before it, and for a good part of the run. That part is not enough where
 * there is a sign of an honest job: a counted delay, or a handler that is still within its period.
 */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/actors.h"

#define MILLISECOND (HW_TICKS_PER_SECOND / 1000)

#define LONG_STALL (50 * MILLISECOND)

static bool is_for_good(const struct run_state *run, uint64_t length, uint64_t longest_before,
                        bool looks_honest)
{
    return length >= MILLISECOND && length >= 2 * longest_before &&
           (length >= LONG_STALL || (!looks_honest && length >= (run->end - run->launch) / 4));
}

/* Is the CPU in a function that only counts? It touches no memory, and its loop can end. */
static bool is_in_delay(struct findings *findings)
{
    uint32_t pcs[FINDING_MAX_FRAMES];
    struct endless_loop loop;
    if (findings_backtrace(findings, NULL, pcs) == 0) {
        return false;
    }
    const struct symbol *own = symbols_at(findings->subject->symbols, pcs[0]);
    const struct symbol *function = actors_in_image(findings, pcs[0]);
    /* The native engine's own port stands in for these, and has no line of theirs. */
    static const char *const delays[] = {"Port_Burn", "BSP_Delay1ms", "Clock_Delay1ms"};
    for (size_t i = 0; own && i < COUNT_OF(delays); i++) {
        if (strcmp(own->name, delays[i]) == 0) {
            return true;
        }
    }
    return function && !subject_is_library(findings->subject, pcs[0]) &&
           code_traits(actors_code(findings), function) == 0 &&
           !actors_loop_for_ever(findings, pcs[0], &loop);
}

/* A running timer whose next expiry is still to come. */
static bool is_within_period(struct findings *findings, unsigned exception)
{
    return exception != HW_SYSTICK && (board_exception_traits(exception) & CHIP_COUNTS_TIME) &&
           board_exception_armed(findings->subject->cpu->board, exception) &&
           !board_exception_pending(findings->subject->cpu->board, exception) &&
           !findings_get(findings, KIND_MISSED_PERIOD, exception);
}

/* The exception that has been kept waiting longest, or 0. */
static unsigned oldest_request(const struct findings *findings)
{
    const struct observed_exception *exceptions = findings->observation->run.exceptions;
    const struct board *board = findings->subject->cpu->board;
    unsigned oldest = 0;
    for (unsigned i = 1; i < HW_EXCEPTION_COUNT; i++) {
        if (board_exception_pending(board, i) && board_exception_enabled(board, i) &&
            (oldest == 0 || exceptions[i].pended_at < exceptions[oldest].pended_at)) {
            oldest = i;
        }
    }
    return oldest;
}

static bool scheduler_finds_nobody(const struct observation *observation)
{
    const struct run_state *run = &observation->run;
    const struct observed_frame *frame = run->depth > 0 ? &observation->frames[0] : NULL;
    if (!frame || frame->use != USE_KERNEL || frame->kernel_calls > 0 ||
        (frame->exception != HW_SYSTICK && frame->exception != HW_PENDSV)) {
        return false;
    }
    for (unsigned i = 0; i < run->thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        bool may_have_stopped = thread == run->thread && frame->cause == BY_THREAD;
        if (thread->state == THREAD_READY && !may_have_stopped) {
            return false;
        }
    }
    return true;
}

/* A driver's start-up may count out seconds of delay under the mask, and then launch after all. */
static struct finding *add_stall(struct findings *findings, uint64_t since)
{
    const struct run_state *run = &findings->observation->run;
    bool may_yet_launch = !run->launched && run->depth == 0 &&
                          findings->observation->kernel.running && is_in_delay(findings);
    findings_retract(findings, KIND_MISSED_PERIOD, since);
    return findings_add(findings, (struct occurrence){KIND_MASKED_FOREVER, !may_yet_launch,
                                                      .has_time = true, .time = since});
}

static void report_empty_scheduler(struct findings *findings)
{
    const struct run_state *run = &findings->observation->run;
    struct finding *finding = add_stall(findings, run->masking.began);
    finding->message = string_format(
        "the scheduler finds no thread ready, and has looked for %s with interrupts masked",
        phrase_ticks(run->end - run->masking.began).text);
    finding->cause = "No interrupt can wake a thread while the scheduler loops; add an idle "
                     "thread that never sleeps or waits.";
}

static void report_mask(struct findings *findings, unsigned request)
{
    const struct run_state *run = &findings->observation->run;
    struct finding *finding = add_stall(findings, run->masking.began);
    const struct symbol *main_function = symbols_find(findings->subject->symbols, "main");
    if (!subject_is_library(findings->subject, run->masking.pc)) {
        finding->pc = run->masking.pc;
    } else if (!run->launched && main_function &&
               subject_is_library(findings->subject, finding->pc)) {
        finding->pc = main_function->address; /* which has returned */
        finding->depth = 0;
    }
    if (finding->depth == 0 && finding->pc != 0) {
        finding->stack[finding->depth++] = finding->pc;
    }
    finding->message = string_format(
        "%s masked interrupts and has not unmasked them in %s%s%s", finding->context,
        phrase_ticks(run->end - run->masking.began).text, request ? ", which holds up " : "",
        request ? board_exception_name(request) : "");
}

/* BASEPRI has no events, but a request that it holds up tells for how long. */
static bool report_basepri(struct findings *findings)
{
    const struct run_state *run = &findings->observation->run;
    const struct board *board = findings->subject->cpu->board;
    unsigned request = oldest_request(findings);
    uint64_t since = run->exceptions[request].pended_at;
    if (!request || !board->basepri || run->depth > 0 ||
        board_exception_priority(board, request) < board->basepri >> 5 ||
        !is_for_good(run, run->end - since, run->exceptions[request].interrupt.latency.max,
                     is_in_delay(findings))) {
        return false;
    }
    struct finding *finding = add_stall(findings, since);
    finding->message = string_format(
        "%s has left BASEPRI at 0x%02X, which has held up %s for %s", finding->context,
        board->basepri, board_exception_name(request), phrase_ticks(run->end - since).text);
    return true;
}

/* A switch that idles inside its handler needs a tick to get in. This is the request that has long
 * been kept out by the handler's priority, or 0. */
static unsigned shut_out_by(const struct findings *findings, const struct observed_frame *frame)
{
    const struct run_state *run = &findings->observation->run;
    const struct board *board = findings->subject->cpu->board;
    for (unsigned i = HW_SYSTICK; i < HW_EXCEPTION_COUNT; i++) {
        if (i != frame->exception && board_exception_pending(board, i) &&
            board_exception_enabled(board, i) &&
            run->end - run->exceptions[i].pended_at > frame->own_time / 2) {
            return i;
        }
    }
    return 0;
}

static void report_handler(struct findings *findings, const struct observed_frame *frame,
                           unsigned shut_out)
{
    const struct board *board = findings->subject->cpu->board;
    struct finding *finding = add_stall(findings, frame->entered_at);
    if (shut_out) {
        finding->message = string_format(
            "the handler of %s (priority %d) has not returned in %s, and %s (priority %d) cannot "
            "preempt it",
            board_exception_name(frame->exception),
            board_exception_priority(board, frame->exception),
            phrase_ticks(findings->observation->run.end - frame->entered_at).text,
            board_exception_name(shut_out), board_exception_priority(board, shut_out));
        finding->cause = "A handler that waits for an interrupt must have a lower priority than "
                         "that one, which is a higher number.";
        return;
    }
    finding->message = string_format(
        "the handler of %s has not returned in %s, which shuts out all that is less urgent",
        board_exception_name(frame->exception),
        phrase_ticks(findings->observation->run.end - frame->entered_at).text);
    finding->cause = "Usually a handler loops, waiting for what only a thread or a less urgent "
                     "interrupt can bring.";
}

/* A program without threads or interrupts may keep the mask shut for as long as it likes. One that
 * sleeps under the mask is held up only once an interrupt wants to come in. */
static bool is_masked_for_good(struct findings *findings, unsigned request)
{
    const struct run_state *run = &findings->observation->run;
    uint64_t since = run->masking.since;
    if (request != 0 && (!run->launched || run->asleep || since > run->masking.began)) {
        uint64_t pended_at = run->exceptions[request].pended_at;
        since = pended_at > run->masking.began ? pended_at : run->masking.began;
    } else if (!run->launched || run->asleep) {
        return false;
    }
    return is_for_good(run, run->end - since, run->masking.longest_ended, is_in_delay(findings));
}

static const struct observed_frame *endless_handler(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    for (unsigned depth = run->depth; depth-- > 0;) {
        const struct observed_frame *frame = &observation->frames[depth];
        bool delays = is_in_delay(findings);
        bool has_time = is_within_period(findings, frame->exception);
        if (!(delays && has_time) &&
            is_for_good(run, frame->own_time, run->exceptions[frame->exception].interrupt.run.max,
                        delays || has_time)) {
            return frame;
        }
    }
    return NULL;
}

/* The course's programs start the LCD under the mask, which takes seconds. */
static bool may_be_starting_lcd(const struct observation *observation)
{
    uint64_t allowed = observation->run.has_started_lcd ? 5 * HW_TICKS_PER_SECOND : LONG_STALL;
    return !observation->run.launched && observation->run.end < allowed &&
           symbols_find(observation->subject.symbols, "BSP_LCD_Init");
}

bool stall_finish(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    if (run->masking.masked && !may_be_starting_lcd(observation)) {
        if (run->end - run->masking.since >= MILLISECOND && scheduler_finds_nobody(observation) &&
            !run->asleep) {
            report_empty_scheduler(findings);
            return true;
        }
        unsigned request = oldest_request(findings);
        if (is_masked_for_good(findings, request)) {
            report_mask(findings, request);
            return false;
        }
    }
    /* A scheduler that idles with interrupts open is doing its job. */
    const struct observed_frame *frame = endless_handler(findings);
    unsigned shut_out = frame ? shut_out_by(findings, frame) : 0;
    if (frame &&
        (shut_out || frame != observation->frames || !scheduler_finds_nobody(observation))) {
        report_handler(findings, frame, shut_out);
        return false;
    }
    return !report_basepri(findings);
}
