/* The promises about starting and scheduling, and what all contracts share. */
#include "sim/analysis/findings/contracts.h"

#include <stdlib.h>
#include <string.h>

struct finding *contracts_broken(struct contracts *contracts,
                                 const struct kernel_function *function, unsigned clause,
                                 const struct observed_thread *thread, bool is_certain)
{
    struct findings *findings = contracts->findings;
    uint32_t address = function->symbol->address;
    if (findings->crashed) {
        return NULL;
    }
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_CONTRACT, is_certain && !function->is_guessed,
                                      address + clause, .thread = thread});
    if (finding) {
        finding->pc = address;
    }
    return finding;
}

void contracts_lay_at_call(struct finding *finding, const char *context, uint64_t time)
{
    free(finding->context);
    finding->context = string_copy(context);
    finding->time = time;
    finding->stack[0] = finding->pc;
    finding->depth = 1;
}

bool contracts_had_choice(const struct contracts *contracts, const struct observed_thread *thread)
{
    const struct observation *observation = contracts->findings->observation;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *other = &observation->threads[i];
        if (other != thread && other->state == THREAD_READY) {
            return true;
        }
    }
    return false;
}

static bool takes_priorities(const struct findings *findings,
                             const struct kernel_function *function)
{
    const struct type *type = symbols_type(findings->subject->symbols, function->symbol);
    return type && type->count >= 2 && type->members[1].type->kind != TYPE_POINTER;
}

/* Notes which of main's calls opens the mask. That is harmless until an event thread comes. */
static void follow_set_up(struct contracts *contracts, const struct kernel_event *event)
{
    const struct kernel_function *function = event->function;
    bool is_masked = contracts->findings->observation->run.masking.masked;
    if (event->kind == KERNEL_CALL) {
        if (!contracts->set_up_call && function->is_kernel &&
            (is_masked || function->call.role == ROLE_INIT)) {
            contracts->set_up_call = function;
        }
    } else if (function == contracts->set_up_call) {
        contracts->unmasker = is_masked ? NULL : function;
        contracts->set_up_call = NULL;
    }
}

static void on_task(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    const struct kernel_function *culprit =
        contracts->set_up_call ? contracts->set_up_call : contracts->unmasker;
    bool is_event_thread = false;
    for (unsigned i = 0;
         !contracts->findings->observation->run.launched && i < contracts->period_count; i++) {
        is_event_thread |= contracts->periods[i].subject - event->task->function <= 1;
    }
    struct finding *finding = culprit && is_event_thread && event->value
                                  ? contracts_broken(contracts, culprit, 1, NULL, false)
                                  : NULL;
    if (finding) {
        finding->message = string_format("%s ran before the launch, since %s left interrupts open",
                                         finding->context, culprit->symbol->name);
        finding->cause = "Interrupts stay masked from OS_Init to OS_Launch; use StartCritical and "
                         "EndCritical, which put the mask back as it was.";
    }
}

/* Until the thread's next call opens the mask, no interrupt comes and no slice ends. */
static void follow_mask(struct contracts *contracts, const struct kernel_event *event)
{
    const struct observation *observation = contracts->findings->observation;
    const struct kernel_function **open =
        &contracts->open_calls[observation_thread_index(observation, event->thread)];
    if (event->kind == KERNEL_CALL) {
        *open = observation->run.masking.masked ? NULL : event->function;
        return;
    }
    struct finding *finding =
        *open == event->function && observation->run.masking.masked
            ? contracts_broken(contracts, event->function, 3, event->thread, false)
            : NULL;
    *open = NULL;
    if (finding) {
        finding->message = string_format("%s returned to %s with interrupts still masked",
                                         event->function->symbol->name, finding->context);
        finding->cause = "Every path through a call must end its critical section.";
    }
}

static void on_call(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    const struct observation *observation = contracts->findings->observation;
    enum call_role role = event->function->call.role;
    if (!observation->run.launched && event->thread) {
        follow_set_up(contracts, event);
    } else if (event->thread && (role == ROLE_WAIT || role == ROLE_SIGNAL || role == ROLE_SLEEP)) {
        follow_mask(contracts, event);
    }
    if (role == ROLE_ADD_THREADS && event->kind == KERNEL_CALL) {
        contracts_note_added(contracts, event);
    }
    if (role == ROLE_KILL && event->kind == KERNEL_CALL && event->thread) {
        contracts_note_kill(contracts, event);
    }
    if (role == ROLE_LAUNCH) {
        contracts->unmasker = NULL;
        contracts->launcher = event->kind == KERNEL_RETURN ? event->function : NULL;
    } else if (role == ROLE_ADD_THREADS && takes_priorities(contracts->findings, event->function)) {
        contracts->prioritiser = event->function;
    }
    contracts_time_call(contracts, event);
    contracts_data_call(contracts, event);
}

