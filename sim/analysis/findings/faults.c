/* Crashes and near misses: what the board and the engine report, a stack that outgrows its array,
 * and a program that stops itself. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/actors.h"
#include "sim/analysis/findings/causes.h"
#include "sim/analysis/findings/misuse.h"

enum { PERIPHERAL_REGION = 4 }; /* the top digit of its addresses */

static const enum finding_kind problem_kinds[] = {
    [HW_UNMODELLED_REGISTER] = KIND_UNMODELLED_REGISTER,
    [HW_RELOAD_TOO_LARGE] = KIND_RELOAD_TOO_LARGE,
    [HW_DIVIDE_BY_ZERO] = KIND_DIVIDE_BY_ZERO,
    [HW_NULL_READ] = KIND_NULL_ACCESS,
    [HW_ENGINE_DIFFERENCE] = KIND_ENGINE_DIFFERENCE,
    [HW_FLASH_WRITE] = KIND_WILD_ACCESS,
    [HW_MISUSE] = KIND_MISUSE,
    [HW_CLOCK_OFF] = KIND_CLOCK_OFF,
    [HW_WILD_ACCESS] = KIND_WILD_ACCESS,
    [HW_NULL_WRITE] = KIND_NULL_ACCESS,
    [HW_NULL_CALL] = KIND_NULL_CALL,
    [HW_THREAD_RETURNED] = KIND_THREAD_RETURNED,
    [HW_NO_HANDLER] = KIND_NO_HANDLER,
    [HW_STACK_OVERFLOW] = KIND_STACK_OVERFLOW,
    [HW_FAULT] = KIND_FAULT,
};

static enum finding_kind kind_of(const struct hw_event *event)
{
    if (event->id == HW_FLASH_WRITE && event->value) {
        return KIND_NULL_ACCESS;
    }
    return event->id < COUNT_OF(problem_kinds) ? problem_kinds[event->id] : KIND_FAULT;
}

/* The port only does as the user's kernel has told it, with the frames and links that it built. */
static void blame_own_kernel(const struct findings *findings, struct finding *finding)
{
    const struct subject *subject = findings->subject;
    const struct symbol *culprit = symbols_at(subject->symbols, finding->pc);
    if (!culprit || !subject_is_library(subject, finding->pc)) {
        return;
    }
    bool switches = strcmp(culprit->name, "SysTick_Handler") == 0 ||
                    strcmp(culprit->name, "PendSV_Handler") == 0;
    const struct symbol *cause =
        symbols_find(subject->symbols, switches ? "Scheduler" : "OS_Launch");
    if ((switches || strcmp(culprit->name, "StartOS") == 0) && cause &&
        !subject_is_library(subject, cause->address)) {
        finding->pc = cause->address;
    }
}

/* A kernel that has lost its running thread first reads through a null pointer, and then crashes.
 * That is one mistake, so the crash only makes an error of the warning. */
static bool follows_from_run_pointer(struct findings *findings, bool is_fatal)
{
    for (size_t i = 0; i < findings->list.count; i++) {
        struct finding *earlier = &findings->list.items[i];
        const struct observed_frame *handler = findings->observation->run.frame;
        if (earlier->run_pointer.address && (handler ? handler->entered_at <= earlier->time
                                                     : !findings->observation->run.launched)) {
            earlier->is_error |= is_fatal;
            findings->crashed |= is_fatal;
            return true;
        }
    }
    return false;
}

static void look_for_cause(struct findings *findings, struct finding *finding,
                           const struct hw_event *event)
{
    bool is_by_pointer = kind_of(event) == KIND_NULL_ACCESS || event->id == HW_WILD_ACCESS ||
                         event->id == HW_NULL_CALL || event->id == HW_FAULT;
    causes_explain(findings, finding, event);
    if (is_by_pointer && !run_pointer_note(findings, finding) && event->id != HW_NULL_READ) {
        frames_note(findings, finding, event);
    }
    finding->may_copy_vectors = event->id == HW_NULL_READ && event->address <= 4 * HW_NMI &&
                                !findings->observation->run.launched;
}

/* One line can make two mistakes. */
static uint32_t key_of(const struct hw_event *event)
{
    uint32_t key = event->id == HW_UNMODELLED_REGISTER ? event->address : event->pc;
    for (const char *at = event->text; event->id == HW_MISUSE && *at; at++) {
        key = 31 * key + (uint8_t)*at;
    }
    return key;
}

/* A run that has had to end early has not passed. */
static void report_limit(struct findings *findings, const struct hw_event *event)
{
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_ENGINE_DIFFERENCE, event->value, event->pc,
                                                   .pc = event->pc});
    if (finding) {
        finding->message = string_format("%s; use --engine firmware", event->text);
    }
    findings->crashed |= event->value;
    observation_unchecked(findings->observation, "The rest of the run is in doubt, since %s.",
                          event->text);
}

