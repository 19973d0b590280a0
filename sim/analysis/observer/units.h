/* Times as people read them. */
#ifndef SIM_ANALYSIS_OBSERVER_UNITS_H
#define SIM_ANALYSIS_OBSERVER_UNITS_H

#include <stdint.h>

/* A string small enough to return by value, and so to use inside a printf. */
struct phrase {
    char text[48];
};

/* Three or four digits and the unit that suits them: "1.30 us", "200.0 ms". */
struct phrase phrase_microseconds(double time_us);
struct phrase phrase_ticks(uint64_t ticks);

#endif