static void on_ready(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    contracts
        ->ready_since[observation_thread_index(contracts->findings->observation, event->thread)] =
        event->time;
}

static void report_wrong_choice(struct contracts *contracts, const struct observed_thread *passed)
{
    struct findings *findings = contracts->findings;
    const struct observation *observation = findings->observation;
    const struct observed_thread *chosen = observation->run.thread;
    struct finding *finding = contracts_broken(contracts, contracts->prioritiser, 2, passed, true);
    findings->explained[observation_thread_index(observation, passed)] = true;
    if (finding) {
        const struct symbol *scheduler =
            symbols_find(findings->subject->symbols, observation->kernel.description->scheduler);
        char *name = observation_thread_name(observation, chosen);
        finding->pc = scheduler->address;
        finding->message = string_format(
            "%s chose %s (priority %u) while %s (priority %u) was ready", scheduler->name, name,
            chosen->priority, finding->context, passed->priority);
        finding->cause = "No ready thread is more urgent than the one that the scheduler chooses; "
                         "it must look at every thread, the last one that ran included.";
        free(name);
    }
}

/* A kernel may change priorities as it goes, so the TCBs have the last word. */
static void on_scheduled(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    const struct observation *observation = contracts->findings->observation;
    const struct type_member *priority = observation->kernel.fields[TCB_PRIORITY];
    const struct observed_thread *chosen = observation->run.thread;
    (void)event;
    for (unsigned i = 1; contracts->prioritiser && observation->run.switches.count > 0 &&
                         i < observation->run.thread_count;
         i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->state == THREAD_READY && thread_outranks(thread, chosen) &&
            contracts->ready_since[i] < observation->run.frame->entered_at &&
            kernel_peek(&observation->subject, thread->tcb, priority) == thread->priority &&
            kernel_peek(&observation->subject, chosen->tcb, priority) == chosen->priority) {
            report_wrong_choice(contracts, thread);
            return;
        }
    }
}

void contracts_start(struct findings *findings)
{
    struct observation *observation = findings->observation;
    bool has_calls = false;
    for (size_t i = 0; i < observation->kernel.functions.count; i++) {
        const struct kernel_function *function = &observation->kernel.functions.items[i];
        has_calls |= function->is_kernel && !function->is_ours && !observation->reader;
    }
    if (!has_calls || observation->kernel.is_ours) {
        return;
    }
    struct contracts *contracts = findings->contracts =
        findings->contracts ? findings->contracts : memory_zeroed(1, sizeof *contracts);
    memset(contracts, 0, sizeof *contracts);
    contracts->findings = findings;
    observation_listen(observation, KERNEL_CALL, on_call, contracts);
    observation_listen(observation, KERNEL_RETURN, on_call, contracts);
    if (observation->kernel.description->masks_until_launch) {
        observation_listen(observation, KERNEL_TASK, on_task, contracts);
    }
    if (observation->kernel.has_scheduler) {
        observation_listen(observation, KERNEL_READY, on_ready, contracts);
        observation_listen(observation, KERNEL_SCHEDULED, on_scheduled, contracts);
    }
    contracts_listen_to_time(contracts);
    contracts_listen_to_data(contracts);
    contracts_listen_to_wakeups(contracts);
}

bool contracts_check_launch(struct findings *findings)
{
    struct contracts *contracts = findings->contracts;
    if (!contracts || !contracts->launcher || findings->observation->run.launched) {
        return false;
    }
    struct finding *finding = contracts_broken(contracts, contracts->launcher, 1, NULL, true);
    if (finding) {
        finding->stack[0] = finding->pc;
        finding->depth = 1;
        finding->message =
            string_format("%s returned, and no thread ever ran", contracts->launcher->symbol->name);
        finding->cause = "The launch does not return: it loads the first thread's stack pointer "
                         "and registers, and goes on as that thread. Is StartOS written?";
    }
    return true;
}

void contracts_finish(struct findings *findings)
{
    if (findings->contracts && findings->observation->run.launched) {
        contracts_time_finish(findings->contracts);
        contracts_threads_finish(findings->contracts);
    }
}
