#include "sim/run/pacer.h"

#include <math.h>

#include "sim/support/clock.h"

enum {
    TURN_US = 15000,         /* of real time, in one call */
    FORGIVEN_LAG_US = 250000 /* a host that falls further behind does not hurry to make it up */
};

#define STRETCH_TICKS (HW_TICKS_PER_SECOND / 1000) /* between two looks at the host's clock */

void pacer_set_speed(struct pacer *pacer, double speed)
{
    pacer->speed = speed;
    pacer->anchor_us = clock_now_us();
    pacer->anchor_time = board_time(pacer->simulation->board);
}

bool pacer_advance(struct pacer *pacer)
{
    const struct board *board = pacer->simulation->board;
    uint64_t start_us = clock_now_us();
    double ticks_per_us = pacer->speed * HW_TICKS_PER_US;
    uint64_t goal = HW_NEVER;
    if (isfinite(pacer->speed)) {
        goal =
            pacer->anchor_time + (uint64_t)((double)(start_us - pacer->anchor_us) * ticks_per_us);
    }
    goal = goal < pacer->limit ? goal : pacer->limit;
    while (!board->stopped && board_time(board) < goal && clock_now_us() - start_us < TURN_US) {
        uint64_t end = board_time(board) + STRETCH_TICKS;
        (void)simulation_run_until_time(pacer->simulation, end < goal ? end : goal);
    }
    if (board->stopped || board_time(board) >= goal) {
        return true;
    }
    if ((double)(goal - board_time(board)) > (double)FORGIVEN_LAG_US * ticks_per_us) {
        pacer_set_speed(pacer, pacer->speed);
    }
    return false;
}

void pacer_finish(struct pacer *pacer)
{
    struct simulation *simulation = pacer->simulation;
    struct board *board = simulation->board;
    uint64_t next_us = (board_time(board) + board->ticks_per_cycle) / HW_TICKS_PER_US + 1;
    if (!board->stopped && next_us * HW_TICKS_PER_US < simulation->duration) {
        simulation->duration = next_us * HW_TICKS_PER_US;
        board_set_end(board, simulation->duration);
    }
    simulation_run(simulation);
}
