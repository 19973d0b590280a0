/* Re-entrant mutexes. Unlike a semaphore, a mutex has an owner: the owner may acquire it again,
 * and nobody else may release it. */
#ifndef OS_MUTEX_H
#define OS_MUTEX_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct os_mutex {
    uint32_t depth;   /* acquires that the owner has not yet released */
    uint32_t wakeups; /* how often a waiter was woken, in vain or not */
    struct os_thread *owner;
    struct os_thread *waiters;
};

/* A free mutex is all zeros, so a static one needs no initialiser. */
/* clang-format off */
#define OS_MUTEX_INIT {0}
/* clang-format on */

/* Waits until the caller owns the mutex. Thread; with the `notify` variant, interrupts unmasked. */
void OS_Mutex_Acquire(struct os_mutex *mutex);

/* Undoes one acquire and returns 0, or returns -1 if the caller is not the owner. Thread. */
int OS_Mutex_Release(struct os_mutex *mutex);

#ifdef __cplusplus
}
#endif

#endif
