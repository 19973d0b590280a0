/* Chooses the unit and the number of digits for a time. */
#include "sim/analysis/observer/units.h"

#include <stdio.h>

#include "hw_model/core/event.h"

struct phrase phrase_microseconds(double time_us)
{
    static const char *const units[] = {"us", "ms", "s"};
    struct phrase phrase = {"0"};
    double value = time_us;
    unsigned unit = 0;
    for (; value >= 999.95 && unit < 2; unit++) {
        value /= 1000;
    }
    int decimals = value < 99.995 ? 2 : 1;
    if (unit > 0 && value < 9.9995) {
        decimals = 3;
    }
    if (time_us != 0) {
        snprintf(phrase.text, sizeof phrase.text, "%.*f %s", decimals, value, units[unit]);
    }
    return phrase;
}

struct phrase phrase_ticks(uint64_t ticks)
{
    return phrase_microseconds((double)ticks / HW_TICKS_PER_US);
}
