/* The logic analyzer: one layout of finished traces, shown in a window or saved as a picture.
 *
 * These functions always exist. In a build without SDL2, all but viewer_save_lcd() fail with a
 * message that says so. */
#ifndef VIEWER_VIEWER_H
#define VIEWER_VIEWER_H

#include "sim/output/trace/query.h"
#include "sim/support/error.h"

#define VIEWER_UNSET (-1.0)

struct viewer_board;

/* Builds and runs everything again, and fills `traces` with as many new ones as the viewer was
 * given. On failure it leaves none behind. It is called on a thread of its own, while the window
 * goes on answering; never twice at once. */
typedef bool viewer_rerun(void *context, struct trace **traces, struct error *error);

struct viewer_request {
    /* Stacked from the top down, all TRACE_IN_MEMORY. A rerun destroys them and puts the new ones
     * in their place; the caller destroys whichever are there in the end. */
    struct trace **traces;
    size_t count;

    const struct chart *chart; /* for a picture, in place of traces */
    unsigned width_px;         /* of a picture; 0 for the usual */

    bool counts_from_launch; /* of the first trace, and not from reset */
    double from_s, to_s;     /* so counted; the viewer chooses whichever is VIEWER_UNSET */
    const char *lanes;       /* comma-separated names or patterns such as "worker*"; null for all */

    viewer_rerun *rerun;  /* may be null */
    void (*cancel)(void); /* asks a rerun to end soon; may be null */
    void *context;

    const struct viewer_board
        *board; /* for the window, if the one trace is of a run that goes on */
};

/* The time since reset of one that is counted as the request counts. VIEWER_UNSET stays that. */
static inline double viewer_time(const struct viewer_request *request, double time_s)
{
    const struct trace *trace = request->traces[0];
    bool shifts = request->counts_from_launch && time_s >= 0;
    return time_s + (shifts ? (double)trace->launch / (double)trace->ticks_per_second : 0);
}

/* Can a window be opened? Ask before a long run, so that the user hears at once. */
bool viewer_check_display(struct error *error);

/* Returns when the user closes the window. */
bool viewer_show(const struct viewer_request *request, struct error *error);

/* These need no display. */
bool viewer_save_png(const struct viewer_request *request, const char *path, struct error *error);
bool viewer_save_svg(const struct viewer_request *request, const char *path, struct error *error);

/* The LCD as a PNG of its own size, as it was at `time_s`, or at the end for VIEWER_UNSET. */
bool viewer_save_lcd(const struct trace *trace, double time_s, const char *path,
                     struct error *error);

#endif
