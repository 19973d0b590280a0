/* The list of findings: one for each distinct fault, with its call stack, and bounded in length. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/actors.h"
#include "sim/analysis/findings/causes.h"
#include "sim/output/trace/trace.h"

size_t findings_backtrace(const struct findings *findings, const struct observed_thread *thread,
                          uint32_t *pcs)
{
    struct cpu *cpu = findings->subject->cpu;
    if (thread && thread->id == NO_THREAD_ID) {
        pcs[0] = thread->entry;
        return 1;
    }
    return cpu->backtrace(cpu, thread ? thread->id : CPU_RUNNING, pcs, FINDING_MAX_FRAMES);
}

bool findings_is_inside_kernel(const struct findings *findings, uint32_t pc)
{
    struct symbols *symbols = findings->subject->symbols;
    const char *const *insides = findings->observation->kernel.description->insides;
    struct source_position position;
    for (size_t i = 0; i < DESCRIPTION_LIST_SIZE && insides[i]; i++) {
        const struct symbol *inside = symbols_find(symbols, insides[i]);
        struct source_position known;
        if (inside && symbols_outer_position(symbols, inside->address, &known) &&
            symbols_outer_position(symbols, pc, &position) &&
            strcmp(known.file, position.file) == 0) {
            return true;
        }
    }
    return false;
}

/* A call with a role, the scheduler or a switch: the place to blame is whoever led there. */
static bool is_kernel_function(const struct findings *findings, uint32_t pc)
{
    const struct kernel *kernel = &findings->observation->kernel;
    const struct subject *subject = findings->subject;
    const struct symbol *symbol = symbols_at(subject->symbols, pc);
    if (!symbol) {
        return false;
    }
    const struct kernel_function *function = kernel_function_at(kernel, symbol->address);
    const char *scheduler = kernel->description->scheduler;
    return (function && (function->is_kernel || function->call.role == ROLE_GET ||
                         function->call.role == ROLE_LAUNCH)) ||
           findings_is_inside_kernel(findings, pc) ||
           (scheduler && strcmp(symbol->name, scheduler) == 0) ||
           symbol->address == subject_handler(subject, HW_PENDSV) ||
           symbol->address == subject_handler(subject, HW_SYSTICK);
}

/* The innermost frame that the user can do something about. */
static uint32_t blame(const struct findings *findings, const uint32_t *pcs, size_t depth,
                      bool blames_caller)
{
    /* Such a kernel's inner functions have no role, so go to the outermost call that has one. */
    for (size_t i = blames_caller && findings->observation->reader ? depth : 0; i-- > 1;) {
        const struct symbol *symbol = symbols_at(findings->subject->symbols, pcs[i - 1]);
        if (symbol && kernel_function_at(&findings->observation->kernel, symbol->address) &&
            is_kernel_function(findings, pcs[i - 1])) {
            return pcs[i];
        }
    }
    uint32_t fallback = 0;
    for (size_t i = 0; i < depth; i++) {
        if (subject_is_library(findings->subject, pcs[i])) {
            continue;
        }
        if (!blames_caller || !is_kernel_function(findings, pcs[i])) {
            return pcs[i];
        }
        fallback = fallback ? fallback : pcs[i];
    }
    return fallback || depth == 0 ? fallback : pcs[0];
}

char *findings_thread_place(const struct findings *findings, const struct observed_thread *thread)
{
    uint32_t pcs[FINDING_MAX_FRAMES];
    uint32_t pc = blame(findings, pcs, findings_backtrace(findings, thread, pcs), true);
    return subject_where(findings->subject, pc ? pc : thread->entry);
}

/* The engine's innermost frame may stand a little beside the instruction that the event names. */
static void capture_stack(const struct findings *findings, const struct occurrence *occurrence,
                          struct finding *finding)
{
    const struct symbols *symbols = findings->subject->symbols;
    const struct symbol *function = occurrence->pc ? symbols_at(symbols, occurrence->pc) : NULL;
    finding->depth = findings_backtrace(findings, occurrence->thread, finding->stack);
    if (!function || !function->is_function) {
        return;
    }
    if (finding->depth == 0 || symbols_at(symbols, finding->stack[0]) != function) {
        finding->depth += finding->depth < FINDING_MAX_FRAMES;
        memmove(finding->stack + 1, finding->stack, (finding->depth - 1) * sizeof *finding->stack);
    }
    finding->stack[0] = occurrence->pc;
}

struct finding *findings_get(struct findings *findings, enum finding_kind kind, uint32_t key)
{
    for (size_t i = 0; findings->counts[kind] > 0 && i < findings->list.count; i++) {
        struct finding *finding = &findings->list.items[i];
        if (finding->kind == findings_kind_name(kind) && finding->key == key) {
            return finding;
        }
    }
    return NULL;
}

