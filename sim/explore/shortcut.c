#include "sim/explore/shortcut.h"

enum { STEP_CYCLES = 64, SHORTEST_CYCLES = 1024, MOST_STEPS = 4096 };

struct shortcut_finder {
    const struct sharing *sharing;
    uint64_t heard;
};

/* Listeners of these kinds may be left out of the board's `news`. */
static void on_event(void *context, const struct hw_event *event)
{
    struct shortcut_finder *finder = context;
    finder->heard +=
        event->kind != HW_REGISTER || !event->address ||
        sharing_conflicts(finder->sharing, shared_access_of(HW_EXCEPTION_COUNT, event));
}

void shortcut_find(struct shortcut *shortcut, struct simulation *simulation,
                   const struct survey *survey)
{
    struct board *board = simulation->board;
    struct shortcut_finder finder = {survey->sharing, 0};
    board_listen_without_repeats(board, HW_MASK, on_event, &finder);
    board_listen_without_repeats(board, HW_ACCESS, on_event, &finder);
    board_listen_without_repeats(board, HW_REGISTER, on_event, &finder);
    simulation_snapshot_free(shortcut->snapshot);
    *shortcut = (struct shortcut){0};
    uint64_t quiet_since = 0;
    for (unsigned step = 0; step < MOST_STEPS; step++) {
        uint64_t heard = board->news + finder.heard;
        if (!simulation_run_until(simulation, board->cycle + STEP_CYCLES) ||
            board->cycle + STEP_CYCLES >= survey->first_cycle) {
            break;
        }
        quiet_since = board->news + finder.heard == heard ? quiet_since : board->cycle;
        if (board->cycle - quiet_since > shortcut->to - shortcut->from) {
            *shortcut = (struct shortcut){quiet_since, board->cycle, NULL};
        }
    }
}

void shortcut_save(struct shortcut *shortcut, struct simulation *simulation)
{
    if (shortcut->to - shortcut->from >= SHORTEST_CYCLES &&
        simulation_run_until(simulation, shortcut->to)) {
        shortcut->snapshot = simulation_save(simulation);
    }
}

void shortcut_take(const struct shortcut *shortcut, struct simulation *simulation)
{
    if (shortcut->snapshot) {
        (void)simulation_run_until(simulation, shortcut->from);
        simulation_restore(simulation, shortcut->snapshot);
    }
}
