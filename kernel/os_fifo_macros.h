/* FIFOs of any type, written by the preprocessor. Each macro defines
 *
 *     void NAMEFifo_Init(void);        empties it; a new one is empty already
 *     int NAMEFifo_Put(TYPE data);     SUCCESS, or FAIL if it is full
 *     int NAMEFifo_Get(TYPE *data);    SUCCESS, or FAIL if it is empty
 *     uint32_t NAMEFifo_Size(void);    the items in it
 *
 * for one producer and one consumer, which may interrupt each other: each side moves only its own
 * mark, and only after it has finished with the slot. */
#ifndef OS_FIFO_MACROS_H
#define OS_FIFO_MACROS_H

#include <assert.h>
#include <stdint.h>

#define OS_REQUIRE_POWER_OF_TWO(size)                                                              \
    static_assert((size) > 0 && ((size) & ((size) - 1)) == 0,                                      \
                  "the size of an index FIFO must be a power of two")

/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses. */

/* Holds SIZE - 1 items. */
#define AddPointerFifo(NAME, SIZE, TYPE, SUCCESS, FAIL)                                            \
    static TYPE volatile NAME##Fifo[SIZE];                                                         \
    static TYPE volatile *volatile NAME##PutPt = NAME##Fifo;                                       \
    static TYPE volatile *volatile NAME##GetPt = NAME##Fifo;                                       \
    void NAME##Fifo_Init(void)                                                                     \
    {                                                                                              \
        NAME##PutPt = NAME##GetPt = NAME##Fifo;                                                    \
    }                                                                                              \
    int NAME##Fifo_Put(TYPE data)                                                                  \
    {                                                                                              \
        TYPE volatile *slot = NAME##PutPt;                                                         \
        TYPE volatile *next = slot == &NAME##Fifo[(SIZE) - 1] ? NAME##Fifo : slot + 1;             \
        if (next == NAME##GetPt) {                                                                 \
            return (FAIL);                                                                         \
        }                                                                                          \
        *slot = data;                                                                              \
        NAME##PutPt = next;                                                                        \
        return (SUCCESS);                                                                          \
    }                                                                                              \
    int NAME##Fifo_Get(TYPE *data)                                                                 \
    {                                                                                              \
        TYPE volatile *slot = NAME##GetPt;                                                         \
        if (slot == NAME##PutPt) {                                                                 \
            return (FAIL);                                                                         \
        }                                                                                          \
        *data = *slot;                                                                             \
        NAME##GetPt = slot == &NAME##Fifo[(SIZE) - 1] ? NAME##Fifo : slot + 1;                     \
        return (SUCCESS);                                                                          \
    }                                                                                              \
    uint32_t NAME##Fifo_Size(void)                                                                 \
    {                                                                                              \
        int32_t distance = (int32_t)(NAME##PutPt - NAME##GetPt);                                   \
        return (uint32_t)(distance < 0 ? distance + (int32_t)(SIZE) : distance);                   \
    }

/* Holds SIZE items, which must be a power of two. */
#define AddIndexFifo(NAME, SIZE, TYPE, SUCCESS, FAIL)                                              \
    OS_REQUIRE_POWER_OF_TWO(SIZE);                                                                 \
    static TYPE volatile NAME##Fifo[SIZE];                                                         \
    static volatile uint32_t NAME##PutI;                                                           \
    static volatile uint32_t NAME##GetI;                                                           \
    void NAME##Fifo_Init(void)                                                                     \
    {                                                                                              \
        NAME##PutI = NAME##GetI = 0;                                                               \
    }                                                                                              \
    int NAME##Fifo_Put(TYPE data)                                                                  \
    {                                                                                              \
        uint32_t index = NAME##PutI;                                                               \
        if (index - NAME##GetI == (SIZE)) {                                                        \
            return (FAIL);                                                                         \
        }                                                                                          \
        NAME##Fifo[index & ((SIZE) - 1)] = data;                                                   \
        NAME##PutI = index + 1;                                                                    \
        return (SUCCESS);                                                                          \
    }                                                                                              \
    int NAME##Fifo_Get(TYPE *data)                                                                 \
    {                                                                                              \
        uint32_t index = NAME##GetI;                                                               \
        if (index == NAME##PutI) {                                                                 \
            return (FAIL);                                                                         \
        }                                                                                          \
        *data = NAME##Fifo[index & ((SIZE) - 1)];                                                  \
        NAME##GetI = index + 1;                                                                    \
        return (SUCCESS);                                                                          \
    }                                                                                              \
    uint32_t NAME##Fifo_Size(void)                                                                 \
    {                                                                                              \
        return NAME##PutI - NAME##GetI;                                                            \
    }

/* NOLINTEND(bugprone-macro-parentheses) */

#endif
