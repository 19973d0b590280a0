/* What --vary asks for: one key or two, each with its values. Every pairing of them is one run, and
 * the second key changes fastest. */
#ifndef SIM_CLI_VARIATION_H
#define SIM_CLI_VARIATION_H

#include "sim/support/error.h"
#include "sim/support/string_list.h"

enum { VARIATION_MAX_KEYS = 2, VARIATION_MAX_RUNS = 1024 };

struct variation_axis {
    char *key;
    struct string_list values;
};

/* It starts as {0}, which stands for a single run. */
struct variation {
    struct variation_axis axes[VARIATION_MAX_KEYS];
    size_t axis_count;
};

/* Takes "PATH=A,B,C", in which a value may be a range: "1..8", "1ms..5ms:500us", "1..64:x2". */
bool variation_add(struct variation *variation, const char *argument, struct error *error);
void variation_free(struct variation *variation);

size_t variation_runs(const struct variation *variation);

/* Which of the values of an axis a run takes. */
size_t variation_index(const struct variation *variation, size_t axis, size_t run);
const char *variation_value(const struct variation *variation, size_t axis, size_t run);

/* "kernel.semaphore = spin, kernel.slice = 1ms", or null if nothing varies. The caller frees it. */
char *variation_describe(const struct variation *variation, size_t run);

/* Splits "2.5ms" into 2.5 and "ms". False unless the value is a number, with or without a unit. */
bool variation_quantity(const char *value, double *number, const char **unit);

/* A quantity counted in `unit`: 0.5 for "500us" in "ms". NAN if it is of another kind. */
double variation_in_unit(const char *value, const char *unit);

#endif