static void on_problem(void *context, const struct hw_event *event)
{
    struct findings *findings = context;
    bool is_fatal = event->id >= HW_FIRST_FATAL_PROBLEM;
    /* One crash brings others after it, and only the first says anything. */
    if (findings->has_overflowed || findings->knows_cause ||
        (findings->crashed && findings->subject->cpu->board->stopped) ||
        follows_from_run_pointer(findings, is_fatal)) {
        return;
    }
    if (event->id == HW_NEEDS_FIRMWARE_ENGINE) {
        report_limit(findings, event);
        return;
    }
    if (event->id == HW_OUT_OF_BOUNDS) {
        bounds_report(findings, event);
        return;
    }
    if (event->id == HW_LOST_REGISTERS || event->id == HW_WRONG_FRAME) {
        switches_report(findings, event);
        return;
    }
    enum finding_kind kind = kind_of(event);
    if (kind == KIND_NULL_ACCESS && freertos_findings_explain_null(findings)) {
        return;
    }
    if (event->id == HW_NULL_READ && actors_moves_vectors(findings, event->pc)) {
        return;
    }
    uint32_t key = key_of(event);
    struct finding *finding =
        findings_add(findings, (struct occurrence){kind, is_fatal || event->id == HW_FLASH_WRITE,
                                                   key, .pc = event->pc});
    findings->crashed |= is_fatal;
    if (kind == KIND_UNMODELLED_REGISTER) {
        observation_unchecked(findings->observation,
                              "The program uses hardware that is not modelled; "
                              "see the unmodelled_register findings.");
    }
    findings->has_overflowed |= kind == KIND_STACK_OVERFLOW;
    if (!finding) {
        return;
    }
    finding->message = string_copy(event->text);
    if (event->id == HW_MISUSE || event->id == HW_RELOAD_TOO_LARGE) {
        misuse_locate(findings, finding, event);
        return;
    }
    if (event->id == HW_THREAD_RETURNED && subject_is_library(findings->subject, finding->pc)) {
        finding->pc = finding->stack[0] = findings->observation->run.thread->entry;
        finding->depth = 1;
    }
    if (event->id == HW_CLOCK_OFF ||
        (event->id == HW_WILD_ACCESS && event->address >> 28 == PERIPHERAL_REGION)) {
        misuse_locate(findings, finding, event);
    }
    blame_own_kernel(findings, finding);
    look_for_cause(findings, finding, event);
}

/* Without an ARM build, depths come from the host's frames, and may be nearly twice too large. */
static bool is_guessed(const struct findings *findings)
{
    return strcmp(findings->subject->timing, "estimated") == 0;
}

/* The board goes on with whatever lay below the stack overwritten, and so does the run. */
static void on_stack(void *context, const struct hw_event *event)
{
    struct findings *findings = context;
    const struct observation *observation = findings->observation;
    /* Where threads have a stack pointer of their own, handlers go on using main's stack. */
    const struct observed_thread *thread =
        event->id == 0 ? observation->threads : observation->run.thread;
    unsigned index = observation_thread_index(observation, thread);
    if (thread->id != event->id || thread->stack_size == 0 ||
        event->value + thread->stack_slack <= thread->stack_size ||
        (findings->crashed && !findings->has_overflowed)) {
        return;
    }
    bool is_certain = !is_guessed(findings) || event->value > 2 * thread->stack_size;
    struct finding *known = findings_get(findings, KIND_STACK_OVERFLOW, index);
    if (known) {
        known->is_error |= is_certain;
    } else if (observation->reader && observation->run.frame && event->id != 0) {
        /* The switch only saves its registers there. What filled the stack is the task's code. */
        findings_add(findings, (struct occurrence){KIND_STACK_OVERFLOW, is_certain, index, thread,
                                                   .blames_caller = true});
    } else {
        findings_add(findings,
                     (struct occurrence){KIND_STACK_OVERFLOW, is_certain, index, .pc = event->pc});
    }
    findings->has_overflowed |= is_certain;
    findings->crashed |= is_certain;
}

/* A program that has moved its vector table to RAM has read address 0 on purpose. */
static bool has_copied_vectors(const struct subject *subject)
{
    uint32_t table = board_cpu_control(subject->cpu->board)->vtor;
    return table != 0 && subject->initial_sp != 0 &&
           subject_read(subject, table, 4) == subject->initial_sp;
}

