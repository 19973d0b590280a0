#include "viewer/raster.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "viewer/fonts.h"

static int at_least(int value, int least)
{
    return value > least ? value : least;
}

static int at_most(int value, int most)
{
    return value < most ? value : most;
}

/* Red and blue are far enough apart in the word to be scaled by one multiplication. */
static uint32_t blend(uint32_t under, colour over, uint32_t opacity)
{
    uint32_t weight = opacity + (opacity >> 7); /* 0 to 256 */
    uint32_t red_blue = (over & 0xFF00FF) * weight + (under & 0xFF00FF) * (256 - weight);
    uint32_t green = (over & 0xFF00) * weight + (under & 0xFF00) * (256 - weight);
    return ((red_blue & 0xFF00FF00) | (green & 0xFF0000)) >> 8;
}

static void fill(struct canvas *canvas, int x, int y, int width, int height, colour paint)
{
    enum { WORTH_COPYING = 16 };
    const struct image *image = &((struct raster *)canvas)->image;
    const ptrdiff_t pitch = image->width;
    int count = at_most(x + width, image->width) - at_least(x, 0);
    int rows = at_most(y + height, image->height) - at_least(y, 0);
    if (count <= 0 || rows <= 0) {
        return;
    }
    uint32_t opacity = 255 - (paint >> 24);
    uint32_t *first = image->pixels + at_least(y, 0) * pitch + at_least(x, 0);
    for (uint32_t *row = first; row < first + (rows - 1) * pitch + 1; row += pitch) {
        if (opacity < 255) {
            for (int i = 0; i < count; i++) {
                row[i] = blend(row[i], paint, opacity);
            }
        } else if (row > first && count >= WORTH_COPYING) {
            memcpy(row, first, (size_t)count * sizeof *row);
        } else {
            for (int i = 0; i < count; i++) {
                row[i] = paint;
            }
        }
    }
}

static void text(struct canvas *canvas, int x, int baseline, struct pen pen, const char *string)
{
    const struct image *image = &((struct raster *)canvas)->image;
    struct lettering line = fonts_render(canvas->fonts, pen.font, string);
    int left = x - (pen.align == ALIGN_RIGHT    ? line.width
                    : pen.align == ALIGN_CENTRE ? line.width / 2
                                                : 0);
    int top = baseline - line.ascent;
    int right = at_most(line.width, image->width - left);
    for (int row = at_least(-top, 0); row < at_most(line.height, image->height - top); row++) {
        const uint8_t *coverage = line.coverage + (ptrdiff_t)row * line.pitch;
        uint32_t *pixels = image->pixels + (ptrdiff_t)(top + row) * image->width;
        for (int i = at_least(-left, 0); i < right; i++) {
            if (coverage[i]) {
                pixels[left + i] = blend(pixels[left + i], pen.ink, coverage[i]);
            }
        }
    }
}

/* A pixel is covered as far as its centre lies within the line, which has round ends. */
static void line(struct canvas *canvas, struct point from, struct point to, double thickness,
                 colour ink)
{
    const struct image *image = &((struct raster *)canvas)->image;
    struct point along = {to.x - from.x, to.y - from.y};
    double squared_length = fmax(along.x * along.x + along.y * along.y, 1e-9);
    int bottom = at_most((int)(fmax(from.y, to.y) + thickness) + 1, image->height);
    int right = at_most((int)(fmax(from.x, to.x) + thickness) + 1, image->width);
    for (int y = at_least((int)(fmin(from.y, to.y) - thickness), 0); y < bottom; y++) {
        for (int x = at_least((int)(fmin(from.x, to.x) - thickness), 0); x < right; x++) {
            struct point centre = {x + 0.5 - from.x, y + 0.5 - from.y};
            double part =
                fmin(fmax((centre.x * along.x + centre.y * along.y) / squared_length, 0), 1);
            double distance = hypot(centre.x - part * along.x, centre.y - part * along.y);
            double coverage = fmin(thickness / 2 + 0.5 - distance, 1);
            if (coverage > 0) {
                uint32_t *pixel = image->pixels + (ptrdiff_t)y * image->width + x;
                *pixel = blend(*pixel, ink, (uint32_t)(255 * coverage));
            }
        }
    }
}

struct raster raster_create(struct fonts *fonts, double scale)
{
    return (struct raster){.canvas = {scale, fonts, fonts_measure, fill, text, line}};
}
