/* A CPU that is stuck when the run ends: with interrupts masked, or inside a handler.
 *
 * A run may end inside an honest critical section. To be suspect, a stall must have lasted far
 * longer than any before it, and for a good part of the run. It is then tried out, to see whether
 * it ends. */
#include <stdlib.h>

#include "sim/analysis/findings/actors.h"
#include "sim/analysis/findings/future.h"

#define MILLISECOND (HW_TICKS_PER_SECOND / 1000)

#define LONG_STALL (50 * MILLISECOND)

static bool is_suspect(const struct run_state *run, uint64_t length, uint64_t longest_before)
{
    return length >= MILLISECOND && length >= 2 * longest_before &&
           (length >= LONG_STALL || length >= (run->end - run->launch) / 4);
}

/* Is the CPU in a function that only counts? It touches no memory, and its loop can end. */
static bool is_in_delay(struct findings *findings)
{
    uint32_t pcs[FINDING_MAX_FRAMES];
    struct endless_loop loop;
    if (findings_backtrace(findings, NULL, pcs) == 0) {
        return false;
    }
    const struct symbol *function = actors_in_image(findings, pcs[0]);
    return function && code_traits(actors_code(findings), function) == 0 &&
           !actors_loop_for_ever(findings, pcs[0], &loop);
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

/* A kernel keeps the mask shut until the launch, whatever main does on the way there. */
static bool is_setting_up(const struct observation *observation)
{
    return !observation->run.launched && observation->run.depth == 0 && observation->kernel.running;
}

/* Is it only the end of the run that has cut the stall short? `time` is when it would end. */
static bool would_end(struct findings *findings, uint64_t time)
{
    struct observation *observation = findings->observation;
    if (time == 0) { /* the run was interrupted; a search looks again if this gives a finding */
        return !findings->subject->has_moved_interrupts &&
               (is_setting_up(observation) || is_in_delay(findings));
    }
    if (time != HW_NEVER && !(observation->run.depth == 0 && stuck_awaits_launch(findings))) {
        char *context = observation_context_name(observation);
        observation_unchecked(observation,
                              "The run ended while %s kept all else waiting, as it does until %s; "
                              "try a longer --duration.",
                              context, phrase_ticks(time).text);
        free(context);
    }
    return time != HW_NEVER || (is_setting_up(observation) && future_awaits_input(findings));
}

/* The board survives a stall that an input ends, or a count that is only very long. */
static struct finding *add_stall(struct findings *findings, uint64_t since)
{
    bool may_end = (is_setting_up(findings->observation) && is_in_delay(findings)) ||
                   future_awaits_input(findings);
    findings_retract(findings, KIND_MISSED_PERIOD, since);
    return findings_add(findings,
                        (struct occurrence){KIND_MASKED_FOREVER, !may_end,
                                            .blames_caller = findings->observation->reader != NULL,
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
        !is_suspect(run, run->end - since, run->exceptions[request].interrupt.latency.max)) {
        return false;
    }
    if (would_end(findings, future_entry(findings, request))) {
        return run->launched;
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
static bool is_mask_suspect(struct findings *findings, unsigned request)
{
    const struct run_state *run = &findings->observation->run;
    uint64_t since = run->masking.since;
    if (request != 0 && (!run->launched || run->asleep || since > run->masking.began)) {
        uint64_t pended_at = run->exceptions[request].pended_at;
        since = pended_at > run->masking.began ? pended_at : run->masking.began;
    } else if (!run->launched || run->asleep) {
        return false;
    }
    return is_suspect(run, run->end - since, run->masking.longest_ended);
}

static const struct observed_frame *suspect_handler(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    for (unsigned depth = run->depth; depth-- > 0;) {
        const struct observed_frame *frame = &observation->frames[depth];
        if (is_suspect(run, frame->own_time, run->exceptions[frame->exception].interrupt.run.max)) {
            return frame;
        }
    }
    return NULL;
}

bool stall_finish(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    if (run->masking.masked) {
        if (run->end - run->masking.since >= MILLISECOND && scheduler_finds_nobody(observation) &&
            !run->asleep) {
            report_empty_scheduler(findings);
            return true;
        }
        unsigned request = oldest_request(findings);
        if (is_mask_suspect(findings, request)) {
            if (would_end(findings, future_unmasking(findings))) {
                return !run->launched;
            }
            report_mask(findings, request);
            return false;
        }
    }
    /* A scheduler that idles with interrupts open is doing its job. */
    const struct observed_frame *frame = suspect_handler(findings);
    unsigned shut_out = frame ? shut_out_by(findings, frame) : 0;
    if (frame &&
        (shut_out || frame != observation->frames || !scheduler_finds_nobody(observation))) {
        if (!would_end(findings, future_thread_mode(findings))) {
            report_handler(findings, frame, shut_out);
        }
        return false;
    }
    return !report_basepri(findings);
}
