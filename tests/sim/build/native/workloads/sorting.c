/* Insertion sort and quicksort over halfwords. */
#include "workload.h"

static int16_t Values[120];

static void fill(void)
{
    for (int i = 0; i < 120; i++) {
        Values[i] = (int16_t)next_random();
    }
}

static void quicksort(int16_t *values, int low, int high)
{
    if (low >= high) {
        return;
    }
    int split = low;
    for (int i = low; i <= high; i++) {
        if (values[i] <= values[high]) {
            int16_t moved = values[i];
            values[i] = values[split];
            values[split++] = moved;
        }
    }
    quicksort(values, low, split - 2);
    quicksort(values, split, high);
}

uint32_t workload(void)
{
    fill();
    for (int i = 1; i < 60; i++) {
        int16_t value = Values[i];
        int j = i;
        for (; j > 0 && Values[j - 1] > value; j--) {
            Values[j] = Values[j - 1];
        }
        Values[j] = value;
    }
    uint32_t sum = (uint16_t)Values[30];
    fill();
    quicksort(Values, 0, 119);
    return sum + (uint16_t)Values[60];
}
