/* The promises about time: a sleep lasts as long as it was asked to, and what is periodic comes at
 * its period. */
#include <stdlib.h>

#include "sim/analysis/findings/contracts.h"

#define MILLISECOND (HW_TICKS_PER_SECOND / 1000)

static const char sleep_promise[] =
    "A sleep of n ms ends after n ms, within a tick, whatever the other threads do; count it down "
    "for every thread from a timer of 1 ms, and not in each run of the scheduler.";

/* How far a sleep may be off: a tick, 2 % for the clock's divider, and the way through the calls.
 */
static uint64_t sleep_tolerance(const struct observation *observation, uint64_t asked)
{
    uint64_t slice = observation->run.exceptions[HW_SYSTICK].interrupt.starts.interval.max;
    if (!observation->kernel.description->sleeps_in_slices) {
        slice = 0;
    } else if (slice == 0 || slice > LONGEST_SLICE) {
        slice = LONGEST_SLICE;
    }
    return (slice > MILLISECOND ? slice : MILLISECOND) + asked / 50 + MILLISECOND / 10;
}

/* Time runs slow for a kernel whose ticks are lost, and that has a finding of its own. */
static bool has_lost_ticks(const struct findings *findings)
{
    return findings->counts[KIND_MISSED_PERIOD] > 0 ||
           findings->observation->run.masking.longest > MILLISECOND;
}

static struct sleep_record *sleep_of(struct contracts *contracts,
                                     const struct observed_thread *thread)
{
    return &contracts->sleeps[observation_thread_index(contracts->findings->observation, thread)];
}

/* A sleep that is known only by its name may well count its kernel's ticks. */
static uint64_t length_in_ticks(const struct observation *observation,
                                const struct sleep_record *sleep, unsigned tick)
{
    const struct tally *intervals = &observation->run.exceptions[tick].interrupt.starts.interval;
    return sleep->function->is_guessed ? sleep->ms * intervals->max : 0;
}

static bool has_counted_ticks(const struct observation *observation,
                              const struct sleep_record *sleep, uint64_t length)
{
    const struct observed_frame *frame = observation->run.frame;
    uint64_t asked = length_in_ticks(observation, sleep, frame ? frame->exception : HW_SYSTICK);
    uint64_t tolerance = asked / sleep->ms + asked / 50;
    /* Before its second tick, a kernel has shown no period. */
    return sleep->function->is_guessed &&
           (asked == 0 ? frame != NULL
                       : length + tolerance >= asked && (!frame || length <= asked + tolerance));
}

/* `store` is the instruction that cleared the TCB's member, or 0 if the call has simply returned.
 */
static void judge_sleep(struct contracts *contracts, const struct observed_thread *thread,
                        uint64_t time, uint32_t store)
{
    const struct findings *findings = contracts->findings;
    const struct run_state *run = &findings->observation->run;
    struct sleep_record sleep = *sleep_of(contracts, thread);
    sleep_of(contracts, thread)->function = NULL;
    uint64_t asked = sleep.ms * MILLISECOND;
    uint64_t length = time - sleep.since;
    uint64_t tolerance = sleep_tolerance(findings->observation, asked);
    uint64_t latency = run->frame ? time - run->frame->pended_at : 0;
    bool is_early = length + tolerance + run->masking.longest < asked;
    bool is_late = store != 0 && length > asked + tolerance + latency && !has_lost_ticks(findings);
    struct finding *finding =
        (is_early || is_late) && !has_counted_ticks(findings->observation, &sleep, length) &&
                !findings->subject->has_moved_interrupts
            ? contracts_broken(contracts, sleep.function, is_late, thread,
                               store != 0 || contracts_had_choice(contracts, thread))
            : NULL;
    if (!finding) {
        return;
    }
    struct text story = {0};
    text_printf(&story, "%s(%u) %s after %s", sleep.function->symbol->name, sleep.ms,
                store ? "ended" : "returned", phrase_ticks(length).text);
    const struct type_member *member = findings->observation->kernel.fields[TCB_SLEEP];
    if (store != 0 && member) {
        char *where = subject_where(findings->subject, store);
        text_printf(&story, "; %s was last written at %s", member->name, where);
        finding->pc = store;
        free(where);
    }
    finding->message = text_take(&story);
    finding->cause = finding->is_error || sleep.function->is_guessed
                         ? sleep_promise
                         : "No thread was ready, so the scheduler chose one that was asleep; add a "
                           "thread that never sleeps or waits.";
}

