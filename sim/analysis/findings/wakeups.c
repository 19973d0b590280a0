/* Lost wake-ups in a kernel of the user's: a thread goes on waiting for what has come. */
#include <stdlib.h>

#include "sim/analysis/findings/actors.h"
#include "sim/analysis/findings/contracts.h"

#define ROUNDS 4U

static struct moment now(const struct contracts *contracts, const struct kernel_event *event)
{
    return (struct moment){true, event->time, contracts->findings->observation->run.decisions,
                           event->function ? event->function->symbol->address : event->pc};
}

/* Has the CPU gone to `other` after `time`, and not just been kept by it? */
static bool was_chosen(struct findings *findings, const struct observed_thread *other,
                       uint64_t time, uint64_t decisions)
{
    const struct run_state *run = &findings->observation->run;
    if (other != run->thread) {
        return other->runs.last > time;
    }
    return run->end > time &&
           (run->decisions > decisions + 1 || actors_has_no_job(findings, other));
}

enum chance contracts_chance_to_run(struct contracts *contracts,
                                    const struct observed_thread *thread, struct moment since)
{
    struct findings *findings = contracts->findings;
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    /* A kernel may have priorities in its TCBs and take turns all the same. */
    uint64_t latest = since.time + LONGEST_SLICE * (thread->is_blocked ? 1 : run->thread_count - 1);
    for (unsigned i = 1; i < run->thread_count; i++) {
        const struct observed_thread *other = &observation->threads[i];
        if (thread_outranks(thread, other) &&
            was_chosen(findings, other, latest, since.decisions)) {
            return CHANCE_CERTAIN;
        }
    }
    if (thread_outranks(run->thread, thread) ||
        run->decisions - since.decisions < ROUNDS * run->thread_count) {
        return CHANCE_NONE;
    }
    bool would_show = thread->is_blocked || (thread->is_spinning && thread->runs.last > since.time);
    if (would_show) {
        return CHANCE_CERTAIN;
    }
    return observation->kernel.by_priority || run->end < latest ? CHANCE_NONE : CHANCE_LIKELY;
}

/* A count that is not below 0 says that nobody waits, so such a signal wakes nobody. */
void contracts_note_signal(struct contracts *contracts, const struct kernel_event *event)
{
    const struct observation *observation = contracts->findings->observation;
    for (unsigned i = 1; event->sync->contended > 0 && i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->wait.sync != event->sync || thread->state != THREAD_WAITING) {
            continue;
        }
        contracts->signalled = event->sync;
        struct moment *overlooked = &contracts->overlooked[i];
        if (thread->wait.is_counted && thread->is_blocked &&
            (!overlooked->is_set || overlooked->time < thread->wait.since) &&
            observation_semaphore_value(observation, thread->awaited_word) >= 0) {
            *overlooked = now(contracts, event);
        }
    }
}

/* A call counts only once it has returned, and only if nobody has taken what it gave by then. */
void contracts_note_signal_end(struct contracts *contracts, const struct kernel_event *event)
{
    const struct observed_sync *sync = contracts->signalled;
    if (sync && sync->address == event->args[0] + event->function->value_offset) {
        struct moment *unanswered = &contracts_semaphore(contracts, sync)->unanswered;
        *unanswered = unanswered->is_set ? *unanswered : now(contracts, event);
        contracts->signalled = NULL;
    }
}

static void on_acquired(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    contracts_semaphore(contracts, event->sync)->unanswered.is_set = false;
    contracts->signalled = contracts->signalled == event->sync ? NULL : contracts->signalled;
}

static void on_traffic(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    size_t index = (size_t)(event->channel - contracts->findings->observation->channels);
    struct moment *unread = &contracts->unread[index];
    if (event->kind == KERNEL_PUT_BEGAN) {
        contracts->is_being_put[index] = true;
    } else if (event->kind != KERNEL_PUT_ENDED) {
        unread->is_set = contracts->is_being_put[index] = false;
    } else if (event->value && contracts->is_being_put[index] && !unread->is_set) {
        *unread = now(contracts, event);
    }
}

void contracts_listen_to_wakeups(struct contracts *contracts)
{
    struct observation *observation = contracts->findings->observation;
    observation_listen(observation, KERNEL_PUT_BEGAN, on_traffic, contracts);
    observation_listen(observation, KERNEL_PUT_ENDED, on_traffic, contracts);
    observation_listen(observation, KERNEL_GOT, on_traffic, contracts);
    observation_listen(observation, KERNEL_CHANNEL_RESET, on_traffic, contracts);
    observation_listen(observation, KERNEL_ACQUIRED, on_acquired, contracts);
}

