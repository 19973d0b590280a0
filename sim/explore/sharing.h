/* Who touches which word. A context is a thread or a handler.
 *
 * Moving an interrupt past an access can only matter if another context touches the same word, and
 * one of them writes it. */
#ifndef SIM_EXPLORE_SHARING_H
#define SIM_EXPLORE_SHARING_H

#include "hw_model/core/board.h"

/* Follows a run's thread switches, so that it can tell the context that runs. */
struct contexts {
    const struct board *board;
    uint32_t thread;
};

void contexts_follow(struct contexts *contexts, struct board *board); /* before the run */

static inline uint32_t contexts_current(const struct contexts *contexts)
{
    unsigned exception = board_active_exception(contexts->board);
    return exception ? exception : HW_EXCEPTION_COUNT + contexts->thread;
}

struct sharing *sharing_create(void);
void sharing_destroy(struct sharing *sharing); /* takes null too */

/* Both take an HW_ACCESS or an HW_REGISTER. An access matters unless all that was learnt rules out
 * a conflict, so one on a path that no run had taken does. */
void sharing_learn(struct sharing *sharing, uint32_t context, const struct hw_event *access);
bool sharing_matters(const struct sharing *sharing, uint32_t context,
                     const struct hw_event *access);

#endif