static void on_ready(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    if (sleep_of(contracts, event->thread)->function) {
        judge_sleep(contracts, event->thread, event->time, event->pc);
    }
}

static void on_ended(void *context, const struct kernel_event *event)
{
    sleep_of(context, event->thread)->function = NULL;
}

/* Without the TCB's word for it, only the scheduler's choices prove that it is not ready. */
static void judge_endless_sleep(struct contracts *contracts, const struct observed_thread *thread)
{
    const struct observation *observation = contracts->findings->observation;
    const struct run_state *run = &observation->run;
    const struct sleep_record *sleep = sleep_of(contracts, thread);
    uint64_t asked = sleep->ms * MILLISECOND;
    uint64_t in_ticks = sleep->function ? length_in_ticks(observation, sleep, HW_SYSTICK) : 0;
    asked = in_ticks > asked ? in_ticks : asked;
    if (!sleep->function || thread->state != THREAD_SLEEPING ||
        run->end - sleep->since < 2 * asked + LONGEST_SLICE ||
        has_lost_ticks(contracts->findings)) {
        return;
    }
    struct moment due = {true, sleep->since + 2 * asked, thread->decisions_before, 0};
    enum chance chance = contracts_chance_to_run(contracts, thread, due);
    if (!observation->kernel.fields[TCB_SLEEP] && chance != CHANCE_CERTAIN &&
        (chance == CHANCE_NONE || !observation->kernel.tcb ||
         run->end - due.time < LONGEST_SLICE * run->thread_count)) {
        return;
    }
    struct finding *finding = contracts_broken(contracts, sleep->function, 1, thread, true);
    contracts->findings->explained[observation_thread_index(observation, thread)] = true;
    if (finding) {
        finding->time = sleep->since + asked;
        finding->message =
            string_format("%s(%u) has not ended in %s", sleep->function->symbol->name, sleep->ms,
                          phrase_ticks(run->end - sleep->since).text);
        finding->cause = sleep_promise;
    }
}

static void add_period(struct contracts *contracts, const struct kernel_event *event,
                       uint32_t subject, uint32_t period)
{
    for (unsigned i = 0; i < contracts->period_count; i++) {
        if (contracts->periods[i].subject == subject) {
            contracts->periods[i].period = period = 0;
        }
    }
    if (subject == 0) {
        return;
    }
    if (contracts->period_count == MAX_PERIODS) {
        observation_unchecked(contracts->findings->observation,
                              "Periods beyond the first %u were not checked.", MAX_PERIODS);
        return;
    }
    contracts->periods[contracts->period_count++] =
        (struct period_record){event->function, subject, period, .since = event->time};
}

void contracts_time_call(struct contracts *contracts, const struct kernel_event *event)
{
    const struct observation *observation = contracts->findings->observation;
    const struct kernel_call *call = &event->function->call;
    if (call->role == ROLE_SLEEP && event->thread && observation->run.launched) {
        struct sleep_record *sleep = sleep_of(contracts, event->thread);
        if (event->kind == KERNEL_CALL) {
            *sleep = (struct sleep_record){event->args[0] ? event->function : NULL, event->time,
                                           event->args[0]};
        } else if (sleep->function && !observation_switch_is_due(observation)) {
            judge_sleep(contracts, event->thread, event->time, 0);
        }
    } else if (call->unit != PERIOD_NOT_PROMISED && event->kind == KERNEL_RETURN &&
               (!call->has_success || (int)event->value == call->success)) {
        add_period(contracts, event, event->args[0] + event->function->value_offset,
                   event->args[1]);
        if (call->role == ROLE_ADD_TWO_TASKS) {
            add_period(contracts, event, event->args[2], event->args[3]);
        }
    }
}

