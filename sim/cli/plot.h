/* --plot: the figures of a comparison as a chart, against the first key that varies. */
#ifndef SIM_CLI_PLOT_H
#define SIM_CLI_PLOT_H

#include "sim/cli/batch.h"
#include "sim/output/report/figures.h"

/* Writes SVG if `path` ends in .svg, and else PNG. `width_px` is 0 for the usual. */
bool plot_save(const struct batch *batch, const struct figures *figures, unsigned width_px,
               const char *path, struct error *error);

#endif