struct finding *findings_add(struct findings *findings, struct occurrence occurrence)
{
    enum finding_kind kind = occurrence.kind;
    struct finding *finding = findings_get(findings, kind, occurrence.key);
    if (!finding && findings->counts[kind] == MAX_OF_A_KIND) {
        observation_unchecked(
            findings->observation,
            "Findings of the kind %s beyond the first %u are counted with the last.",
            findings_kind_name(kind), MAX_OF_A_KIND);
        finding = findings_get(findings, kind, findings->last_keys[kind]);
    }
    if (finding) {
        finding->count++;
        finding->is_error |= occurrence.is_error;
        return NULL;
    }
    findings->last_keys[kind] = occurrence.key;
    findings->counts[kind]++;
    finding = ARRAY_PUSH(&findings->list);
    *finding = (struct finding){
        .kind = findings_kind_name(kind),
        .cause = kind_cause(kind),
        .is_error = occurrence.is_error,
        .time = occurrence.has_time ? occurrence.time : board_time(findings->subject->cpu->board),
        .count = 1,
        .key = occurrence.key,
        .context = occurrence.thread
                       ? observation_thread_name(findings->observation, occurrence.thread)
                       : observation_context_name(findings->observation),
    };
    capture_stack(findings, &occurrence, finding);
    finding->pc = blame(findings, finding->stack, finding->depth, occurrence.blames_caller);
    return finding;
}

bool findings_input_is_enabled(const struct findings *findings)
{
    for (unsigned i = HW_IRQ0; i < HW_EXCEPTION_COUNT; i++) {
        if (board_exception_enabled(findings->subject->cpu->board, i) &&
            !(board_exception_traits(i) & CHIP_COUNTS_TIME)) {
            return true;
        }
    }
    return false;
}

void findings_remove(struct findings *findings, size_t index, enum finding_kind kind)
{
    struct finding *finding = &findings->list.items[index];
    findings->counts[kind]--;
    free(finding->context);
    free(finding->message);
    memmove(finding, finding + 1, (--findings->list.count - index) * sizeof *finding);
}

void findings_retract(struct findings *findings, enum finding_kind kind, uint64_t since)
{
    for (size_t i = findings->list.count; i-- > 0;) {
        const struct finding *finding = &findings->list.items[i];
        if (finding->kind == findings_kind_name(kind) && finding->time >= since) {
            findings_remove(findings, i, kind);
        }
    }
}

void findings_halt(struct findings *findings)
{
    findings->crashed = true;
    board_stop(findings->subject->cpu->board);
}

struct findings *findings_create(struct observation *observation)
{
    struct findings *findings = memory_zeroed(1, sizeof *findings);
    findings->observation = observation;
    findings->subject = &observation->subject;
    findings->jobs = jobs_create(observation);
    findings->races = races_create(observation);
    bounds_guard_arrays(findings->subject);
    return findings;
}

struct races *findings_races(struct findings *findings)
{
    return findings->races;
}

static void clear(struct findings *findings)
{
    for (size_t i = 0; i < findings->list.count; i++) {
        free(findings->list.items[i].context);
        free(findings->list.items[i].message);
        free(findings->list.items[i].race);
    }
    findings->list.count = 0;
    findings->crashed = findings->knows_cause = findings->has_overflowed = false;
    memset(findings->counts, 0, sizeof findings->counts);
    memset(findings->explained, 0, sizeof findings->explained);
}

void findings_destroy(struct findings *findings)
{
    clear(findings);
    for (size_t i = 0; i < MAX_CHANNELS; i++) {
        free(findings->fifos[i]);
    }
    free(findings->list.items);
    jobs_destroy(findings->jobs);
    actors_forget(findings);
    free(findings->contracts);
    races_destroy(findings->races);
    free(findings);
}

struct jobs *findings_jobs(const struct findings *findings)
{
    return findings->jobs;
}

void findings_start(struct findings *findings)
{
    clear(findings);
    faults_start(findings);
    handlers_start(findings);
    inversion_start(findings);
    starvation_start(findings);
    deadlines_start(findings);
    fifo_order_start(findings);
    freertos_findings_start(findings);
    contracts_start(findings);
    races_start(findings->races);
}

/* An insertion sort, which keeps the findings of one instant in the order they were made. */
static void sort_by_time(struct finding *list, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct finding moved = list[i];
        size_t at = i;
        for (; at > 0 && list[at - 1].time > moved.time; at--) {
            list[at] = list[at - 1];
        }
        list[at] = moved;
    }
}

void findings_record(const struct findings *findings, struct trace *trace)
{
    if (findings->list.count == 0) {
        return;
    }
    struct trace_lane *lane = trace_add_lane(trace, TRACE_FINDING, "findings", NULL);
    for (size_t i = 0; i < findings->list.count; i++) {
        const struct finding *finding = &findings->list.items[i];
        char *where = finding->pc ? subject_where(findings->subject, finding->pc) : NULL;
        char *text = string_format("%s: %s (%s)", finding->kind, finding->message,
                                   where ? where : finding->context);
        trace_record(lane, finding->time,
                     trace_finding_value(finding->is_error, trace_intern(trace, text)));
        free(text);
        free(where);
    }
}

void findings_finish(struct findings *findings)
{
    faults_finish(findings);
    handlers_finish(findings);
    jobs_finish(findings->jobs);
    freertos_findings_finish(findings);
    unenabled_finish(findings);
    /* Each of these explains all that the later ones would find. */
    if (!findings->crashed && !contracts_check_launch(findings) && stall_finish(findings) &&
        !progress_check_handlers(findings)) {
        freertos_check_tick(findings);
        contracts_check_wakeups(findings);
        deadlock_finish(findings);
        progress_finish(findings);
        contracts_finish(findings);
        inversion_finish(findings);
        starvation_finish(findings);
    }
    sort_by_time(findings->list.items, findings->list.count);
    data_race_finish(findings); /* after the harm that they may have done, which says more */
}

const struct finding *findings_all(const struct findings *findings, size_t *count)
{
    *count = findings->list.count;
    return findings->list.items;
}
