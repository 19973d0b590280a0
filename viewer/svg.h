/* The canvas that writes SVG. Text stays text, so it can be searched, copied and edited. */
#ifndef VIEWER_SVG_H
#define VIEWER_SVG_H

#include "sim/support/error.h"
#include "viewer/canvas.h"

/* The drawing must have been arranged for `like`, whose scale and fonts it takes. */
bool svg_save(const struct drawing *drawing, const struct canvas *like, const char *path,
              struct error *error);

#endif
