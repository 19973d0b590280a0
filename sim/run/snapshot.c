/* What a paused simulation can do besides going on: take input, and be saved and restored. */
#include <stdlib.h>
#include <string.h>

#include "sim/run/simulation.h"

void simulation_add_input(struct simulation *simulation, struct input input)
{
    uint64_t next_cycle_time = board_time(simulation->board) + simulation->board->ticks_per_cycle;
    struct simulation_input *entry = memory_zeroed(1, sizeof *entry + input.length + 1);
    input.time = input.time > next_cycle_time ? input.time : next_cycle_time;
    if (input.text) {
        input.text = memcpy(entry + 1, input.text, input.length);
    }
    *entry = (struct simulation_input){input, simulation->log};
    simulation->log = *ARRAY_PUSH(&simulation->logged) = entry;
    if (!board_add_input(simulation->board, &input)) {
        memory_exhausted();
    }
}

struct simulation_snapshot {
    struct board_snapshot *board;
    struct cpu_snapshot *cpu;
    const struct simulation_input *log;
    char kept[];
};

void simulation_keep(struct simulation *simulation, void *state, size_t size)
{
    *ARRAY_PUSH(&simulation->kept) = (struct simulation_region){state, size};
}

struct simulation_snapshot *simulation_save(struct simulation *simulation)
{
    size_t size = sizeof(struct simulation_snapshot);
    for (size_t i = 0; i < simulation->kept.count; i++) {
        size += simulation->kept.items[i].size;
    }
    struct simulation_snapshot *snapshot = memory_zeroed(1, size);
    snapshot->board = board_save(simulation->board);
    snapshot->cpu = simulation->cpu->save(simulation->cpu);
    snapshot->log = simulation->log;
    if (!snapshot->board || !snapshot->cpu) {
        memory_exhausted();
    }
    char *out = snapshot->kept;
    for (size_t i = 0; i < simulation->kept.count; i++) {
        out = mempcpy(out, simulation->kept.items[i].start, simulation->kept.items[i].size);
    }
    return snapshot;
}

void simulation_restore(struct simulation *simulation, const struct simulation_snapshot *snapshot)
{
    board_restore(simulation->board, snapshot->board);
    simulation->cpu->restore(simulation->cpu, snapshot->cpu);
    simulation->log = snapshot->log;
    const char *in = snapshot->kept;
    for (size_t i = 0; i < simulation->kept.count; i++) {
        memcpy(simulation->kept.items[i].start, in, simulation->kept.items[i].size);
        in += simulation->kept.items[i].size;
    }
}

void simulation_snapshot_free(struct simulation_snapshot *snapshot)
{
    if (snapshot) {
        free(snapshot->board);
        free(snapshot->cpu);
        free(snapshot);
    }
}
