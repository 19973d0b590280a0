/* The promises that a thread which is added is in the ring, and that one which is killed is not. */
#include <stdlib.h>

#include "sim/analysis/findings/contracts.h"

/* An event has only the first four arguments. */
void contracts_note_added(struct contracts *contracts, const struct kernel_event *event)
{
    const struct type *type =
        symbols_type(contracts->findings->subject->symbols, event->function->symbol);
    contracts->adder = event->function;
    contracts->added_count = 0;
    for (uint32_t i = 0; type && i < type->count; i++) {
        bool is_thread = type->members[i].type->kind == TYPE_POINTER;
        contracts->added_count += is_thread;
        if (i < COUNT_OF(contracts->added)) {
            contracts->added[i] = is_thread ? event->args[i] : 0;
        }
    }
}

static bool is_a_thread(const struct observation *observation, uint32_t function)
{
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (function - thread->entry <= 1 || function - thread->body <= 1) {
            return true;
        }
    }
    return false;
}

/* Two threads start in the same function, which has taken another's place. */
static const struct observed_thread *find_twin(const struct contracts *contracts)
{
    const struct observation *observation = contracts->findings->observation;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        for (unsigned j = 1; j < i; j++) {
            const struct observed_thread *first = &observation->threads[j];
            const struct type *type =
                symbols_type(observation->subject.symbols,
                             symbols_at(observation->subject.symbols, first->body));
            if (observation->threads[i].body == first->body && type && type->count == 0) {
                return first;
            }
        }
    }
    return NULL;
}

static void check_started(struct contracts *contracts, uint32_t function)
{
    const struct observation *observation = contracts->findings->observation;
    const struct symbol *symbol = symbols_at(observation->subject.symbols, function);
    const struct observed_thread *twin = find_twin(contracts);
    bool knows_all = observation->run.thread_count > contracts->added_count;
    if (!symbol || !symbol->is_function || is_a_thread(observation, function) || !twin ||
        !knows_all || !is_a_thread(observation, contracts->added[0])) {
        return;
    }
    struct finding *finding = contracts_broken(contracts, contracts->adder, 3, NULL, true);
    if (finding) {
        char *other = subject_name(&observation->subject, twin->body, 0);
        contracts_lay_at_call(finding, symbol->name, observation->run.launch);
        finding->message = string_format("%s was given %s, and made two threads of %s instead",
                                         contracts->adder->symbol->name, symbol->name, other);
        finding->cause =
            "Each thread's first frame must have that thread's own function as its PC.";
        free(other);
    }
}

static const struct type_member *first_link(const struct type *tcb)
{
    for (uint32_t i = 0; tcb && i < tcb->count; i++) {
        if (tcb->members[i].type->kind == TYPE_POINTER && tcb->members[i].type->element == tcb) {
            return &tcb->members[i];
        }
    }
    return NULL;
}

/* False too unless the links go round, and through more than one TCB. */
static bool is_left_out(const struct observation *observation, const struct type_member *link,
                        const struct observed_thread *thread)
{
    uint32_t tcb = observation->run.thread->tcb;
    for (unsigned i = 0; i < observation->run.thread_count && tcb != 0; i++) {
        if (tcb == thread->tcb) {
            return false;
        }
        tcb = kernel_peek(&observation->subject, tcb, link);
    }
    return tcb != 0 && kernel_peek(&observation->subject, tcb, link) != tcb;
}

/* A kernel may have a ring for each priority, so a thread is missed only by its equals or lessers.
 */
bool contracts_blame_ring(struct findings *findings, const struct observed_thread *thread)
{
    const struct observation *observation = findings->observation;
    struct contracts *contracts = findings->contracts;
    const struct type_member *link = first_link(observation->kernel.tcb);
    if (!contracts || !contracts->adder || !link || !thread->tcb ||
        thread_outranks(observation->run.thread, thread) ||
        !is_left_out(observation, link, thread)) {
        return false;
    }
    struct finding *finding = contracts_broken(contracts, contracts->adder, 4, thread, true);
    if (finding) {
        char *tcb = subject_name(findings->subject, thread->tcb, observation->kernel.tcb->size);
        finding->time = thread->state_since;
        finding->message =
            string_format("%s is ready and gets no turn, since the ring of %s does not lead to %s",
                          finding->context, link->name, tcb);
        finding->cause = "Each TCB must lead to the next, and the last one back to the first.";
        free(tcb);
    }
    return true;
}

void contracts_note_kill(struct contracts *contracts, const struct kernel_event *event)
{
    unsigned index = observation_thread_index(contracts->findings->observation, event->thread);
    contracts->kills[index].function = event->function;
    contracts->kills[index].cpu_time = thread_cpu_time(event->thread);
}

/* It may use up its slice, and a scheduler with nobody else to run may stay with it. */
static void check_killed(struct contracts *contracts, unsigned index)
{
    struct findings *findings = contracts->findings;
    const struct observed_thread *thread = &findings->observation->threads[index];
    const struct kernel_function *kill = contracts->kills[index].function;
    uint64_t used = thread_cpu_time(thread) - contracts->kills[index].cpu_time;
    bool has_kept_out = false;
    for (unsigned i = 1; i < findings->observation->run.thread_count; i++) {
        const struct observed_thread *other = &findings->observation->threads[i];
        has_kept_out |= other->state == THREAD_READY && other->in_state[THREAD_READY] >= used;
    }
    struct finding *finding =
        kill && thread->state == THREAD_ABSENT && used > 2 * LONGEST_SLICE && has_kept_out
            ? contracts_broken(contracts, kill, 1, thread, true)
            : NULL;
    if (finding) {
        finding->time = thread->state_since;
        finding->message = string_format("%s has run for %s since it called %s", finding->context,
                                         phrase_ticks(used).text, kill->symbol->name);
        finding->cause = "A thread that is killed must leave the ring, and give up the CPU.";
    }
}

void contracts_threads_finish(struct contracts *contracts)
{
    for (unsigned i = 1; i < contracts->findings->observation->run.thread_count; i++) {
        check_killed(contracts, i);
    }
    for (size_t i = 0; contracts->adder && i < COUNT_OF(contracts->added); i++) {
        check_started(contracts, contracts->added[i]);
    }
}
