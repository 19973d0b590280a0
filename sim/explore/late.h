/* An interrupt is made late by holding it back for good, and then moving it early from there.
 * That is only needed for one that does not come again, or whose later runs do something else:
 * otherwise the next of a periodic one can be moved. */
#ifndef SIM_EXPLORE_LATE_H
#define SIM_EXPLORE_LATE_H

#include "sim/explore/survey.h"

enum { MOST_HOLDS = 4 };

/* Is this the last press or text on its pin or UART, within `duration`? An earlier one need not be
 * held back, since the last can be moved to any moment after it. */
bool late_input_is_last(const struct scenario *scenario, size_t index, uint64_t duration);

/* Marks the exceptions that holding something back has left armed, and is true if there are any.
 * Their final requests in `usual` are then dealt with, and are cleared. */
bool late_exceptions(struct survey *usual, const struct survey *held,
                     bool is_late[HW_EXCEPTION_COUNT]);

#endif
