/* Finds the preemption points of a run: the cycles at which it is worth raising an interrupt.
 *
 * Each armed interrupt has a point right after each access to shared data, or, if it is masked
 * then, at the next moment when it is not. It also has one as soon as it can come at all.
 * While it cannot come, it has one just before each read of its peripheral, whose count or flag
 * would tell: there the timer expires or the input arrives, and the interrupt waits.
 *
 * Schedules that are equivalent get one point: the engine skips the passes of a loop whose whole
 * state repeats, and an interrupt that is held back has no point in a state that had one before.
 *
 * Points are ranked, 1 being the best, because later passes of a loop seldom show anything new.
 * An epoch is the time between two interrupts. The v-th visit to a site in the e-th epoch that
 * visits it has rank e * v * v: the first pass of `for (;;) Count++;` has rank 1, and the third
 * rank 9. In a novel period (survey.h) the first visit gets a good rank again. */
#ifndef SIM_EXPLORE_POINTS_H
#define SIM_EXPLORE_POINTS_H

#include "hw_model/engines/cpu.h"
#include "sim/explore/schedule.h"
#include "sim/explore/survey.h"

#define POINT_MAX_RANK (1U << 30)

typedef void point_listener(void *context, const struct move *point);

struct point_finder *point_finder_create(struct cpu *cpu, struct races *races,
                                         const struct survey *survey, point_listener *listener,
                                         void *context);
void point_finder_destroy(struct point_finder *finder); /* takes null too */

void point_finder_attach(struct point_finder *finder,
                         const struct contexts *contexts); /* before each run */

/* Reports points to the listener until point_finder_stop(). With `follows_move`, points nearer
 * to that move rank better. */
void point_finder_start(struct point_finder *finder, bool follows_move);
void point_finder_stop(struct point_finder *finder);

#endif
