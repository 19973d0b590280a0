/* Saving the LCD needs no font and no window, so it is in every build. */
#include "viewer/lcd.h"

#include <stdlib.h>

#include "sim/output/trace/query.h"
#include "viewer/image.h"
#include "viewer/viewer.h"

bool viewer_save_lcd(const struct trace *trace, double time_s, const char *path,
                     struct error *error)
{
    uint16_t pixels[TRACE_LCD_MAX_PIXELS] = {0};
    double ticks = time_s * (double)trace->ticks_per_second;
    const struct trace_lane *lane = trace_find_lane(trace, TRACE_LCD, NULL);
    if (lane) {
        trace_lcd_at(lane, ticks >= 0 && ticks < (double)trace->end ? (uint64_t)ticks : trace->end,
                     pixels);
    }
    struct image image = lane ? image_create((int)lane->width, (int)lane->height)
                              : image_create(TRACE_LCD_SIDE, TRACE_LCD_SIDE);
    for (int i = 0; i < image.width * image.height; i++) {
        image.pixels[i] = lcd_colour(pixels[i]);
    }
    bool saved = image_save_png(&image, path, error);
    free(image.pixels);
    return saved;
}
