/* First-in first-out queues of words. The kinds differ in who may use them and in who waits, so
 * keep to one kind's calls on a FIFO. Put returns 0, or -1 if it found the FIFO full, dropped the
 * item and counted it as lost. */
#ifndef OS_FIFO_H
#define OS_FIFO_H

#include <stdint.h>

#include "os_fifo_macros.h"

#ifdef __cplusplus
extern "C" {
#endif

struct os_fifo {
    uint32_t size;
    uint32_t lost;
    volatile uint32_t puts; /* items stored so far; only producers write it */
    volatile uint32_t gets; /* items read so far; only consumers write it */
    uint32_t put_index;
    uint32_t get_index;
    int32_t items; /* the semaphores, for the kinds that have them */
    int32_t room;
    int32_t mutex;
    volatile uint32_t *slots;
};

/* Outside any function: `struct os_fifo samples = OS_FIFO_INIT(10);` */
/* clang-format off */
#define OS_FIFO_INIT(length) \
    {.size = (length), .room = (length), .mutex = 1, .slots = (uint32_t[length]){0}}
/* clang-format on */

/* Any number of threads on each side. Both sides wait, so nothing is lost. */
int OS_ThreeSemaphoreFifo_Put(struct os_fifo *fifo, uint32_t data);
uint32_t OS_ThreeSemaphoreFifo_Get(struct os_fifo *fifo);

/* The same, with the interrupt mask in place of the mutex. */
int OS_MaskedFifo_Put(struct os_fifo *fifo, uint32_t data);
uint32_t OS_MaskedFifo_Get(struct os_fifo *fifo);

/* One producer, which never waits and may be a handler. Any number of threads get, and wait. */
int OS_TwoSemaphoreFifo_Put(struct os_fifo *fifo, uint32_t data);
uint32_t OS_TwoSemaphoreFifo_Get(struct os_fifo *fifo);

/* The same, for one consumer. */
int OS_OneSemaphoreFifo_Put(struct os_fifo *fifo, uint32_t data);
uint32_t OS_OneSemaphoreFifo_Get(struct os_fifo *fifo);

/* The last two kinds need no kernel and never wait. They have one producer and one consumer, and
 * either may be a handler. Get returns 0, or -1 if the FIFO is empty. */

/* Holds `length` items, which must be a power of two. */
/* clang-format off */
#define OS_TWO_INDEX_FIFO_INIT(length) \
    {.size = (length) + 0 * sizeof(struct { OS_REQUIRE_POWER_OF_TWO(length); char unused; }), \
     .slots = (uint32_t[length]){0}}
/* clang-format on */

int OS_TwoIndexFifo_Put(struct os_fifo *fifo, uint32_t data);
int OS_TwoIndexFifo_Get(struct os_fifo *fifo, uint32_t *data);

/* Holds `length` - 1 items. */
struct os_pointer_fifo {
    uint32_t size;
    uint32_t lost;
    volatile uint32_t *slots;
    volatile uint32_t *volatile put;
    volatile uint32_t *volatile get;
};

/* Defines the FIFO `name`. Its pointers need named slots to start at, so this is no initialiser. */
#define OS_TWO_POINTER_FIFO(name, length)                                                          \
    static uint32_t name##_slots[length];                                                          \
    struct os_pointer_fifo name = {(length), 0, name##_slots, name##_slots, name##_slots}

int OS_TwoPointerFifo_Put(struct os_pointer_fifo *fifo, uint32_t data);
int OS_TwoPointerFifo_Get(struct os_pointer_fifo *fifo, uint32_t *data);

#ifdef __cplusplus
}
#endif

#endif
