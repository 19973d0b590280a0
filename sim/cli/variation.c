#include "sim/cli/variation.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/scenario.h"
#include "sim/support/text.h"

/* A value may be JSON, so commas within brackets or quotes do not divide. */
static size_t value_length(const char *values)
{
    int depth = 0;
    bool is_quoted = false;
    const char *at = values;
    for (; *at && (*at != ',' || depth > 0 || is_quoted); at++) {
        if (*at == '"') {
            is_quoted = !is_quoted;
        } else if (is_quoted) {
            at += at[0] == '\\' && at[1];
        } else {
            depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        }
    }
    return (size_t)(at - values);
}

bool variation_quantity(const char *value, double *number, const char **unit)
{
    const char *digits = value + (*value == '-');
    char *end;
    *number = strtod(value, &end);
    *unit = end + strspn(end, " ");
    return isdigit((unsigned char)*digits) && isfinite(*number) && !strpbrk(*unit, "0123456789.:/");
}

double variation_in_unit(const char *value, const char *unit)
{
    double number;
    const char *own_unit;
    if (!variation_quantity(value, &number, &own_unit)) {
        return NAN;
    }
    if (number == 0 || strcmp(own_unit, unit) == 0) {
        return number;
    }
    /* A thousand, because a nanosecond is no whole number of ticks. */
    char *thousand = string_format("1000%s", unit);
    uint64_t ticks;
    uint64_t thousand_ticks;
    struct error ignored;
    bool are_times = scenario_parse_time(value, &ticks, &ignored) &&
                     scenario_parse_time(thousand, &thousand_ticks, &ignored);
    free(thousand);
    return are_times ? 1000 * (double)ticks / (double)thousand_ticks : NAN;
}

struct variation_range {
    double from, to, step;
    bool multiplies;
    const char *unit;
};

/* Cuts up `value`. False if it is no range, but something like the path "../lab". The values are
 * counted in the unit of the first, and without a step they rise by one of that. */
static bool read_range(char *value, struct variation_range *range)
{
    char *to = strstr(value, "..");
    if (!to) {
        return false;
    }
    *to = '\0';
    to += strlen("..");
    char *step = strchr(to, ':');
    if (step) {
        *step++ = '\0';
    }
    const char *to_unit;
    if (!variation_quantity(value, &range->from, &range->unit) ||
        !variation_quantity(to, &range->to, &to_unit)) {
        return false;
    }
    range->unit = *range->unit ? range->unit : to_unit; /* "1..5ms" */
    range->to = variation_in_unit(to, range->unit);
    range->multiplies = step && *step == 'x';
    range->step = !step               ? 1
                  : range->multiplies ? variation_in_unit(step + 1, "")
                                      : variation_in_unit(step, range->unit);
    return true;
}

static bool add_range(struct string_list *values, const struct variation_range *range,
                      const char *spelling, struct error *error)
{
    bool rises = range->multiplies ? range->step > 1 && range->from > 0 : range->step > 0;
    if (!rises || !(range->from <= range->to)) {
        return error_set(error,
                         "ticklab: --vary: \"%s\" is no range; write FROM..TO, FROM..TO:STEP or "
                         "FROM..TO:xFACTOR, rising and in like units, as in 1ms..5ms:500us",
                         spelling);
    }
    double last = range->to + 1e-9 * fabs(range->to); /* 0.1 + 2 * 0.1 is above 0.3 */
    for (unsigned i = 0; values->count <= VARIATION_MAX_RUNS; i++) {
        double number =
            range->multiplies ? range->from * pow(range->step, i) : range->from + i * range->step;
        if (number > last) {
            break;
        }
        string_list_take(values, string_format("%.12g%s", number, range->unit));
    }
    return true;
}

static bool add_value(struct string_list *values, const char *value, struct error *error)
{
    char *parts = string_copy(value);
    struct variation_range range;
    bool added = true;
    if (read_range(parts, &range)) {
        added = add_range(values, &range, value, error);
    } else {
        string_list_add(values, value);
    }
    free(parts);
    return added;
}

bool variation_add(struct variation *variation, const char *argument, struct error *error)
{
    const char *at = strchr(argument, '=');
    if (!at || at == argument) {
        return error_set(error, "ticklab: --vary takes PATH=A,B,C, not \"%s\"", argument);
    }
    if (variation->axis_count == VARIATION_MAX_KEYS) {
        return error_set(error, "ticklab: at most two keys can vary; fix the others with --set");
    }
    struct variation_axis *axis = &variation->axes[variation->axis_count++];
    axis->key = string_copy_n(argument, (size_t)(at - argument));
    if (axis != variation->axes && strcmp(axis->key, variation->axes[0].key) == 0) {
        return error_set(error, "ticklab: --vary names %s twice; give all its values in one",
                         axis->key);
    }
    bool added = true;
    while (added && *at++) {
        char *value = string_copy_n(at, value_length(at));
        added = *value ? add_value(&axis->values, value, error)
                       : error_set(error, "ticklab: --vary %s has an empty value", argument);
        at += strlen(value);
        free(value);
    }
    return added &&
           (variation_runs(variation) <= VARIATION_MAX_RUNS ||
            error_set(
                error,
                "ticklab: --vary makes more than %d runs; take a larger step, as in 1ms..5ms:500us",
                VARIATION_MAX_RUNS));
}

void variation_free(struct variation *variation)
{
    for (size_t i = 0; i < variation->axis_count; i++) {
        free(variation->axes[i].key);
        string_list_free(&variation->axes[i].values);
    }
}

size_t variation_runs(const struct variation *variation)
{
    size_t runs = 1;
    for (size_t i = 0; i < variation->axis_count; i++) {
        runs *= variation->axes[i].values.count;
    }
    return runs;
}

size_t variation_index(const struct variation *variation, size_t axis, size_t run)
{
    for (size_t later = axis + 1; later < variation->axis_count; later++) {
        run /= variation->axes[later].values.count;
    }
    return run % variation->axes[axis].values.count;
}

const char *variation_value(const struct variation *variation, size_t axis, size_t run)
{
    return variation->axes[axis].values.items[variation_index(variation, axis, run)];
}

char *variation_describe(const struct variation *variation, size_t run)
{
    struct text words = {0};
    for (size_t i = 0; i < variation->axis_count; i++) {
        text_printf(&words, "%s%s = %s", i ? ", " : "", variation->axes[i].key,
                    variation_value(variation, i, run));
    }
    return words.bytes;
}