/* Null unless the thread has been waiting since before the signal, and could have run after it. */
static struct finding *add_lost_wakeup(struct contracts *contracts,
                                       const struct observed_thread *thread, struct moment signal)
{
    struct findings *findings = contracts->findings;
    unsigned index = observation_thread_index(findings->observation, thread);
    enum chance chance = signal.is_set && signal.time >= thread->wait.since
                             ? contracts_chance_to_run(contracts, thread, signal)
                             : CHANCE_NONE;
    if (chance == CHANCE_NONE || findings->explained[index]) {
        return NULL;
    }
    findings->explained[index] = true;
    const struct kernel_function *culprit =
        kernel_function_at(&findings->observation->kernel, signal.pc);
    bool is_certain =
        chance == CHANCE_CERTAIN && (thread->is_blocked || !culprit || !culprit->is_guessed);
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_LOST_WAKEUP, is_certain, index, thread,
                                                   .has_time = true, .time = thread->wait.since});
    if (finding) {
        finding->pc = signal.pc;
    }
    return finding;
}

/* The signal may be meant for another waiter, which has been woken and has yet to run. */
static bool is_unclaimed(struct contracts *contracts, const struct observed_sync *sync)
{
    const struct observation *observation = contracts->findings->observation;
    const struct semaphore_record *record = contracts_semaphore(contracts, sync);
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *other = &observation->threads[i];
        if (other->wait.sync == sync && other->state != THREAD_ABSENT &&
            (other->state != THREAD_WAITING ||
             contracts_chance_to_run(contracts, other, record->unanswered) == CHANCE_NONE)) {
            return false;
        }
    }
    return sync->kind == SYNC_MUTEX
               ? !sync->holder
               : record->units > 0 && !record->is_lost && !record->began_below_0;
}

static void check_semaphore(struct contracts *contracts, const struct observed_thread *thread)
{
    const struct observation *observation = contracts->findings->observation;
    const struct observed_sync *sync = thread->wait.sync;
    struct moment unanswered = contracts_semaphore(contracts, sync)->unanswered;
    struct finding *finding =
        thread->is_blocked
            ? add_lost_wakeup(contracts, thread,
                              contracts->overlooked[observation_thread_index(observation, thread)])
            : NULL;
    bool was_raised = finding != NULL;
    if (!finding && unanswered.is_set && is_unclaimed(contracts, sync)) {
        finding = add_lost_wakeup(contracts, thread, unanswered);
    }
    if (!finding) {
        return;
    }
    char *name = observation_sync_name(observation, sync);
    char *signal = subject_name(&observation->subject, finding->pc, 0);
    finding->message =
        was_raised
            ? string_format(
                  "%s is still blocked on %s, which %s has raised to %d without waking it",
                  finding->context, name, signal,
                  observation_semaphore_value(observation, thread->awaited_word))
            : string_format("%s still waits for %s, and %s has woken nobody since it was called "
                            "for that at %s",
                            finding->context, name, signal, phrase_ticks(unanswered.time).text);
    free(signal);
    free(name);
}

/* Is the thread the only one that is in a get, and is that get this channel's? */
static bool is_only_getter(const struct kernel_function *get,
                           const struct observed_channel *channel,
                           const struct observation *observation)
{
    unsigned candidates = 0;
    for (unsigned i = 0; i < observation->run.channel_count; i++) {
        candidates += observation->channels[i].getting > 0;
    }
    bool is_its_own =
        get->form.owner || get->call.by_index ? candidates == 1 : channel->address == get->form.put;
    return is_its_own && channel->getting == 1 && channel_fill(channel) > 0;
}

static void check_get(struct contracts *contracts, const struct observed_thread *thread)
{
    const struct observation *observation = contracts->findings->observation;
    const struct observed_sync *sync = thread->wait.sync;
    const struct kernel_function *get =
        contracts->channel_calls[observation_thread_index(observation, thread)];
    if (!get || get->call.role != ROLE_GET || !get->is_kernel || (sync && sync->holder)) {
        return;
    }
    for (unsigned i = 0; i < observation->run.channel_count; i++) {
        const struct observed_channel *channel = &observation->channels[i];
        struct moment put_at = contracts->unread[i];
        if (put_at.time < thread->wait.since) {
            put_at.time = thread->wait.since;
            put_at.decisions = thread->decisions_before;
        }
        struct finding *finding = is_only_getter(get, channel, observation)
                                      ? add_lost_wakeup(contracts, thread, put_at)
                                      : NULL;
        if (finding) {
            char *put = subject_name(&observation->subject, finding->pc, 0);
            finding->message = string_format(
                "%s still waits in %s, although %s accepted an item at %s", finding->context,
                get->symbol->name, put, phrase_ticks(contracts->unread[i].time).text);
            finding->cause = "Whoever stores an item must then signal the semaphore that its "
                             "reader waits for.";
            free(put);
        }
    }
}

void contracts_check_wakeups(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = 1; findings->contracts && i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->state == THREAD_WAITING && thread->wait.sync) {
            check_semaphore(findings->contracts, thread);
            check_get(findings->contracts, thread);
        }
    }
}
