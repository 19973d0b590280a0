/* A quantity is a decimal number and a unit, in any letter case, with or without a space. */
#include "sim/input/scenario/quantity.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/support/nearest.h"

struct quantity_unit {
    const char *name;
    double size;
};

struct dimension {
    const char *noun, *example, *unit_list;
    struct quantity_unit units[10];
};

#define US ((double)HW_TICKS_PER_US)

/* Keyboards and Windows-1252 have the micro sign; word processors put a Greek mu. */
static const struct dimension times = {
    "time",
    "1ms",
    "ns, us, ms, s or cycles",
    {{"s", 1e6 * US},
     {"ms", 1e3 * US},
     {"us", US},
     {"ns", US / 1e3},
     {"cycles", 1e6 * US / CYCLES_PER_SECOND},
     {"cycle", 1e6 * US / CYCLES_PER_SECOND},
     {"\u00B5s", US},
     {"\u03BCs", US}},
};

static const struct dimension frequencies = {
    "frequency", "100Hz", "Hz or kHz", {{"Hz", 1}, {"kHz", 1e3}}};

static const char *skip_spaces(const char *text)
{
    static const char *const spaces[] = {" ", "\t", "\u00A0", "\u2009", "\u202F"};
    size_t i = 0;
    while (i < COUNT_OF(spaces)) {
        size_t length = strlen(spaces[i]);
        bool found = strncmp(text, spaces[i], length) == 0;
        text += found ? length : 0;
        i = found ? 0 : i + 1;
    }
    return text;
}

/* strtod alone would also take "inf" and hexadecimal, and would follow the locale. */
static const char *parse_decimal(const char *text, double *number)
{
    char *digits = string_copy_n(text, strspn(text, "0123456789.eE+-"));
    char *end = digits;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    *number = strtod_l(digits, &end, plain);
    freelocale(plain);
    text += end - digits;
    free(digits);
    return text;
}

static bool find_unit(const struct dimension *dimension, const char *typed, double *size,
                      struct error *error)
{
    struct nearest nearest = {.typed = typed};
    for (const struct quantity_unit *unit = dimension->units; unit->name; unit++) {
        size_t length = strlen(unit->name);
        if (strncasecmp(typed, unit->name, length) == 0 && !*skip_spaces(typed + length)) {
            *size = unit->size;
            return true;
        }
        nearest_offer(&nearest, unit->name);
    }
    if (nearest.best) {
        return error_set(error, "has an unknown unit; did you mean \"%s\"?", nearest.best);
    }
    return error_set(error, "has an unknown unit; use %s", dimension->unit_list);
}

/* A message continues a sentence that starts with the text. */
static bool parse_quantity(const struct dimension *dimension, const char *text, double *quantity,
                           struct error *error)
{
    const char *start = skip_spaces(text);
    const char *end = parse_decimal(start, quantity);
    if (end == start) {
        return error_set(error, "is not a %s such as \"%s\"", dimension->noun, dimension->example);
    }
    if (*end == ',') {
        return error_set(error, "has a comma; write a decimal point, and no separators");
    }
    if (*quantity < 0) {
        return error_set(error, "is negative");
    }
    const char *unit = skip_spaces(end);
    if (!*unit) {
        return error_set(error, "has no unit; add %s", dimension->unit_list);
    }
    double size = 0;
    bool known = find_unit(dimension, unit, &size, error);
    *quantity *= size;
    return known;
}

bool scenario_parse_time(const char *text, uint64_t *ticks, struct error *error)
{
    struct error cause;
    double quantity = 0;
    if (!parse_quantity(&times, text, &quantity, &cause)) {
        return error_set(error, "\"%s\" %s", text, cause.message);
    }
    if (quantity > (double)MAX_TICKS) {
        return error_set(error, "\"%s\" is over the limit of %u s", text, MAX_SECONDS);
    }
    *ticks = (uint64_t)llround(quantity);
    return true;
}

const char *json_spell_time(struct json *json, uint64_t ticks)
{
    const struct quantity_unit *unit = times.units;
    while (ticks > 0 && (double)ticks < unit->size) {
        unit++;
    }
    return json_keep(json, string_format("%.10g %s", (double)ticks / unit->size, unit->name));
}

static double read_quantity(struct json *json, const cJSON *value,
                            const struct dimension *dimension)
{
    double quantity = 0;
    struct error cause;
    if (cJSON_IsNumber(value)) {
        json_fail(json, value, "a %s needs a unit; write a string such as \"%.15gms\", with %s",
                  dimension->noun, value->valuedouble, dimension->unit_list);
    } else if (!cJSON_IsString(value)) {
        json_wrong_type(json, value,
                        json_keep(json, string_format("a %s such as \"%s\"", dimension->noun,
                                                      dimension->example)));
    } else if (!parse_quantity(dimension, value->valuestring, &quantity, &cause)) {
        json_fail(json, value, "%s %s", json_quote(json, value->valuestring), cause.message);
    }
    return quantity;
}

uint64_t json_as_time(struct json *json, const cJSON *value, uint64_t min, uint64_t max,
                      uint64_t fallback)
{
    if (!value) {
        return fallback;
    }
    double ticks = round(read_quantity(json, value, &times));
    if (!json->failed && (ticks < (double)min || ticks > (double)max)) {
        json_fail(json, value, "%s is out of range; the limits are %s and %s",
                  json_quote(json, value->valuestring), json_spell_time(json, min),
                  json_spell_time(json, max));
    }
    return json->failed ? fallback : (uint64_t)ticks;
}

uint64_t json_as_cycles(struct json *json, const cJSON *value, uint64_t min, uint64_t max,
                        uint64_t fallback)
{
    uint64_t ticks = json_as_time(json, value, min * TICKS_PER_CYCLE, max * TICKS_PER_CYCLE,
                                  fallback * TICKS_PER_CYCLE);
    return (ticks + TICKS_PER_CYCLE / 2) / TICKS_PER_CYCLE;
}

uint64_t json_period(struct json *json, const cJSON *object, uint64_t min, uint64_t max)
{
    const cJSON *value = json_one_of(json, object, WORDS("period", "frequency"));
    if (!value || strcmp(value->string, "period") == 0) {
        return json_as_time(json, value, min, max, min);
    }
    double second = (double)HW_TICKS_PER_SECOND;
    double hertz =
        cJSON_IsNumber(value) ? value->valuedouble : read_quantity(json, value, &frequencies);
    if (hertz < second / (double)max || hertz > second / (double)min) {
        json_fail(json, value, "%.10g Hz is out of range; the limits are %.6g Hz and %.10g Hz",
                  hertz, second / (double)max, second / (double)min);
    }
    return json->failed ? min : (uint64_t)llround(second / hertz);
}
