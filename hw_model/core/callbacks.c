/* Calls out of the board at set moments: the heartbeat and the alarm. Each is a peripheral with
 * no registers, so it costs nothing until it is due. */
#include "hw_model/core/parts.h"

struct callback {
    struct peripheral base;
    uint64_t period; /* 0 for only once */
    void (*function)(void *context);
    void *context;
};

static void callback_wake(struct peripheral *self)
{
    const struct callback *callback = (const struct callback *)self;
    if (callback->period > 0) {
        peripheral_wake_at_time(self, board_time(self->board) + callback->period);
    }
    callback->function(callback->context);
}

const struct peripheral_type callback_type = {
    .size = sizeof(struct callback),
    .wake = callback_wake,
};

static struct peripheral *prepare(struct peripheral *self, uint64_t period,
                                  void (*function)(void *context), void *context)
{
    struct callback *callback = (struct callback *)self;
    callback->period = period;
    callback->function = function;
    callback->context = context;
    return &callback->base;
}

void board_set_heartbeat(struct board *board, uint64_t period, void (*beat)(void *context),
                         void *context)
{
    peripheral_wake_at_time(prepare(board->parts->heartbeat, period, beat, context),
                            board_time(board) + period);
}

void board_set_alarm(struct board *board, uint64_t cycle, void (*ring)(void *context),
                     void *context)
{
    peripheral_wake_at(prepare(board->parts->alarm, 0, ring, context), cycle);
}
