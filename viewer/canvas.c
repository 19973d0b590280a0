#include "viewer/canvas.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct font_face canvas_font_face(enum font font)
{
    static const struct font_face faces[FONT_COUNT] = {
        [FONT_PLAIN] = {.size = 12},
        [FONT_BOLD] = {.size = 12, .bold = true},
        [FONT_SMALL] = {.size = 11},
        [FONT_TITLE] = {.size = 15, .bold = true},
        [FONT_CODE] = {.size = 12, .fixed_width = true},
    };
    return faces[font];
}

/* The bias keeps two sums that differ by a rounding error on the same side of a half. */
static int pixel(const struct canvas *canvas, double position)
{
    return (int)lrint(position * canvas->scale + 1e-6);
}

double canvas_whole(const struct canvas *canvas, double length)
{
    int pixels = pixel(canvas, length);
    return (pixels > 1 ? pixels : 1) / canvas->scale;
}

void canvas_fill(struct canvas *canvas, struct box box, colour fill)
{
    int x = pixel(canvas, box.left);
    int y = pixel(canvas, box.top);
    int width = pixel(canvas, box.right) - x;
    int height = pixel(canvas, box.bottom) - y;
    if (width > 0 && height > 0) {
        canvas->fill(canvas, x, y, width, height, fill);
    }
}

void canvas_across(struct canvas *canvas, double left, double right, double y, double thickness,
                   colour ink)
{
    canvas_fill(canvas, (struct box){left, y, right, y + canvas_whole(canvas, thickness)}, ink);
}

void canvas_down(struct canvas *canvas, double x, double top, double bottom, double thickness,
                 colour ink)
{
    canvas_fill(canvas, (struct box){x, top, x + canvas_whole(canvas, thickness), bottom}, ink);
}

void canvas_line(struct canvas *canvas, struct point from, struct point to, double thickness,
                 colour ink)
{
    double scale = canvas->scale;
    canvas->line(canvas, (struct point){from.x * scale, from.y * scale},
                 (struct point){to.x * scale, to.y * scale}, thickness * scale, ink);
}

void canvas_outline(struct canvas *canvas, struct box box, colour ink)
{
    double line = canvas_whole(canvas, 1);
    canvas_across(canvas, box.left, box.right, box.top, line, ink);
    canvas_across(canvas, box.left, box.right, box.bottom - line, line, ink);
    canvas_down(canvas, box.left, box.top, box.bottom, line, ink);
    canvas_down(canvas, box.right - line, box.top, box.bottom, line, ink);
}

double canvas_text_width(const struct canvas *canvas, enum font font, const char *text)
{
    return *text ? canvas->measure(canvas->fonts, font, text) / canvas->scale : 0;
}

double canvas_text(struct canvas *canvas, double x, double y, struct pen pen, const char *text)
{
    const double half_capital = 0.36; /* of the font's size */
    if (*text) {
        double baseline = y + half_capital * canvas_font_face(pen.font).size;
        canvas->text(canvas, pixel(canvas, x), pixel(canvas, baseline), pen, text);
    }
    return canvas_text_width(canvas, pen.font, text);
}

double canvas_text_within(struct canvas *canvas, double x, double y, double room, struct pen pen,
                          const char *text)
{
    enum { LONGEST = 400 };
    size_t length = strnlen(text, LONGEST);
    if (length < LONGEST && canvas_text_width(canvas, pen.font, text) <= room) {
        return canvas_text(canvas, x, y, pen, text);
    }
    char shortened[LONGEST + sizeof "…"];
    for (length--; length > 0 && room > 0;) {
        while (length > 0 && (text[length] & 0xC0) == 0x80) {
            length--; /* back to the start of a character */
        }
        (void)snprintf(shortened, sizeof shortened, "%.*s…", (int)length, text);
        double width = canvas_text_width(canvas, pen.font, shortened);
        if (length > 0 && width <= room) {
            return canvas_text(canvas, x, y, pen, shortened);
        }
        length = (size_t)((double)length * fmin(room / width, 0.999));
    }
    return 0;
}
