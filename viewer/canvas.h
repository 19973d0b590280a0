/* What the layout draws on: filled rectangles, lines and text, which is all that a picture is made
 * of.
 *
 * The layout measures in points, which are pixels on an ordinary screen. The functions here snap
 * to the device's pixels, so that edges are crisp at any scale, and so that the window, a PNG and
 * an SVG get exactly the same shapes. */
#ifndef VIEWER_CANVAS_H
#define VIEWER_CANVAS_H

#include <stdbool.h>
#include <stdint.h>

/* 0xTTRRGGBB, where TT is the transparency: a plain 0xRRGGBB is opaque. */
typedef uint32_t colour;

struct point {
    double x, y;
};

struct box {
    double left, top, right, bottom;
};

enum font { FONT_PLAIN, FONT_BOLD, FONT_SMALL, FONT_TITLE, FONT_CODE, FONT_COUNT };
enum align { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };

#define CANVAS_CODE_WIDTH 7.2 /* of a character of FONT_CODE */

struct pen {
    enum font font;
    colour ink;
    enum align align;
};

struct font_face {
    double size; /* in points */
    bool bold, fixed_width;
};
struct font_face canvas_font_face(enum font font);

/* A back end. Its functions count in device pixels. */
struct canvas {
    double scale; /* pixels in a point */
    struct fonts *fonts;
    int (*measure)(struct fonts *fonts, enum font font, const char *text);
    void (*fill)(struct canvas *canvas, int x, int y, int width, int height, colour fill);
    void (*text)(struct canvas *canvas, int x, int baseline, struct pen pen, const char *text);
    void (*line)(struct canvas *canvas, struct point from, struct point to, double thickness,
                 colour ink);
};

/* Anything that can be saved as a picture. Its size is in points. */
struct drawing {
    const char *title;
    double width, height;
    void (*draw)(const struct drawing *drawing, struct canvas *canvas);
    const void *subject;
};

static inline bool box_contains(struct box box, double x, double y)
{
    return x >= box.left && x < box.right && y >= box.top && y < box.bottom;
}

static inline double box_middle(struct box box)
{
    return (box.top + box.bottom) / 2;
}

static inline struct box box_between(struct box box, double left, double right)
{
    return (struct box){left, box.top, right, box.bottom};
}

/* The nearest length that is a whole number of pixels, and at least one. */
double canvas_whole(const struct canvas *canvas, double length);

void canvas_fill(struct canvas *canvas, struct box box, colour fill);
void canvas_outline(struct canvas *canvas, struct box box, colour ink);

/* Lines lie below `y`, and to the right of `x`. */
void canvas_across(struct canvas *canvas, double left, double right, double y, double thickness,
                   colour ink);
void canvas_down(struct canvas *canvas, double x, double top, double bottom, double thickness,
                 colour ink);

/* A smooth line at any angle. */
void canvas_line(struct canvas *canvas, struct point from, struct point to, double thickness,
                 colour ink);

/* `y` is the middle of the line. Both return the width that was drawn. */
double canvas_text(struct canvas *canvas, double x, double y, struct pen pen, const char *text);
double canvas_text_within(struct canvas *canvas, double x, double y, double room, struct pen pen,
                          const char *text); /* shortened with an ellipsis to fit */

double canvas_text_width(const struct canvas *canvas, enum font font, const char *text);

#endif
