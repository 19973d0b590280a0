/* The benchmark's output: Markdown, in the form that docs/benchmarks.md shows it. */
#ifndef TESTS_BENCH_TABLE_H
#define TESTS_BENCH_TABLE_H

#include <stdbool.h>

#include "sim/support/text.h"

/* Any cell may stay empty. A ratio is of ticklab's speed to that of the cell before it. */
struct row {
    const char *job;
    struct text ticklab, qemu, other;
    double qemu_ratio, other_ratio;
    struct text target; /* empty if it has none, or if what it needs was not run */
    bool met;
};

/* Names the machine and the tools. `other` is the other ticklab, or null. */
void table_introduce(const char *other);

void table_start(const char *heading);

/* Prints the row at once, and frees its cells. */
void table_add(struct row *row);

/* Lists the targets of all the rows so far, and whether each was met. */
void table_print_targets(void);

/* The digits after the point that show `value` to about three figures. */
int table_decimals(double value);

#endif
