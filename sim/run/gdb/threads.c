#include "sim/run/gdb/threads.h"

#include <stdlib.h>
#include <string.h>

#include "sim/analysis/model/observation.h"
#include "sim/output/report/report.h"

enum { XPSR_THUMB = 0x01000000 };

static void on_enter(void *context, const struct hw_event *event)
{
    struct gdb_threads *threads = context;
    struct cpu *cpu = threads->simulation->cpu;
    enum { IPSR_BITS = 0x1FF };
    if (event->value == BOARD_TAIL_CHAIN_CYCLES || (cpu->debug->get(cpu, CPU_XPSR) & IPSR_BITS)) {
        return;
    }
    for (enum cpu_register which = 0; which <= CPU_PSP; which++) {
        threads->now.all[threads->now.running].registers[which] = cpu->debug->get(cpu, which);
    }
}

/* A thread that starts on another's stack has replaced it. With the table full, the last one goes.
 */
static void on_thread(void *context, const struct hw_event *event)
{
    struct gdb_threads *threads = context;
    const struct symbol *running = threads->kernel.running;
    unsigned index = 1;
    while (index < threads->now.count && index < GDB_MAX_THREADS - 1 &&
           threads->now.all[index].stack_top != event->address) {
        index++;
    }
    threads->now.count += index == threads->now.count;
    threads->now.all[index] = (struct gdb_thread){
        .number = event->id + 1,
        .entry = event->pc,
        .stack_top = event->address,
        .tcb = running ? (uint32_t)subject_read(&threads->simulation->subject, running->address, 4)
                       : 0,
        .registers = {[CPU_SP] = event->address, [CPU_PC] = event->pc, [CPU_XPSR] = XPSR_THUMB}};
}

static const struct gdb_thread *find(const struct gdb_threads *threads, uint32_t number)
{
    for (unsigned i = 0; i < threads->now.count; i++) {
        if (threads->now.all[i].number == number) {
            return &threads->now.all[i];
        }
    }
    return NULL;
}

static void on_switch(void *context, const struct hw_event *event)
{
    struct gdb_threads *threads = context;
    const struct gdb_thread *thread = find(threads, event->id + 1);
    threads->now.running = thread ? (unsigned)(thread - threads->now.all) : GDB_MAX_THREADS - 1;
    threads->now.all[threads->now.running].number = event->id + 1;
}

/* Students name a TCB's members as they please. The observer tells which is which by what they do
 * in a run, so it is shown the time up to a little after the launch. */
static void learn_tcb(struct gdb_threads *threads)
{
    const uint64_t stretch = HW_TICKS_PER_SECOND / 20;
    const uint64_t after_launch = HW_TICKS_PER_SECOND / 2;
    const uint64_t longest = 3 * HW_TICKS_PER_SECOND;
    struct simulation *simulation = threads->simulation;
    struct error ignored;
    struct reporter *reporter = reporter_create(&simulation->subject, &ignored);
    if (!reporter) {
        return;
    }
    const struct observation *seen = reporter_observation(reporter);
    simulation_reset(simulation);
    reporter_start(reporter, NULL);
    for (uint64_t time = stretch;
         time <= (seen->run.launched ? seen->run.launch + after_launch : longest) &&
         simulation_run_until_time(simulation, time);
         time += stretch) {
    }
    threads->kernel.running = seen->kernel.running;
    memcpy(threads->kernel.fields, seen->kernel.fields, sizeof threads->kernel.fields);
    simulation_reset(simulation); /* so that nothing refers to the reporter any more */
    reporter_destroy(reporter);
}

void gdb_threads_open(struct gdb_threads *threads, struct simulation *simulation)
{
    *threads = (struct gdb_threads){simulation, .now = {.count = 1, .all = {{.number = 1}}}};
    struct error ignored; /* a `describe` that does not fit only leaves the states unknown */
    if (kernel_read(&threads->kernel, &simulation->subject, &ignored) &&
        threads->kernel.description->learns_fields) {
        learn_tcb(threads);
    }
}

void gdb_threads_attach(struct gdb_threads *threads)
{
    struct simulation *simulation = threads->simulation;
    simulation_keep(simulation, &threads->now, sizeof threads->now);
    board_listen(simulation->board, HW_ENTER, on_enter, threads);
    board_listen(simulation->board, HW_THREAD, on_thread, threads);
    board_listen(simulation->board, HW_SWITCH, on_switch, threads);
}

void gdb_threads_free(struct gdb_threads *threads)
{
    kernel_free(&threads->kernel);
}

uint32_t gdb_threads_running(const struct gdb_threads *threads)
{
    return threads->now.all[threads->now.running].number;
}

static uint32_t field_of(const struct gdb_threads *threads, const struct gdb_thread *thread,
                         enum tcb_field field)
{
    return kernel_peek(&threads->simulation->subject, thread->tcb, threads->kernel.fields[field]);
}

