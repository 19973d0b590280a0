/* The run is made again in a child process. At each read in question it forks once more, and that
 * copy lets the loads up to the interrupt see the fresh value, as if the other context had come
 * first. Both go on to the write. If they write the same, nothing was lost.
 *
 * This needs no knowledge of the code between the two, which may go through any memory or call. */
#include "sim/run/stale_reads.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/run/child.h"

/* Another value may take another path, which may be this much longer or shorter. */
#define MOST_DRIFT_CYCLES 2000U

/* What a context did after the read. */
struct sequel {
    bool is_open, is_overwritten, is_writing, has_written, has_read_register;
    uint32_t context, value, pc;
    uint64_t cycle;
};

struct comparison {
    struct sequel stale, fresh;
};

struct rerun {
    const struct subject *subject;
    const struct stale_read *reads;
    struct comparison *comparisons; /* shared with the parent */
    size_t count;
    uint32_t thread;

    /* In the copy that has the fresh value: for which read, and what memory is to get back. */
    const struct stale_read *changed;
    bool must_restore;
    uint32_t true_value;
};

static uint32_t context_now(const struct rerun *rerun)
{
    unsigned exception = board_active_exception(rerun->subject->cpu->board);
    return exception ? exception : HW_EXCEPTION_COUNT + rerun->thread;
}

/* Null if this process does not follow that read. */
static struct sequel *sequel_of(const struct rerun *rerun, size_t index)
{
    if (!rerun->changed) {
        return &rerun->comparisons[index].stale;
    }
    return rerun->changed == &rerun->reads[index] ? &rerun->comparisons[index].fresh : NULL;
}

static void poke(const struct rerun *rerun, const struct stale_read *read, uint32_t value)
{
    const struct board_cpu *cpu = &rerun->subject->cpu->board->cpu;
    cpu->write(cpu->context, read->address, &value, read->size);
}

static void restore(void *context, const struct hw_event *event)
{
    (void)event;
    struct rerun *rerun = context;
    if (rerun->must_restore) {
        poke(rerun, rerun->changed, rerun->true_value);
    }
    rerun->must_restore = false;
}

static void branch_off(struct rerun *rerun, size_t index)
{
    const struct stale_read *read = &rerun->reads[index];
    struct sequel opened = {.is_open = true, .context = context_now(rerun)};
    rerun->comparisons[index] = (struct comparison){opened, opened};
    pid_t copy = fork();
    if (copy != 0) {
        (void)child_has_succeeded(copy);
        return;
    }
    rerun->changed = read;
    rerun->must_restore = true;
    rerun->true_value = (uint32_t)subject_read(rerun->subject, read->address, read->size);
    poke(rerun, read, read->fresh_value);
    rerun->subject->cpu->pause_cycle = read->write_cycle + MOST_DRIFT_CYCLES;
}

/* A context that reads again after the other's write no longer goes by the stale value, unless
 * the code has said so. */
static void follow(const struct stale_read *read, struct sequel *sequel, uint32_t context,
                   const struct hw_event *event)
{
    if (context != sequel->context) {
        sequel->is_overwritten |= event->value;
    } else if (event->value) {
        sequel->is_writing = true;
        sequel->pc = event->pc;
        sequel->cycle = event->cycle;
    } else if (sequel->is_overwritten && !read->is_read_again) {
        sequel->is_open = false;
    }
}

static void on_access(void *context, const struct hw_event *event)
{
    struct rerun *rerun = context;
    for (size_t i = 0; i < rerun->count; i++) {
        const struct stale_read *read = &rerun->reads[i];
        struct sequel *sequel = sequel_of(rerun, i);
        if (!sequel || event->address >= read->address + read->size ||
            read->address >= event->address + event->id) {
            continue;
        }
        if (!rerun->changed && !event->value && event->pc == read->load &&
            event->cycle >= read->from_cycle && event->cycle <= read->to_cycle) {
            branch_off(rerun, i);
        } else if (sequel->is_open) {
            follow(read, sequel, context_now(rerun), event);
        }
    }
}

static void on_written(void *context, const struct hw_event *event)
{
    struct rerun *rerun = context;
    for (size_t i = 0; i < rerun->count; i++) {
        const struct stale_read *read = &rerun->reads[i];
        struct sequel *sequel = sequel_of(rerun, i);
        if (sequel && sequel->is_open && sequel->is_writing &&
            event->address == (read->address & ~3U)) {
            sequel->value = (uint32_t)subject_read(rerun->subject, read->address, read->size);
            sequel->has_written = true;
            sequel->is_open = false;
        }
        if (rerun->changed && sequel && !sequel->is_open) {
            _exit(0);
        }
    }
}

