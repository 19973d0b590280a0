/* What goes wrong only under FreeRTOS: its rules for handlers, its heap, and the places where it
 * stops for ever. Deadlock, starvation and inversion are found as for any kernel. */
#include "sim/analysis/freertos/freertos.h"

#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/actors.h"

static const char only_from_isr[] = "A handler may call only the functions whose names end in "
                                    "FromISR; let it wake a task that does the rest.";

static const char *name_of(const struct kernel_event *event)
{
    return event->function->symbol->name;
}

/* A handler that ends in the call has left no frame of its own. */
static struct finding *add_for_handler(struct findings *findings, enum finding_kind kind,
                                       bool is_error, const struct kernel_event *call)
{
    unsigned exception = findings->observation->run.frame->exception;
    struct finding *finding =
        findings_add(findings, (struct occurrence){kind, is_error, exception, .pc = call->pc,
                                                   .blames_caller = true});
    if (finding && finding->depth == 1) {
        finding->pc = subject_handler(findings->subject, exception);
    }
    return finding;
}

/* Such a call often works, until it meets a full queue or interrupts a critical section. */
static void check_task_call(struct findings *findings, const struct kernel_event *event)
{
    const struct observation *observation = findings->observation;
    bool may_block = freertos_may_block(observation, event);
    struct finding *finding = add_for_handler(findings, KIND_WAIT_IN_HANDLER, may_block, event);
    if (finding) {
        finding->message =
            string_format("the handler of %s calls %s, which %s", finding->context, name_of(event),
                          may_block ? "may block" : "is only for tasks");
        finding->cause = only_from_isr;
    }
}

static void check_isr_priority(struct findings *findings, const struct kernel_event *event)
{
    const struct observation *observation = findings->observation;
    unsigned exception = observation->run.frame->exception;
    unsigned limit = freertos_facts(observation)->masked_from;
    int priority = board_exception_priority(findings->subject->cpu->board, exception);
    struct finding *finding = priority < (int)limit && limit > 0
                                  ? add_for_handler(findings, KIND_INTERRUPT_PRIORITY, true, event)
                                  : NULL;
    if (!finding) {
        return;
    }
    char *masked = limit == KERNEL_MASK_OPEN ? string_copy("nothing")
                                             : string_format("only priorities %u to 7", limit);
    finding->message = string_format(
        "the handler of %s (priority %d) calls %s, but the kernel's critical sections mask %s",
        finding->context, priority, name_of(event), masked);
    if (limit == KERNEL_MASK_OPEN) {
        finding->cause = "The chip keeps a priority in the top three bits of a byte; write "
                         "configMAX_SYSCALL_INTERRUPT_PRIORITY as (5 << 5), not as 5.";
    }
    free(masked);
}

/* A failure that the program asked for itself may be one that it handles. */
static void report_full_heap(struct findings *findings, bool is_hooked)
{
    const struct observation *observation = findings->observation;
    const struct freertos_heap *heap = &freertos_facts(observation)->heap;
    const struct kernel_function *outer = freertos_outer_call(observation);
    bool is_for_kernel = outer && freertos_call_of(outer) < FREERTOS_ALLOCATE;
    uint32_t bytes = findings->freertos.asked_bytes;
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_HEAP_FULL, is_hooked || is_for_kernel,
                                                   is_for_kernel ? outer->symbol->address : 0,
                                                   .blames_caller = true});
    findings->freertos.asked_bytes = 0;
    if (finding) {
        struct text message = {0};
        text_printf(&message, "%s cannot get %u bytes from FreeRTOS's heap",
                    is_for_kernel ? outer->symbol->name : "pvPortMalloc", bytes);
        if (heap->has_free && heap->size > 0) {
            text_printf(&message, ", where %u of %u are free", heap->free, heap->size);
        } else if (heap->size > 0) {
            text_printf(&message, " of %u", heap->size);
        }
        finding->message = text_take(&message);
    }
}

static void report_return(struct findings *findings)
{
    const struct observed_thread *thread = findings->observation->run.thread;
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_THREAD_RETURNED, true, .key = 0});
    if (finding) {
        finding->pc = finding->stack[0] = thread->entry;
        finding->depth = 1;
        finding->message = string_format("the function of %s has returned", finding->context);
        finding->cause = "A FreeRTOS task must loop for ever, or end with vTaskDelete(NULL).";
    }
}

/* The kernel's own check also fires for a task that has only come near the end of its stack. */
static void report_stack_hook(struct findings *findings)
{
    const struct observed_thread *thread = findings->observation->run.thread;
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_STACK_OVERFLOW, true,
                                      observation_thread_index(findings->observation, thread),
                                      thread, .blames_caller = true});
    if (finding) {
        finding->message = string_format(
            "FreeRTOS has found the end of the stack of %s overwritten; it has used %u of %u bytes",
            finding->context, thread->stack_used, thread->stack_size);
    }
}

