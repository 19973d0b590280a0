/* How large a scenario may be. Each bound is far above real use, and is checked before any work
 * that grows with it. The manual and the schema state the same figures. */
#ifndef SIM_INPUT_SCENARIO_BOUNDS_H
#define SIM_INPUT_SCENARIO_BOUNDS_H

#include "hw_model/core/event.h"

#define MAX_FILE_BYTES  (4U << 20)
#define MAX_NESTING     64U
#define MAX_NAME_LENGTH 48U
#define MAX_NAMES       2000U
#define MAX_STEPS       10000U
#define MAX_THREADS     100U
#define MAX_SECONDS     86400U
#define MAX_TICKS       (MAX_SECONDS * HW_TICKS_PER_SECOND)

/* A generated program runs at 80 MHz, and that is what a time in `cycles` means. */
#define CYCLES_PER_SECOND 80000000U
#define CYCLES_PER_MS     (CYCLES_PER_SECOND / 1000)
#define TICKS_PER_CYCLE   (HW_TICKS_PER_SECOND / CYCLES_PER_SECOND)

#endif
