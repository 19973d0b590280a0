/* Who hears each kind of event. */
#include <assert.h>

#include "hw_model/core/board.h"

static void tell_each(void *context, const struct hw_event *event)
{
    const struct board_listeners *listeners = context;
    for (unsigned i = 0; i < listeners->count; i++) {
        listeners->entries[i].function(listeners->entries[i].context, event);
    }
}

static void sum_up(struct board_listeners *listeners)
{
    listeners->all = listeners->count == 1 ? listeners->entries[0]
                                           : (struct board_listener){tell_each, listeners, false};
    for (unsigned i = 0; i < listeners->count; i++) {
        listeners->all.needs_repeats |= listeners->entries[i].needs_repeats;
    }
}

static void add(struct board_listeners *listeners, struct board_listener listener)
{
    assert(listeners->count < BOARD_MAX_LISTENERS);
    listeners->entries[listeners->count++] = listener;
    sum_up(listeners);
}

void board_listen(struct board *board, enum hw_event_kind kind, hw_listener *function,
                  void *context)
{
    add(&board->listeners[kind], (struct board_listener){function, context, true});
}

void board_listen_without_repeats(struct board *board, enum hw_event_kind kind,
                                  hw_listener *function, void *context)
{
    add(&board->listeners[kind], (struct board_listener){function, context, false});
}

void board_unlisten(struct board *board, enum hw_event_kind kind, hw_listener *function,
                    void *context)
{
    struct board_listeners *listeners = &board->listeners[kind];
    unsigned kept = 0;
    for (unsigned i = 0; i < listeners->count; i++) {
        if (listeners->entries[i].function != function ||
            listeners->entries[i].context != context) {
            listeners->entries[kept++] = listeners->entries[i];
        }
    }
    listeners->count = kept;
    sum_up(listeners);
}
