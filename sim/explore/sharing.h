/* Which contexts touch which word. A context is a thread or a handler.
 *
 * Moving an interrupt past an access can only matter if the access conflicts: another context
 * touches the same word, and one of the two writes it. */
#ifndef SIM_EXPLORE_SHARING_H
#define SIM_EXPLORE_SHARING_H

#include "hw_model/core/board.h"

struct shared_access {
    uint32_t address;
    uint16_t context, size;
    bool writes;
};

/* Of an HW_ACCESS or an HW_REGISTER. */
static inline struct shared_access shared_access_of(uint32_t context, const struct hw_event *event)
{
    return (struct shared_access){event->address, (uint16_t)context, (uint16_t)event->id,
                                  event->value};
}

struct sharing *sharing_create(void);
void sharing_destroy(struct sharing *sharing); /* takes null too */
void sharing_copy(struct sharing *to, const struct sharing *from);

/* True if some access to the word conflicts now that did not before. */
bool sharing_learn(struct sharing *sharing, struct shared_access access);
bool sharing_knows(const struct sharing *sharing, struct shared_access access);

/* An access matters unless all that was learnt rules out a conflict, so one on a path that no run
 * had taken does. */
bool sharing_conflicts(const struct sharing *sharing, struct shared_access access);
bool sharing_matters(const struct sharing *sharing, struct shared_access access);

bool sharing_is_used(const struct sharing *sharing, uint32_t address, uint32_t size); /* at all */

/* Calls `visit` for each word of RAM that has a conflict. */
void sharing_each_conflict(const struct sharing *sharing,
                           void (*visit)(void *context, uint32_t address), void *context);

#endif