void contracts_time_signal(struct contracts *contracts, const struct kernel_event *event)
{
    for (unsigned i = 0; !event->thread && i < contracts->period_count; i++) {
        struct period_record *record = &contracts->periods[i];
        if (record->subject == event->sync->address &&
            contracts->findings->observation->run.launched) {
            recurrence_add(&record->signals, event->time);
        }
    }
}

/* When it has come; null if that is not known. */
static const struct recurrence *occasions_of(const struct observation *observation,
                                             const struct period_record *record)
{
    if (record->function->call.role == ROLE_SIGNAL_EVERY) {
        return &record->signals;
    }
    for (unsigned i = 0; i < observation->run.task_count; i++) {
        const struct observed_task *task = &observation->tasks[i];
        if (record->subject - task->function <= 1 && !task->is_called_by_thread) {
            return &task->interrupt.starts;
        }
    }
    return NULL;
}

/* One late turn is jitter, and a pause may be meant. So every interval must be off by 5 %, or their
 * mean be short by 10 %. */
static bool is_off_period(const struct findings *findings, const struct tally *intervals,
                          uint64_t period)
{
    if (intervals->count < 2) {
        return false;
    }
    return intervals->max < period - period / 20 ||
           (intervals->count >= 8 && intervals->sum / intervals->count < period - period / 10) ||
           (intervals->min > period + period / 20 && !has_lost_ticks(findings));
}

static void judge_period(struct contracts *contracts, unsigned index)
{
    const struct observation *observation = contracts->findings->observation;
    const struct period_record *record = &contracts->periods[index];
    const struct kernel_call *call = &record->function->call;
    const struct recurrence *occasions = occasions_of(observation, record);
    uint64_t period =
        record->period *
        (call->unit == PERIOD_MS ? MILLISECOND : observation->subject.cpu->board->ticks_per_cycle);
    uint64_t since =
        record->since > observation->run.launch ? record->since : observation->run.launch;
    uint64_t span = observation->run.end - since;
    if (!occasions || period == 0 || observation->subject.has_moved_interrupts) {
        return;
    }
    /* A call with no result to go by may have refused the task, or be given a later start. */
    bool never_came = occasions->count == 0 && span > 2 * period + LONGEST_SLICE &&
                      (call->has_success || call->role == ROLE_SIGNAL_EVERY);
    struct finding *finding =
        never_came || is_off_period(contracts->findings, &occasions->interval, period)
            ? contracts_broken(contracts, record->function, 2 + index, NULL, true)
            : NULL;
    if (!finding) {
        return;
    }
    bool is_task = call->role != ROLE_SIGNAL_EVERY;
    char *subject = subject_name(&observation->subject, record->subject & ~1U, 4);
    contracts_lay_at_call(finding, subject, since);
    free(subject);
    finding->message = string_format(
        "%s accepted %s with a period of %s, and it %s %s", record->function->symbol->name,
        finding->context, phrase_ticks(period).text,
        never_came ? (is_task ? "has not run in" : "has not been signalled in")
                   : (is_task ? "runs every" : "is signalled every"),
        phrase_ticks(never_came ? span : occasions->interval.sum / occasions->interval.count).text);
    finding->cause =
        "What the kernel accepts comes at the period that was asked, and what does not "
        "fit is refused; each event needs a period and a counter of its own.";
}

void contracts_listen_to_time(struct contracts *contracts)
{
    observation_listen(contracts->findings->observation, KERNEL_READY, on_ready, contracts);
    observation_listen(contracts->findings->observation, KERNEL_ENDED, on_ended, contracts);
}

void contracts_time_finish(struct contracts *contracts)
{
    const struct observation *observation = contracts->findings->observation;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        judge_endless_sleep(contracts, &observation->threads[i]);
    }
    for (unsigned i = 0; i < contracts->period_count; i++) {
        judge_period(contracts, i);
    }
}
