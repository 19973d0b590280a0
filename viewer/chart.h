/* A chart of figures against a varied value: panels one above the other, on one horizontal axis. */
#ifndef VIEWER_CHART_H
#define VIEWER_CHART_H

#include "sim/support/memory.h"
#include "viewer/canvas.h"

#define CHART_MAX_SERIES 8 /* in a panel; more could not be told apart */

struct chart_category {
    char *label;
    double position; /* NAN in any category makes it a bar chart, in the order given */
};

struct chart_series {
    char *name;
    double *values; /* one for each category; NAN where there is none */
};

struct chart_panel {
    char *title;
    const char *unit; /* "" for none. "us" is shown in the unit of time that suits */
    ARRAY(struct chart_series) series;
};

struct chart {
    const char *title, *axis_label;
    ARRAY(struct chart_category) categories;
    ARRAY(struct chart_panel) panels;
};

double chart_height(const struct chart *chart);
void chart_draw(const struct chart *chart, struct canvas *canvas, double width);

#endif
