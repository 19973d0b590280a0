#include "viewer/units.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct display_unit {
    double size;
    const char *name;
};

static const struct display_unit time_units[] = {{1, "s"},     {1e-3, "ms"},  {1e-6, "µs"},
                                                 {1e-9, "ns"}, {1e-12, "ps"}, {1e-15, "fs"}};
static const struct display_unit frequency_units[] = {
    {1e9, "GHz"}, {1e6, "MHz"}, {1e3, "kHz"}, {1, "Hz"}};

struct label phrase(const char *format, ...)
{
    struct label result;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof result.text) {
        char *end = result.text + sizeof result.text - sizeof "…";
        while ((*end & 0xC0) == 0x80) {
            end--; /* back to the start of a character */
        }
        memcpy(end, "…", sizeof "…");
    }
    return result;
}

/* An amount that would be rounded up to 1000 of one unit gets the next. */
static struct display_unit unit_for(double amount, const struct display_unit *units, size_t count)
{
    size_t i = 0;
    while (amount != 0 && i + 1 < count && fabs(amount) < units[i].size * 0.99995) {
        i++;
    }
    return units[i];
}

static int decimals_for(struct display_unit unit, double resolution)
{
    return (int)fmin(fmax(ceil(log10(unit.size / resolution) - 1e-6), 0), 15);
}

/* Without trailing zeros. */
static struct label with_decimals(double amount, struct display_unit unit, double decimals)
{
    char digits[64];
    int length = snprintf(digits, sizeof digits, "%.*f", (int)fmin(fmax(decimals, 1), 15),
                          fmin(amount / unit.size, 1e30));
    while (digits[length - 1] == '0') {
        length--;
    }
    return phrase("%.*s %s", length - (digits[length - 1] == '.'), digits, unit.name);
}

static struct label with_four_digits(double amount, const struct display_unit *units, size_t count)
{
    amount *= 1 + 1e-7; /* a half rounds up, whatever error a subtraction has left in it */
    struct display_unit unit = unit_for(amount, units, count);
    return with_decimals(amount, unit, 3 - floor(log10(fabs(amount) / unit.size)));
}

double units_parse_time(const char *text)
{
    char *unit;
    double number = strtod(text, &unit);
    const char *name = unit + strspn(unit, " ");
    for (size_t i = 0; unit > text && i < COUNT_OF(time_units); i++) {
        if (strcmp(strcmp(name, "us") == 0 ? "µs" : name, time_units[i].name) == 0) {
            return number * time_units[i].size;
        }
    }
    return unit > text && number == 0 ? 0 : NAN;
}

struct label units_duration(double seconds)
{
    return with_four_digits(seconds, time_units, COUNT_OF(time_units));
}

struct label units_frequency(double period_s)
{
    return with_four_digits(1 / period_s, frequency_units, COUNT_OF(frequency_units));
}

struct label units_instant(double seconds, double size_s, double resolution_s)
{
    struct display_unit unit = unit_for(size_s, time_units, COUNT_OF(time_units));
    return with_decimals(seconds, unit, decimals_for(unit, resolution_s));
}

struct label units_graduation(double seconds, double size_s, double step_s)
{
    struct display_unit unit = unit_for(size_s, time_units, COUNT_OF(time_units));
    return phrase("%.*f %s", decimals_for(unit, step_s), seconds / unit.size, unit.name);
}

struct label units_moment(const struct trace *trace, uint64_t time)
{
    double tick = 1 / (double)trace->ticks_per_second;
    return units_instant((double)time * tick, (double)time * tick, tick / 10);
}

struct label units_count(double count, const char *noun)
{
    char digits[32];
    char grouped[48] = "";
    int length = snprintf(digits, sizeof digits, "%.0f", fmin(count, 1e20));
    for (int from = 0, to = 0; from < length; from++) {
        if (from > 0 && (length - from) % 3 == 0) {
            grouped[to++] = ',';
        }
        grouped[to++] = digits[from];
    }
    return phrase("%s %s%s", grouped, noun, strcmp(grouped, "1") == 0 ? "" : "s");
}

struct label units_brief(double count)
{
    static const char *const prefixes[] = {"", " k", " M", " G", " T"};
    size_t i = 0;
    for (; count >= 999.5 && i + 1 < COUNT_OF(prefixes); i++) {
        count /= 1000;
    }
    return phrase("%.3g%s", count, prefixes[i]);
}

struct label units_percent(double part, double whole)
{
    double percent = whole > 0 ? 100 * part / whole : 0;
    if (percent == 0 || percent == 100) {
        return phrase("%.0f %%", percent);
    }
    if (percent < 0.01) {
        return phrase("< 0.01 %%");
    }
    return phrase("%.*f %%", percent < 1 || percent > 99.9 ? 2 : 1, fmin(percent, 99.99));
}

struct label units_value(const struct trace_lane *lane, double number)
{
    return phrase("%.*g", lane->kind == TRACE_REAL ? 6 : 10, number);
}

struct label units_stretch(const struct trace *trace, uint64_t from, uint64_t to)
{
    struct label duration = units_duration((double)(to - from) / (double)trace->ticks_per_second);
    if (trace->clock.count == 0) {
        return duration;
    }
    double cycles = trace_cycles_at(trace, to) - trace_cycles_at(trace, from);
    return phrase("%s, %s", duration.text, units_count(cycles, "cycle").text);
}

double units_round_step(double amount)
{
    double decade = pow(10, floor(log10(amount)));
    double leading = amount / decade - 1e-9;
    return decade * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}
