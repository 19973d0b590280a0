/* Colours, and the look of each state.
 *
 * The hues are Okabe and Ito's, which stay apart under the common kinds of colour blindness. Shape
 * says it again: what is on the CPU is a tall block, and what is not is a bar or a line. */
#ifndef VIEWER_THEME_H
#define VIEWER_THEME_H

#include "sim/output/trace/trace.h"
#include "viewer/canvas.h"

enum {
    COLOUR_PAPER = 0xFFFFFF,
    COLOUR_PANEL = 0xF3F5F7,
    COLOUR_GRID = 0xE8EBEF,
    COLOUR_RULE = 0xC3C9D1,
    COLOUR_QUIET = 0x5F6B7A,
    COLOUR_INK = 0x1B2430,

    COLOUR_WAVE = 0x1D3557,
    COLOUR_WAVE_FILL = 0xDFE8F3,
    COLOUR_WAVE_BUSY = 0x7F95B3, /* more edges than pixels */
    COLOUR_UNKNOWN = 0xF3CDB3,

    COLOUR_BLUE = 0x0072B2,
    COLOUR_SKY = 0x56B4E9,
    COLOUR_GREEN = 0x009E73,
    COLOUR_ORANGE = 0xE69F00,
    COLOUR_VERMILION = 0xD55E00,
    COLOUR_PURPLE = 0xCC79A7,

    COLOUR_CURSOR = 0x5B2A86,
    COLOUR_SELECTED = 0xECE6F4,
};

struct look {
    const char *legend; /* null if the state is not drawn */
    colour fill, ink;
    double height; /* as a part of the lane's */
    unsigned rank; /* of several states within one pixel, the highest is drawn */
};

const struct look *theme_look(enum trace_kind kind, uint32_t value);

/* Is this a thread's or a handler's time on the CPU? */
bool theme_on_cpu(enum trace_kind kind, uint32_t value);

#endif