static void on_register(void *context, const struct hw_event *event)
{
    struct rerun *rerun = context;
    struct sequel *sequel =
        rerun->changed ? sequel_of(rerun, (size_t)(rerun->changed - rerun->reads)) : NULL;
    if (sequel && !event->value && sequel->context == context_now(rerun)) {
        sequel->has_read_register = true;
    }
}

static void on_switch(void *rerun, const struct hw_event *event)
{
    ((struct rerun *)rerun)->thread = event->id;
}

static void set_traced(struct cpu *cpu, const struct stale_read *read, bool on)
{
    cpu->trace_word(cpu, read->address, on);
    cpu->watch(cpu, read->address, on ? CPU_WATCH_WRITE : 0);
}

/* A word may be the program's busiest, so it is traced only from shortly before a read in question
 * until after its write. Returns the cycle at which to choose again, or HW_NEVER after the last. */
static uint64_t choose_words(const struct rerun *rerun)
{
    struct cpu *cpu = rerun->subject->cpu;
    uint64_t now = cpu->board->cycle;
    uint64_t next = HW_NEVER;
    for (size_t i = 0; i < rerun->count; i++) {
        set_traced(cpu, &rerun->reads[i], false);
    }
    for (const struct stale_read *read = rerun->reads; read < rerun->reads + rerun->count; read++) {
        bool has_begun = now + MOST_DRIFT_CYCLES >= read->from_cycle;
        uint64_t change = has_begun ? read->write_cycle + MOST_DRIFT_CYCLES
                                    : read->from_cycle - MOST_DRIFT_CYCLES;
        if (has_begun && change > now) {
            set_traced(cpu, read, true);
        }
        next = change > now && change < next ? change : next;
    }
    return next;
}

static void run_again(void *context)
{
    struct rerun *rerun = context;
    const struct subject *subject = rerun->subject;
    struct simulation *simulation = subject->simulation;
    struct board *board = simulation->board;
    simulation_reset(simulation);
    board_set_end(board, HW_NEVER);
    if (subject->repeat_moves) {
        subject->repeat_moves(subject->moves, simulation);
    }
    board_listen(board, HW_ACCESS, on_access, rerun);
    board_listen(board, HW_WRITE, on_written, rerun);
    board_listen_without_repeats(board, HW_REGISTER, on_register, rerun);
    board_listen(board, HW_ENTER, restore, rerun);
    board_listen(board, HW_SWITCH, on_switch, rerun);
    uint64_t next = choose_words(rerun);
    while (next != HW_NEVER && simulation_run_until(simulation, next) && !rerun->changed) {
        next = choose_words(rerun);
    }
}

/* On a path of another length, a value that comes from a timer would differ too. */
static enum stale_effect effect_of(const struct subject *subject, const struct stale_read *read,
                                   const struct comparison *comparison)
{
    const struct sequel *stale = &comparison->stale;
    const struct sequel *fresh = &comparison->fresh;
    if (!stale->has_written || stale->pc != read->store || !fresh->has_written) {
        return STALE_UNKNOWN;
    }
    if (fresh->value == stale->value) {
        return STALE_HARMLESS;
    }
    bool is_alike =
        fresh->cycle == stale->cycle ||
        (!read->is_read_again && !fresh->has_read_register &&
         fresh->cycle + MOST_DRIFT_CYCLES >= stale->cycle &&
         symbols_at(subject->symbols, fresh->pc) == symbols_at(subject->symbols, stale->pc));
    return is_alike ? STALE_CHANGES_WRITE : STALE_UNKNOWN;
}

void stale_reads_try(const struct subject *subject, struct stale_read *reads, size_t count)
{
    size_t size = count * sizeof(struct comparison);
    struct rerun rerun = {subject, reads, child_shared_memory(size), .count = count};
    if (child_run(run_again, &rerun)) {
        for (size_t i = 0; i < count; i++) {
            reads[i].effect = effect_of(subject, &reads[i], &rerun.comparisons[i]);
            const struct sequel *stale = &rerun.comparisons[i].stale;
            reads[i].was_cleared = stale->has_written && stale->value == 0;
        }
    }
    munmap(rerun.comparisons, size);
}
