/* Periodic threads: each does one job a period, and should finish it within its deadline.
 *
 *     struct os_period Every4ms = OS_PERIOD_INIT(320000, 320000, 0);
 *
 *     void Control(void)
 *     {
 *         for (;;) {
 *             ...one job...
 *             OS_WaitForPeriod();
 *         }
 *     }
 *
 * Job n is released `offset + n * period` cycles after OS_Launch, however long the earlier ones
 * took. So there is no drift, and a thread that is behind does its overdue jobs back to back. */
#ifndef OS_PERIOD_H
#define OS_PERIOD_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct os_period {
    uint64_t release; /* of the present job, or of the next while the thread waits for it */
    uint32_t period_cycles;
    uint32_t deadline_cycles; /* from each release. Only the EDF scheduler looks at it */
    struct os_thread *thread;
    void (*task)(void);
    struct os_period *next;
};

/* clang-format off */
#define OS_PERIOD_INIT(period, deadline, offset) \
    {.release = (offset), .period_cycles = (period), .deadline_cycles = (deadline)}
/* clang-format on */

/* OS_AddThread, for a thread that starts at its first release. `period` must last, and serves this
 * thread alone. Main. */
void OS_AddPeriodicThread(void (*task)(void), uint32_t stack_bytes, uint32_t priority,
                          struct os_period *period);

/* Ends the present job, and sleeps until the next is released. A periodic thread. */
void OS_WaitForPeriod(void);

#ifdef __cplusplus
}
#endif

#endif