/* `pc` is where the assertion stands. An assertion of the kernel's is its caller's fault. */
static void report_assert(struct findings *findings, uint32_t pc, uint64_t time, const char *how)
{
    findings_retract(findings, KIND_MISSED_PERIOD, time);
    findings->crashed = true;
    for (size_t i = 0; i < findings->list.count; i++) {
        struct finding *cause = &findings->list.items[i];
        bool is_in_handler = cause->kind == findings_kind_name(KIND_INTERRUPT_PRIORITY) ||
                             cause->kind == findings_kind_name(KIND_WAIT_IN_HANDLER);
        const struct observed_frame *frame = findings->observation->run.frame;
        if (is_in_handler ? frame && frame->exception == cause->key
                          : cause->kind == findings_kind_name(KIND_HEAP_FULL) && cause->is_error) {
            cause->is_error = true; /* and says more than the assertion does */
            return;
        }
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_ASSERT, true, .blames_caller = true,
                                                   .has_time = true, .time = time});
    if (finding) {
        const struct symbol *function = symbols_at(findings->subject->symbols, pc);
        char *where = subject_where(findings->subject, pc);
        const char *name = function && strcmp(where, function->name) != 0 ? function->name : "";
        finding->message = string_format("%s in %.*s%s%s", how, (int)strcspn(name, "."), name,
                                         *name ? ", at " : "", where);
        const struct observed_frame *frame = findings->observation->run.frame;
        if (frame && frame->exception >= HW_IRQ0 && findings_is_inside_kernel(findings, pc)) {
            finding->cause = only_from_isr;
        }
        free(where);
    }
}

static void on_hook(struct findings *findings, const struct kernel_event *event)
{
    enum freertos_call hook = freertos_call_of(event->function);
    uint32_t pcs[FINDING_MAX_FRAMES];
    if (findings->crashed ||
        (hook == FREERTOS_TASK_RETURNED && !findings->observation->run.launched)) {
        /* It is an effect of what has been found already. */
    } else if (hook == FREERTOS_MALLOC_HOOK) {
        report_full_heap(findings, true);
        return; /* a hook may well note it and return */
    } else if (hook == FREERTOS_TASK_RETURNED) {
        report_return(findings);
    } else if (hook == FREERTOS_STACK_HOOK) {
        report_stack_hook(findings);
    } else {
        size_t depth = findings_backtrace(findings, NULL, pcs);
        report_assert(findings, pcs[depth > 1], event->time, "configASSERT failed");
    }
    findings_halt(findings);
}

static void on_call(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    const struct run_state *run = &findings->observation->run;
    enum freertos_call call = freertos_call_of(event->function);
    if (call == FREERTOS_NO_CALL) {
        return;
    }
    findings->freertos.last_call_time = event->time;
    if (call == FREERTOS_ALLOCATE) {
        findings->freertos.asked_bytes = event->args[0];
    }
    if (call >= FREERTOS_FIRST_HOOK) {
        on_hook(findings, event);
    } else if (run->frame && run->launched && run->frame->exception > HW_SVCALL &&
               freertos_outer_call(findings->observation) == event->function) {
        (call < FREERTOS_FROM_ISR ? check_task_call : check_isr_priority)(findings, event);
    }
}

static void on_return(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    if (freertos_call_of(event->function) == FREERTOS_ALLOCATE && event->value == 0 &&
        findings->freertos.asked_bytes > 0 && !findings->crashed) {
        report_full_heap(findings, false);
    }
}

void freertos_findings_start(struct findings *findings)
{
    struct observation *observation = findings->observation;
    if (freertos_facts(observation)) {
        memset(&findings->freertos, 0, sizeof findings->freertos);
        observation_listen(observation, KERNEL_CALL, on_call, findings);
        observation_listen(observation, KERNEL_RETURN, on_return, findings);
        freertos_waits_start(findings);
    }
}

/* The usual configASSERT masks interrupts and loops for ever. Some leave out the mask. */
void freertos_findings_finish(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    struct cpu *cpu = findings->subject->cpu;
    if (!freertos_facts(observation) || findings->crashed || !cpu->debug) {
        return;
    }
    uint32_t pc = cpu->debug->get(cpu, CPU_PC);
    const struct kernel_function *outer = freertos_outer_call(observation);
    bool is_masked = cpu->board->basepri || cpu->board->primask;
    /* From its first call until it starts, the kernel leaves interrupts masked in any case. */
    bool is_in_main =
        !observation->run.launched && !outer && !findings_is_inside_kernel(findings, pc);
    struct endless_loop loop;
    if (!(is_masked || outer) || is_in_main || !actors_loop_for_ever(findings, pc, &loop) ||
        loop.polled_count > 0) {
        return;
    }
    uint64_t time = findings->freertos.last_call_time;
    uint64_t resumed = observation->run.frame ? observation->run.frame->entered_at
                                              : observation->run.thread->runs.last;
    const struct observed_exception *tick = &observation->run.exceptions[HW_SYSTICK];
    time = resumed > time ? resumed : time;
    time = is_masked && tick->interrupt.starts.last > time ? tick->interrupt.starts.last : time;
    report_assert(findings, pc, time,
                  outer || findings_is_inside_kernel(findings, pc)
                      ? "configASSERT failed"
                      : "an endless loop with interrupts masked, as from a failed configASSERT,");
}
