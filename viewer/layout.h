/* The one layout of the window and of every picture. */
#ifndef VIEWER_LAYOUT_H
#define VIEWER_LAYOUT_H

#include "viewer/view.h"

#define LAYOUT_MARGIN 16.0

/* The height at which every lane has the room that it would like. */
double layout_natural_height(const struct view *view, const struct canvas *canvas, double width);

/* Gives each part of the view its box, on a page of this size in points. */
void layout_arrange(struct view *view, const struct canvas *canvas, double width, double height);

void layout_draw(const struct view *view, struct canvas *canvas);

/* The view, once arranged, as a picture. */
struct drawing layout_drawing(const struct view *view);

#endif