static void find_causes(struct findings *findings)
{
    bool has_looked = false; /* each look runs the program again, and the first says most */
    for (size_t i = 0; i < findings->list.count; i++) {
        struct finding *finding = &findings->list.items[i];
        if (finding->may_copy_vectors && has_copied_vectors(findings->subject)) {
            findings_remove(findings, i--, KIND_NULL_ACCESS);
        } else if (finding->run_pointer.address && !has_looked) {
            run_pointer_finish(findings, finding);
            has_looked = true;
        } else if (finding->word_count > 0 && !has_looked) {
            frames_finish(findings, finding);
            has_looked = true;
        }
    }
}

/* Only the end of the run knows how much stack would have been enough. */
void faults_finish(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    find_causes(findings);
    switches_finish(findings);
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        struct finding *finding = findings_get(findings, KIND_STACK_OVERFLOW, i);
        if (finding && !finding->message) {
            char *name = observation_thread_name(observation, thread);
            finding->message = string_format("%s needs %s %u bytes of stack, and has %u", name,
                                             is_guessed(findings) ? "an estimated" : "at least",
                                             thread->stack_used, thread->stack_size);
            free(name);
        }
    }
}

static char *last_words(const struct subject *subject, const struct kernel_event *event)
{
    enum { PANIC_MESSAGE = 0, ASSERT_EXPRESSION = 3 };
    if (event->function->call.role == ROLE_ABORT) {
        return string_copy("the program called abort");
    }
    if (event->function->call.role == ROLE_PANIC) {
        return subject_read_string(subject, event->args[PANIC_MESSAGE]);
    }
    char *expression = subject_read_string(subject, event->args[ASSERT_EXPRESSION]);
    char *message = string_format("assert(%s) failed", expression);
    free(expression);
    return message;
}

static void report_halt(struct findings *findings, const struct kernel_event *event)
{
    enum call_role role = event->function->call.role;
    /* A fault has its finding already. Its handler may go on to print it and light the LED. And
     * TI's C library ends every exit in a function called abort. */
    const struct observed_frame *frame = findings->observation->run.frame;
    if (findings->subject->cpu->board->stopped || (role == ROLE_ABORT && findings->is_exiting) ||
        (findings->crashed && frame && frame->exception < HW_SVCALL)) {
        return;
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){role == ROLE_PANIC ? KIND_PANIC : KIND_ASSERT,
                                                   true, .pc = event->pc});
    if (finding) {
        finding->message = last_words(findings->subject, event);
    }
    findings_halt(findings);
}

/* ticklab's OS_AddThread(task, n) takes n as the priority, where other kernels take a size. */
static void check_priority(struct findings *findings, const struct kernel_event *event)
{
    enum { STACK_BYTES = 1, PRIORITY = 2, LEAST_LIKE_A_SIZE = 256, RAM_BYTES = 32768 };
    uint32_t priority = event->args[PRIORITY];
    if (!findings->observation->kernel.is_ours || event->args[STACK_BYTES] != 0 ||
        priority < LEAST_LIKE_A_SIZE || priority > RAM_BYTES) {
        return;
    }
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_MISUSE, false, event->args[0], .blames_caller = true});
    if (finding) {
        finding->message = string_format(
            "OS_AddThread takes %u as the priority; it was probably meant as the stack's size",
            priority);
        finding->cause = "With two arguments the second is the priority; write "
                         "OS_AddThread(task, stack_bytes, priority).";
    }
}

static void on_call(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    findings->has_called_kernel |= event->function->is_kernel;
    switch (event->function->call.role) {
    case ROLE_ASSERT:
    case ROLE_PANIC:
    case ROLE_ABORT:
        report_halt(findings, event);
        break;
    case ROLE_EXIT:
        /* TI's start-up code passes 1 when main has returned, whatever the result. */
        findings->is_exiting = event->args[0] == 0 || findings->observation->run.main_returned;
        break;
    case ROLE_ADD_THREAD:
        check_priority(findings, event);
        break;
    default:
        break;
    }
}

/* The threads from before the reset are gone, which the checks of the end cannot tell. */
static void on_restart(void *context, const struct hw_event *event)
{
    (void)event;
    struct findings *findings = context;
    if (findings->observation->run.launched) {
        findings->crashed = true;
        observation_unchecked(
            findings->observation,
            "The chip was reset after the launch, so deadlock and starvation were not looked for.");
    }
}

void faults_start(struct findings *findings)
{
    findings->is_exiting = findings->has_called_kernel = false;
    observation_listen(findings->observation, KERNEL_CALL, on_call, findings);
    struct board *board = findings->subject->cpu->board;
    board_listen(board, HW_RESTART, on_restart, findings);
    board_listen(board, HW_PROBLEM, on_problem, findings);
    board_listen(board, HW_STACK, on_stack, findings);
    switches_start(findings);
    misuse_start(findings);
}
