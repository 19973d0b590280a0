/* Tells when a run comes back to the same place with the same values in all its variables, as it
 * does on each tick while its threads wait for an interrupt that is held back. */
#ifndef SIM_EXPLORE_STATES_H
#define SIM_EXPLORE_STATES_H

#include "hw_model/engines/cpu.h"

struct states *states_create(struct cpu *cpu); /* free() ends it */

void states_note(struct states *states, const struct hw_event *access); /* of each, in order */
bool states_is_new_at(struct states *states, uint32_t site);

#endif
