#include "sim/run/gdb/timeline.h"

#include <stdio.h>

enum {
    FIRST_INTERVAL_CYCLES = 1 << 18,
    POLL_CYCLES = 1 << 22, /* between two looks for an interruption, at most */
    NEARBY_CYCLES = 4096,  /* from the nearby checkpoint to the goal that it was taken for */
    LOOK_BACK_CYCLES = 64, /* more than an instruction and the exception after it take */
};

static uint64_t earlier(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static struct timeline_position position_of(const struct timeline *timeline)
{
    struct cpu *cpu = timeline->simulation->cpu;
    return (struct timeline_position){cpu->board->cycle, cpu->debug->get(cpu, CPU_PC)};
}

static bool is_at(const struct timeline *timeline, struct timeline_position position)
{
    struct timeline_position now = position_of(timeline);
    return now.cycle == position.cycle && now.pc == position.pc;
}

static bool is_short_of(const struct timeline *timeline, struct timeline_position goal)
{
    const struct board *board = timeline->simulation->board;
    return !board->stopped && board->cycle <= goal.cycle && !is_at(timeline, goal);
}

/* Checkpoints. */

static void save(struct timeline *timeline, struct timeline_checkpoint *checkpoint)
{
    *checkpoint =
        (struct timeline_checkpoint){position_of(timeline), board_time(timeline->simulation->board),
                                     simulation_save(timeline->simulation)};
}

static void thin_out(struct timeline *timeline)
{
    for (size_t i = 1; i < timeline->count; i++) {
        if (i % 2) {
            simulation_snapshot_free(timeline->checkpoints[i].snapshot);
        } else {
            timeline->checkpoints[i / 2] = timeline->checkpoints[i];
        }
    }
    timeline->count = (timeline->count + 1) / 2;
    timeline->interval_cycles *= 2;
}

static uint64_t next_checkpoint_cycle(const struct timeline *timeline)
{
    return timeline->checkpoints[timeline->count - 1].position.cycle + timeline->interval_cycles;
}

static void save_if_due(struct timeline *timeline)
{
    if (timeline->simulation->board->cycle >= next_checkpoint_cycle(timeline)) {
        if (timeline->count == TIMELINE_MAX_CHECKPOINTS) {
            thin_out(timeline);
        }
        save(timeline, &timeline->checkpoints[timeline->count++]);
    }
}

/* Restores the last checkpoint from before `cycle`, or else the first. */
static const struct timeline_checkpoint *restore_before(struct timeline *timeline, uint64_t cycle)
{
    const struct timeline_checkpoint *best = &timeline->checkpoints[timeline->count - 1];
    while (best > timeline->checkpoints && best->position.cycle >= cycle) {
        best--;
    }
    const struct timeline_checkpoint *nearby = &timeline->nearby;
    if (nearby->snapshot && nearby->position.cycle > best->position.cycle &&
        nearby->position.cycle < cycle) {
        best = nearby;
    }
    simulation_restore(timeline->simulation, best->snapshot);
    return best;
}

/* The engine's two ways forwards. */

static struct cpu_hit step_until(struct timeline *timeline, uint64_t cycle)
{
    struct cpu *cpu = timeline->simulation->cpu;
    timeline->has_faulted = false;
    cpu->pause_cycle = cycle;
    cpu->debug->step(cpu);
    return cpu->debug->hit(cpu);
}

static struct cpu_hit run_until(struct timeline *timeline, uint64_t cycle)
{
    struct cpu *cpu = timeline->simulation->cpu;
    timeline->has_faulted = false;
    (void)simulation_run_until(timeline->simulation, cycle);
    return cpu->debug->hit(cpu);
}

static void run_past_traps(struct timeline *timeline, uint64_t cycle)
{
    const struct board *board = timeline->simulation->board;
    while (!board->stopped && board->cycle < cycle) {
        if (run_until(timeline, cycle).breakpoint && board->cycle < cycle) {
            (void)step_until(timeline, cycle);
        }
    }
}

/* Going back. */

/* To the first place from `cycle` on. The way there is kept short for the next time. */
static void seek_cycle(struct timeline *timeline, uint64_t cycle)
{
    if (restore_before(timeline, cycle)->position.cycle + 4ULL * NEARBY_CYCLES < cycle) {
        run_past_traps(timeline, cycle - NEARBY_CYCLES);
        simulation_snapshot_free(timeline->nearby.snapshot);
        save(timeline, &timeline->nearby);
    }
    run_past_traps(timeline, cycle);
}

static void seek(struct timeline *timeline, struct timeline_position goal)
{
    seek_cycle(timeline, goal.cycle);
    while (is_short_of(timeline, goal)) {
        (void)step_until(timeline, HW_NEVER);
    }
}

struct last_step {
    struct timeline_position from;
    struct cpu_hit hit;
    bool was_found;
};

/* Finds the step that led to the present place, or the last one that faulted, by stepping up to the
 * present from a little earlier. That start may lie within a sleep, so its own step does not count.
 * The run is left at the present. */
static struct last_step find_last_step(struct timeline *timeline, bool that_faulted)
{
    struct timeline_position present = position_of(timeline);
    uint64_t first_cycle = timeline->checkpoints[0].position.cycle;
    struct last_step last = {0};
    bool is_from_start = false;
    for (uint64_t back = LOOK_BACK_CYCLES; !last.was_found && !is_from_start; back *= 16) {
        is_from_start = present.cycle - first_cycle <= back;
        seek_cycle(timeline, is_from_start ? first_cycle : present.cycle - back);
        for (bool counts = is_from_start; is_short_of(timeline, present); counts = true) {
            struct timeline_position from = position_of(timeline);
            struct cpu_hit hit =
                step_until(timeline, from.cycle < present.cycle ? present.cycle : HW_NEVER);
            if (that_faulted ? timeline->has_faulted : counts) {
                last = (struct last_step){from, hit, true};
            }
        }
        if (that_faulted && !last.was_found && !timeline->simulation->board->stopped) {
            /* A fault that takes no time and leaves the PC is the step from the present place. */
            struct cpu_hit hit = step_until(timeline, HW_NEVER);
            last = (struct last_step){present, hit, timeline->has_faulted};
        }
    }
    return last;
}

struct timeline_stop timeline_step_back(struct timeline *timeline)
{
    timeline->told_cycle = HW_NEVER;
    struct last_step last = find_last_step(timeline, false);
    if (!last.was_found) {
        return (struct timeline_stop){.cause = TIMELINE_AT_START};
    }
    if (last.hit.watchpoint) {
        return (struct timeline_stop){TIMELINE_WATCHPOINT, last.hit};
    }
    seek(timeline, last.from);
    return (struct timeline_stop){.cause = TIMELINE_ARRIVED};
}

/* Runs up to `end`, and gives the last trap on the way with its place. */
static struct timeline_stop find_last_trap(struct timeline *timeline, struct timeline_position end,
                                           struct timeline_position *place)
{
    struct timeline_stop last = {.cause = TIMELINE_ARRIVED};
    while (is_short_of(timeline, end)) {
        bool is_close = position_of(timeline).cycle == end.cycle;
        struct cpu_hit hit =
            is_close ? step_until(timeline, HW_NEVER) : run_until(timeline, end.cycle);
        if (hit.breakpoint && !hit.watchpoint && !is_at(timeline, end)) {
            last = (struct timeline_stop){TIMELINE_BREAKPOINT, hit};
            *place = position_of(timeline);
            hit = step_until(timeline, HW_NEVER);
        }
        if (hit.watchpoint) {
            last = (struct timeline_stop){TIMELINE_WATCHPOINT, hit};
            *place = position_of(timeline);
        }
    }
    return last;
}

struct timeline_stop timeline_continue_back(struct timeline *timeline)
{
    timeline->told_cycle = HW_NEVER;
    struct timeline_position place = position_of(timeline);
    struct timeline_stop stop = {.cause = TIMELINE_ARRIVED};
    while (stop.cause == TIMELINE_ARRIVED) {
        struct timeline_position end = place;
        const struct timeline_checkpoint *start = restore_before(timeline, end.cycle);
        place = start->position;
        stop = find_last_trap(timeline, end, &place);
        if (stop.cause == TIMELINE_ARRIVED && start == timeline->checkpoints) {
            stop.cause = TIMELINE_AT_START;
        } else if (stop.cause == TIMELINE_ARRIVED && timeline->is_interrupted(timeline->context)) {
            stop.cause = TIMELINE_INTERRUPTED;
        }
    }
    seek(timeline, place);
    return stop;
}

/* Going forwards. */

/* Backs up to the instruction that has faulted, unless the run is going on from just there. A fault
 * can cause another at the same place, as when its frame does not fit the stack. */
static bool stops_for_fault(struct timeline *timeline)
{
    struct simulation_snapshot *present = simulation_save(timeline->simulation);
    struct last_step last = find_last_step(timeline, true);
    bool is_new = last.was_found && last.from.cycle != timeline->told_cycle;
    if (is_new) {
        timeline->told_cycle = last.from.cycle;
        seek(timeline, last.from);
    } else {
        simulation_restore(timeline->simulation, present);
    }
    simulation_snapshot_free(present);
    return is_new;
}

static struct timeline_stop judge(struct timeline *timeline, struct cpu_hit hit)
{
    save_if_due(timeline);
    if (timeline->has_faulted && stops_for_fault(timeline)) {
        return (struct timeline_stop){.cause = TIMELINE_FAULT};
    }
    if (hit.watchpoint) {
        seek(timeline, find_last_step(timeline, false).from);
        return (struct timeline_stop){TIMELINE_WATCHPOINT, hit};
    }
    if (timeline->simulation->board->stopped) {
        return (struct timeline_stop){.cause = TIMELINE_AT_END};
    }
    return (struct timeline_stop){.cause = hit.breakpoint ? TIMELINE_BREAKPOINT : TIMELINE_ARRIVED};
}

struct timeline_stop timeline_step(struct timeline *timeline)
{
    if (timeline->simulation->board->stopped) {
        return (struct timeline_stop){.cause = TIMELINE_AT_END};
    }
    return judge(timeline, step_until(timeline, HW_NEVER));
}

static uint64_t end_of_stretch(const struct timeline *timeline)
{
    return earlier(next_checkpoint_cycle(timeline),
                   timeline->simulation->board->cycle + POLL_CYCLES);
}

struct timeline_stop timeline_continue(struct timeline *timeline)
{
    struct timeline_stop stop = {.cause = TIMELINE_ARRIVED};
    if (timeline->simulation->board->stopped) {
        stop.cause = TIMELINE_AT_END;
    }
    for (timeline->wants_pause = false; stop.cause == TIMELINE_ARRIVED && !timeline->wants_pause;) {
        stop = judge(timeline, run_until(timeline, end_of_stretch(timeline)));
        if (stop.cause == TIMELINE_ARRIVED && timeline->is_interrupted(timeline->context)) {
            stop.cause = TIMELINE_INTERRUPTED;
        }
    }
    return stop;
}

void timeline_pause(struct timeline *timeline)
{
    timeline->wants_pause = true;
    timeline->simulation->cpu->pause_cycle = timeline->simulation->board->cycle;
}

/* Goes on to a cycle or a time, whichever comes first. */
static struct timeline_stop go_on_to(struct timeline *timeline, uint64_t cycle, uint64_t time)
{
    const struct board *board = timeline->simulation->board;
    while (!board->stopped && board->cycle < cycle && board_time(board) < time) {
        /* The clock may slow down on the way, so a time is approached in ever shorter hops. */
        uint64_t hop = (time - board_time(board)) / board->ticks_per_cycle / 64 + 1;
        run_past_traps(timeline, earlier(earlier(cycle, end_of_stretch(timeline)),
                                         board->cycle + earlier(hop, POLL_CYCLES)));
        save_if_due(timeline);
        if (hop > NEARBY_CYCLES && timeline->is_interrupted(timeline->context)) {
            return (struct timeline_stop){.cause = TIMELINE_INTERRUPTED};
        }
    }
    return (struct timeline_stop){.cause = board->stopped ? TIMELINE_AT_END : TIMELINE_ARRIVED};
}

struct timeline_stop timeline_go_to_cycle(struct timeline *timeline, uint64_t cycle)
{
    timeline->told_cycle = HW_NEVER;
    (void)restore_before(timeline, cycle);
    return go_on_to(timeline, cycle, HW_NEVER);
}

struct timeline_stop timeline_go_to_time(struct timeline *timeline, uint64_t time)
{
    timeline->told_cycle = HW_NEVER;
    size_t index = timeline->count - 1;
    while (index > 0 && timeline->checkpoints[index].time >= time) {
        index--;
    }
    simulation_restore(timeline->simulation, timeline->checkpoints[index].snapshot);
    return go_on_to(timeline, HW_NEVER, time);
}

/* Life cycle. */

static void on_problem(void *context, const struct hw_event *event)
{
    struct timeline *timeline = context;
    if ((event->id >= HW_FIRST_FATAL_PROBLEM || event->id == HW_FLASH_WRITE) &&
        !timeline->has_faulted) {
        timeline->has_faulted = true;
        timeline->fault = event->id;
        (void)snprintf(timeline->fault_text, sizeof timeline->fault_text, "%s", event->text);
        timeline->simulation->cpu->pause_cycle = event->cycle;
    }
}

void timeline_open(struct timeline *timeline)
{
    board_listen(timeline->simulation->board, HW_PROBLEM, on_problem, timeline);
    timeline->told_cycle = HW_NEVER;
    timeline_forget(timeline);
}

void timeline_close(struct timeline *timeline)
{
    while (timeline->count > 0) {
        simulation_snapshot_free(timeline->checkpoints[--timeline->count].snapshot);
    }
    simulation_snapshot_free(timeline->nearby.snapshot);
    timeline->nearby.snapshot = NULL;
}

void timeline_forget(struct timeline *timeline)
{
    timeline_close(timeline);
    timeline->interval_cycles = FIRST_INTERVAL_CYCLES;
    save(timeline, &timeline->checkpoints[timeline->count++]);
}