/* Main is left behind at the launch, and a TCB that is free has no function. */
bool gdb_threads_has(const struct gdb_threads *threads, uint32_t number)
{
    const struct gdb_thread *thread = find(threads, number);
    bool has_ended =
        !thread || number == 1 ||
        (thread->tcb && threads->kernel.fields[TCB_ENTRY] && !field_of(threads, thread, TCB_ENTRY));
    return number == gdb_threads_running(threads) || !has_ended;
}

bool gdb_threads_register(const struct gdb_threads *threads, uint32_t number,
                          enum cpu_register which, uint32_t *value)
{
    struct cpu *cpu = threads->simulation->cpu;
    const struct gdb_thread *thread = find(threads, number);
    bool runs = !thread || number == gdb_threads_running(threads);
    if (!runs && which > CPU_PSP) {
        return false;
    }
    *value = runs ? cpu->debug->get(cpu, which) : thread->registers[which];
    return true;
}

static void append_escaped(struct text *out, const char *text)
{
    for (; *text; text++) {
        bool is_plain = *text >= ' ' && *text <= '~' && !strchr("<>&\"", *text);
        text_append_n(out, is_plain ? text : "?", 1);
    }
}

static char *name_of(const struct gdb_threads *threads, const struct gdb_thread *thread)
{
    const struct subject *subject = &threads->simulation->subject;
    const struct type_member *name = thread->tcb ? threads->kernel.fields[TCB_NAME] : NULL;
    if (thread == threads->now.all || thread->entry == threads->kernel.idle_entry) {
        return string_copy(thread == threads->now.all ? "main" : "idle");
    }
    if (name && name->type->kind == TYPE_ARRAY) {
        return subject_read_string(subject, thread->tcb + name->offset);
    }
    uint32_t text = field_of(threads, thread, TCB_NAME);
    return text ? subject_read_string(subject, text) : subject_name(subject, thread->entry, 0);
}

/* The outermost call of the kernel's that a suspended thread is in, or null. */
static const struct kernel_function *call_of(const struct gdb_threads *threads,
                                             const struct gdb_thread *thread)
{
    enum { DEEPEST = 16 };
    struct cpu *cpu = threads->simulation->cpu;
    uint32_t pcs[DEEPEST];
    for (size_t i = cpu->backtrace(cpu, thread->number - 1, pcs, DEEPEST); i-- > 0;) {
        const struct symbol *symbol = symbols_at(threads->simulation->symbols, pcs[i]);
        const struct kernel_function *function =
            symbol ? kernel_function_at(&threads->kernel, symbol->address) : NULL;
        if (function && function->is_kernel && symbol->address != thread->entry) {
            return function;
        }
    }
    return NULL;
}

/* It is read from memory, so that it holds at any moment that the run goes back to. Where the TCB
 * does not tell, the call that the thread is in says most. */
static char *state_of(const struct gdb_threads *threads, const struct gdb_thread *thread)
{
    const struct subject *subject = &threads->simulation->subject;
    unsigned exception = board_active_exception(subject->cpu->board);
    if (thread->number == gdb_threads_running(threads)) {
        return exception ? string_format("running, in %s", board_exception_name(exception))
                         : string_copy("running");
    }
    const struct kernel_function *call = call_of(threads, thread);
    uint32_t blocker = field_of(threads, thread, TCB_BLOCKED);
    if ((blocker && call && call->call.role == ROLE_SLEEP) ||
        (!blocker && field_of(threads, thread, TCB_SLEEP))) {
        return string_copy("sleeping");
    }
    if (blocker) {
        const struct symbol *object = symbols_at(subject->symbols, blocker);
        char *name = object && !object->is_function ? subject_name(subject, blocker, 4) : NULL;
        char *state = name ? string_format("waiting for %s", name) : string_copy("waiting");
        free(name);
        return state;
    }
    bool is_known = thread->tcb && threads->kernel.fields[TCB_BLOCKED] &&
                    !(call && call->call.role == ROLE_SLEEP && !threads->kernel.is_ours &&
                      !threads->kernel.fields[TCB_SLEEP]);
    return is_known || !call ? string_copy(is_known ? "ready" : "not running")
                             : string_format("in %s", call->symbol->name);
}

void gdb_threads_describe(const struct gdb_threads *threads, struct text *out)
{
    text_append(out, "<?xml version=\"1.0\"?>\n<threads>\n");
    for (const struct gdb_thread *thread = threads->now.all;
         thread < threads->now.all + threads->now.count; thread++) {
        if (gdb_threads_has(threads, thread->number)) {
            char *name = name_of(threads, thread);
            char *state = state_of(threads, thread);
            text_printf(out, "<thread id=\"%x\" name=\"", thread->number);
            append_escaped(out, name);
            text_append(out, "\">");
            append_escaped(out, state);
            text_append(out, "</thread>\n");
            free(name);
            free(state);
        }
    }
    text_append(out, "</threads>\n");
}
