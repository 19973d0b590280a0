/* What there is to say about the thing under the pointer. */
#ifndef VIEWER_EXPLAIN_H
#define VIEWER_EXPLAIN_H

#include "viewer/units.h"

struct explanation {
    struct label lines[9]; /* the first is the heading */
    size_t count;          /* 0 if there is nothing there */
    uint64_t from, to;     /* the stretch that it is about */
};

/* A narrow pulse or an instant within `reach` ticks of `time` counts as pointed at. */
struct explanation explain(const struct trace_lane *lane, uint64_t time, uint64_t reach);

#endif
