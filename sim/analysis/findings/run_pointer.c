/* A kernel whose pointer to the running thread is null or wild crashes somewhere in its switch. The
 * mistake is at the store to that pointer, or in the link that it was copied from. */
#include <stdlib.h>

#include "sim/analysis/findings/causes.h"

static bool is_variable(const struct subject *subject, uint32_t address)
{
    enum {
        FIRST_RAM_ADDRESS = 0x10000000
    }; /* the native engine's stacks lie below the chip's RAM */
    uint32_t word;
    return address >= FIRST_RAM_ADDRESS &&
           subject->cpu->peek(subject->cpu, address, &word, sizeof word);
}

static bool is_launching(const struct findings *findings)
{
    const struct observation *observation = findings->observation;
    uint32_t pcs[FINDING_MAX_FRAMES];
    size_t depth = observation->run.launched ? 0 : findings_backtrace(findings, NULL, pcs);
    for (size_t i = 0; i < depth; i++) {
        const struct symbol *symbol = symbols_at(findings->subject->symbols, pcs[i]);
        const struct kernel_function *function =
            symbol ? kernel_function_at(&observation->kernel, symbol->address) : NULL;
        if (function && function->call.role == ROLE_LAUNCH) {
            return observation->kernel.description->launches_running;
        }
    }
    return false;
}

/* Some kernels leave it null until the first switch, or while they idle. So it is to blame only in
 * the handlers that switch, once a thread has run, and in a launch that is known to need it. */
bool run_pointer_note(const struct findings *findings, struct finding *finding)
{
    const struct observation *observation = findings->observation;
    const struct symbol *running = observation->kernel.running;
    const struct observed_frame *handler = observation->run.frame;
    bool is_switching = handler && observation->run.thread->id != 0 &&
                        (handler->exception == HW_SYSTICK || handler->exception == HW_PENDSV);
    if (!running || !(is_switching || is_launching(findings))) {
        return false;
    }
    uint32_t value = (uint32_t)subject_read(findings->subject, running->address, 4);
    if (is_variable(findings->subject, value)) {
        return false;
    }
    finding->cycle = findings->subject->cpu->board->cycle;
    finding->run_pointer = (struct traced_word){.address = running->address, .value = value};
    return true;
}

/* The member of the TCB at `tcb` that points to another TCB and holds `value`; else null. */
static const struct type_member *link_holding(const struct findings *findings, uint32_t tcb,
                                              uint32_t value)
{
    const struct type *type = findings->observation->kernel.tcb;
    for (uint32_t i = 0; type && type->kind == TYPE_STRUCT && i < type->count; i++) {
        const struct type_member *member = &type->members[i];
        if (member->type && member->type->kind == TYPE_POINTER && member->type->element == type &&
            kernel_peek(findings->subject, tcb, member) == value) {
            return member;
        }
    }
    return NULL;
}

/* A list that ends in null is no ring, and its other links are in use too. So only a link that
 * leads somewhere in another thread's TCB counts. */
static bool is_used_as_link(const struct findings *findings, const struct type_member *link)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        uint32_t tcb = observation->threads[i].tcb;
        if (tcb && is_variable(findings->subject, kernel_peek(findings->subject, tcb, link))) {
            return true;
        }
    }
    return false;
}

static bool is_any_thread_ready(const struct observation *observation)
{
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        if (observation->threads[i].state == THREAD_READY) {
            return true;
        }
    }
    return false;
}

void run_pointer_finish(const struct findings *findings, struct finding *finding)
{
    const struct subject *subject = findings->subject;
    struct traced_word *word = &finding->run_pointer;
    if (!findings->observation->run.launched && word->value == 0) {
        causes_set_message(finding, "%s is still null at the launch",
                           findings->observation->kernel.running->name);
        finding->cause =
            "The launch starts the thread that it points to, so the call that adds the "
            "threads must set it.";
        return;
    }
    subject_find_writers(subject, finding->cycle, word, 1);
    const struct symbol *writer = word->writer ? symbols_at(subject->symbols, word->writer) : NULL;
    char *value = word->value ? string_format("0x%08X", word->value) : string_copy("null");
    causes_set_message(finding, "%s left %s %s", writer ? writer->name : "the kernel",
                       findings->observation->kernel.running->name, value);
    finding->cause = "The switch loads SP through this pointer, so a scheduler must always choose "
                     "a thread; add one that never sleeps or blocks.";
    finding->pc = word->writer ? word->writer : finding->pc;

    const struct type_member *link = link_holding(findings, word->value_before, word->value);
    if (writer && is_variable(subject, word->value_before) && link &&
        is_used_as_link(findings, link)) {
        char *name = symbols_spell(subject->symbols, word->value_before + link->offset, 4);
        causes_set_message(finding, "%s, since %s is %s: the ring of threads is open",
                           finding->message, name, value);
        finding->cause = "Each TCB must lead to the next, and the last one back to the first.";
        free(name);
    } else if (word->value == 0 && !is_any_thread_ready(findings->observation)) {
        causes_set_message(finding, "%s; no thread was ready", finding->message);
    }
    free(value);
}
