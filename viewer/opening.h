/* Choosing a stretch of a trace in which something can be read. */
#ifndef VIEWER_OPENING_H
#define VIEWER_OPENING_H

#include "sim/output/trace/query.h"

struct stretch {
    double from, to; /* seconds */
};

/* It starts at `from_s`, unless that is VIEWER_UNSET. */
struct stretch opening_choose(const struct trace *trace, double from_s);

#endif
