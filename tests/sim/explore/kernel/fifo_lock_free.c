/* Two items go through each kind of FIFO that has no lock, and each has room for only one. */
#include "harness.h"

#define ITEMS 2U

static struct os_fifo ByIndex = OS_TWO_INDEX_FIFO_INIT(1);
OS_TWO_POINTER_FIFO(ByPointer, 2);

static void Producer(void)
{
    for (uint32_t item = 1; item <= ITEMS; item++) {
        while (OS_TwoIndexFifo_Put(&ByIndex, item) != 0) {
            OS_Suspend();
        }
        while (OS_TwoPointerFifo_Put(&ByPointer, item) != 0) {
            OS_Suspend();
        }
    }
    Finish();
}

static void Consumer(void)
{
    for (uint32_t due = 1; due <= ITEMS; due++) {
        uint32_t first = 0;
        uint32_t second = 0;
        while (OS_TwoIndexFifo_Get(&ByIndex, &first) != 0) {
            OS_Suspend();
        }
        while (OS_TwoPointerFifo_Get(&ByPointer, &second) != 0) {
            OS_Suspend();
        }
        assert(first == due && second == due);
    }
    Finish();
}

const struct system System = {.tasks = {Producer, Consumer}};
