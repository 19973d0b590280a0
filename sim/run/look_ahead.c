/* The run goes on in a child process, so nothing that the program does there reaches the report. */
#include "sim/run/look_ahead.h"

#include <string.h>
#include <sys/mman.h>

#include "sim/run/child.h"

static void ignore(void *context)
{
    (void)context;
}

static void go_back_before_end(struct simulation *simulation)
{
    struct board *board = simulation->board;
    simulation_restore(simulation, simulation->before_end);
    memset(board->listeners, 0, sizeof board->listeners);
    simulation->cpu->trace_accesses(simulation->cpu, false);
    board_set_heartbeat(board, HW_TICKS_PER_SECOND, ignore, NULL);
    board_set_alarm(board, HW_NEVER, ignore, NULL);
    board_set_end(board, HW_NEVER);
}

struct look {
    struct simulation *simulation;
    void (*look)(struct cpu *cpu, void *state);
    void *state, *result;
    size_t size;
};

static void look_in_child(void *context)
{
    const struct look *look = context;
    go_back_before_end(look->simulation);
    look->look(look->simulation->cpu, look->state);
    memcpy(look->result, look->state, look->size);
}

bool look_ahead_run(void *simulation, void (*look)(struct cpu *cpu, void *state), void *state,
                    size_t size)
{
    struct look job = {simulation, look, state, child_shared_memory(size), size};
    if (job.simulation->look_ahead == LOOK_AHEAD_SPARED) {
        job.simulation->look_ahead = LOOK_AHEAD_MISSED;
    }
    bool has_looked = job.simulation->before_end && child_run(look_in_child, &job);
    if (has_looked) {
        memcpy(state, job.result, size);
    }
    munmap(job.result, size);
    return has_looked;
}
