/* The module's entry, and the pictures, which need no window. */
#include "viewer/module.h"

#include <math.h>
#include <stdlib.h>

#include "viewer/chart.h"
#include "viewer/display.h"
#include "viewer/fonts.h"
#include "viewer/layout.h"
#include "viewer/raster.h"
#include "viewer/svg.h"
#include "viewer/window.h"

/* In points, and at two pixels a point: a page's width at about 300 dots an inch. */
static const double picture_width = 1000;
static const double tallest_picture = 8000;
static const double picture_scale = 2;

static void draw_chart(const struct drawing *drawing, struct canvas *canvas)
{
    chart_draw(drawing->subject, canvas, drawing->width);
}

static bool save_drawing(const struct drawing *drawing, struct raster *raster, bool as_svg,
                         const char *path, struct error *error)
{
    if (as_svg) {
        return svg_save(drawing, &raster->canvas, path, error);
    }
    raster->image =
        image_create((int)(drawing->width * picture_scale), (int)(drawing->height * picture_scale));
    drawing->draw(drawing, &raster->canvas);
    bool saved = image_save_png(&raster->image, path, error);
    free(raster->image.pixels);
    return saved;
}

static bool arrange_view(struct view *view, const struct canvas *canvas, struct drawing *drawing,
                         const char *path, struct error *error)
{
    view_drop_blank_rows(view);
    double height = layout_natural_height(view, canvas, drawing->width);
    layout_arrange(view, canvas, drawing->width, fmin(height, tallest_picture));
    *drawing = layout_drawing(view);
    return view->rows_shown == view->rows.count ||
           error_set(error, "%s: %zu lanes do not fit in a picture; choose some with --lanes", path,
                     view->rows.count);
}

static bool save_picture(const struct viewer_request *request, bool as_svg, const char *path,
                         struct error *error)
{
    struct fonts *fonts = fonts_open(picture_scale, error);
    if (!fonts) {
        return false;
    }
    struct raster raster = raster_create(fonts, picture_scale);
    struct drawing drawing = {.width = request->width_px ? request->width_px / picture_scale
                                                         : picture_width};
    struct view view = {0};
    const struct chart *chart = request->chart;
    if (chart) {
        drawing =
            (struct drawing){chart->title, drawing.width, chart_height(chart), draw_chart, chart};
    }
    bool saved = (chart || (view_open(&view, request, error) &&
                            arrange_view(&view, &raster.canvas, &drawing, path, error))) &&
                 save_drawing(&drawing, &raster, as_svg, path, error);
    view_close(&view);
    fonts_close(fonts);
    return saved;
}

bool viewer_module_run(enum viewer_job job, const struct viewer_request *request, const char *path,
                       struct error *error)
{
    if (job == VIEWER_CHECK_DISPLAY) {
        return display_open(error);
    }
    if (job != VIEWER_SHOW) {
        return save_picture(request, job == VIEWER_SAVE_SVG, path, error);
    }
    struct view view;
    bool shown = view_open(&view, request, error) && window_show(&view, error);
    view_close(&view);
    return shown;
}
