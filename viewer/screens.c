/* The LCD of each run that drew on it, as it was at the cursor. */
#include "viewer/lcd.h"
#include "viewer/parts.h"

static const struct trace_lane *screen_of(const struct trace *trace)
{
    const struct trace_lane *lane = trace_find_lane(trace, TRACE_LCD, NULL);
    return lane && lane->count > 0 ? lane : NULL;
}

size_t screens_count(const struct view *view)
{
    size_t count = 0;
    for (size_t i = 0; i < view->request->count && !view->live; i++) {
        count += screen_of(view->request->traces[i]) != NULL;
    }
    return count;
}

/* Runs of one colour over a black ground, which keeps an SVG small. */
void screens_draw_pixels(struct canvas *canvas, const struct trace_lane *lane,
                         const uint16_t *pixels, struct box box)
{
    double size =
        (box.right - box.left) / (lane->width > lane->height ? lane->width : lane->height);
    box.left += (box.right - box.left - size * lane->width) / 2;
    box.right = box.left + size * lane->width;
    box.bottom = box.top + size * lane->height;
    canvas_fill(canvas, (struct box){box.left - 3, box.top - 3, box.right + 3, box.bottom + 3},
                0x000000);
    for (unsigned y = 0; y < lane->height; y++, pixels += lane->width) {
        for (unsigned x = 0, end = 0; x < lane->width; x = end) {
            while (end < lane->width && pixels[end] == pixels[x]) {
                end++;
            }
            struct box run = {box.left + x * size, box.top + y * size, box.left + end * size,
                              box.top + (y + 1) * size};
            if (pixels[x]) {
                canvas_fill(canvas, run, lcd_colour(pixels[x]));
            }
        }
    }
}

void screens_draw(const struct view *view, struct canvas *canvas)
{
    double side = view->lcd.right - view->lcd.left;
    double top = view->lcd.top + 9;
    for (size_t i = 0; i < view->request->count && side > 0; i++) {
        const struct trace *trace = view->request->traces[i];
        const struct trace_lane *lane = screen_of(trace);
        if (!lane || top + side > view->status.top) {
            continue;
        }
        uint64_t time = ticks_of(trace, view_lcd_time(view));
        uint16_t pixels[TRACE_LCD_MAX_PIXELS];
        trace_lcd_at(lane, time, pixels);
        struct box box = {view->lcd.left, top, view->lcd.right, top + side};
        screens_draw_pixels(canvas, lane, pixels, box);
        struct label caption = phrase("LCD at %s", units_duration(seconds_of(trace, time)).text);
        canvas_text(canvas, box.left + side / 2, box.bottom + 13,
                    (struct pen){FONT_SMALL, COLOUR_QUIET, ALIGN_CENTRE}, caption.text);
        top = box.bottom + 32;
    }
}
