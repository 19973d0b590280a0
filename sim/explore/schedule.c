#include "sim/explore/schedule.h"

static uint64_t next_move(const struct injector *injector)
{
    const struct schedule *schedule = injector->schedule;
    return injector->made < schedule->count ? schedule->moves[injector->made].cycle : HW_NEVER;
}

static void ring(void *context)
{
    struct injector *injector = context;
    struct board *board = injector->board;
    if (injector->pause <= next_move(injector)) {
        injector->pause = HW_NEVER;
        injector->paused(injector->context);
    } else {
        unsigned exception = injector->schedule->moves[injector->made++].exception;
        bool lands = board_exception_armed(board, exception) && board->due != exception &&
                     board_exception_preempts(board, exception);
        if (lands) {
            board_exception_fire(board, exception);
        }
        injector->moved(injector->context, lands);
    }
    injector_plan(injector);
}

void injector_plan(struct injector *injector)
{
    uint64_t move = next_move(injector);
    board_set_alarm(injector->board, injector->pause < move ? injector->pause : move, ring,
                    injector);
}
