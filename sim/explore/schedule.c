#include "sim/explore/schedule.h"

#include "hw_model/core/inputs.h"

static void on_switch(void *context, const struct hw_event *event)
{
    ((struct contexts *)context)->thread = event->id;
}

void contexts_follow(struct contexts *contexts, struct board *board)
{
    *contexts = (struct contexts){.board = board};
    board_listen(board, HW_SWITCH, on_switch, contexts);
}

void hold_apply(struct hold hold, struct board *board)
{
    if (hold.input) {
        board_hold_input(board, hold.input - 1);
    } else if (hold.exception) {
        board_hold_exception(board, hold.exception, hold.cycle);
    }
}

static uint64_t next_move(const struct injector *injector)
{
    const struct schedule *schedule = injector->schedule;
    return injector->made < schedule->count ? schedule->moves[injector->made].cycle : HW_NEVER;
}

static bool make_move(struct board *board, const struct move *move)
{
    bool can_come = move->may_wait ? !board_exception_pending(board, move->exception)
                                   : board->due != move->exception &&
                                         board_exception_preempts(board, move->exception);
    bool lands = can_come && board_exception_armed(board, move->exception);
    if (lands) {
        board_exception_fire(board, move->exception);
    }
    return lands;
}

static void on_leave(void *context, const struct hw_event *event)
{
    (void)event;
    struct injector *injector = context;
    if (injector->repeats_left == 0 || injector->board->due ||
        contexts_current(&injector->contexts) != injector->interrupted) {
        return;
    }
    bool lands = (!injector->repeats || injector->repeats(injector->context)) &&
                 make_move(injector->board, &injector->schedule->moves[injector->made - 1]);
    injector->repeated += lands;
    injector->repeats_left = lands ? injector->repeats_left - 1 : 0;
}

static void ring(void *context)
{
    struct injector *injector = context;
    if (injector->pause <= next_move(injector)) {
        injector->pause = HW_NEVER;
        injector->paused(injector->context);
    } else {
        const struct move *move = &injector->schedule->moves[injector->made++];
        bool landed = make_move(injector->board, move);
        injector->interrupted = contexts_current(&injector->contexts);
        injector->repeats_left = landed ? move->repeats : 0;
        injector->repeated = 0;
        injector->moved(injector->context, landed);
    }
    injector_plan(injector);
}

void injector_attach(struct injector *injector, struct board *board, struct hold hold)
{
    injector->board = board;
    injector->made = injector->repeated = injector->repeats_left = 0;
    board_listen(board, HW_LEAVE, on_leave, injector);
    contexts_follow(&injector->contexts, board);
    hold_apply(hold, board);
}

void injector_plan(struct injector *injector)
{
    uint64_t move = next_move(injector);
    board_set_alarm(injector->board, injector->pause < move ? injector->pause : move, ring,
                    injector);
}
