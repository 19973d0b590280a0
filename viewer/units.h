/* Quantities as a person reads them. Results are returned by value, so they need no freeing. */
#ifndef VIEWER_UNITS_H
#define VIEWER_UNITS_H

#include "sim/output/trace/query.h"

struct label {
    char text[240];
};

__attribute__((format(printf, 1, 2))) struct label phrase(const char *format, ...);

struct label units_duration(double seconds); /* four digits: "1.263 µs" */
struct label units_frequency(double period_s);
struct label units_count(double count, const char *noun); /* "80,000 cycles", "1 edge" */
struct label units_brief(double count);                   /* three digits: "109 k" */
struct label units_percent(double part, double whole);    /* never "0 %" of something */
struct label units_value(const struct trace_lane *lane, double number);

/* With as many digits as it takes to tell `resolution_s` apart, in the unit that suits `size_s`. */
struct label units_instant(double seconds, double size_s, double resolution_s);

/* The same for a ruler, whose labels all have as many digits: "2.410 s". */
struct label units_graduation(double seconds, double size_s, double step_s);

/* A moment of a trace, to the tick: "1.0025125 ms". */
struct label units_moment(const struct trace *trace, uint64_t time);

/* "1.25 µs, 100 cycles"; a capture has no cycles. */
struct label units_stretch(const struct trace *trace, uint64_t from, uint64_t to);

/* The seconds in "12.5ms" or "3 us"; NAN for anything else. */
double units_parse_time(const char *text);

/* The smallest of 1, 2, 5, 10, 20... (and of 0.5, 0.2...) that is at least `amount`. */
double units_round_step(double amount);

#endif
