/* With one key, figures of one unit share a panel. With two, each figure has a panel, with a series
 * for each value of the second key. */
#include "sim/cli/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/layout.h"
#include "sim/support/path.h"
#include "viewer/chart.h"
#include "viewer/viewer.h"

#define MAX_PANELS 12U

static const struct {
    const char *unit, *title;
} units[] = {
    [FIGURE_PLAIN] = {"", "Count"},         [FIGURE_PERCENT] = {"%", "Share of the CPU"},
    [FIGURE_MICROSECONDS] = {"us", "Time"}, [FIGURE_CYCLES] = {"", "Cycles"},
    [FIGURE_BYTES] = {"", "Bytes"},
};

static char *label_of(const char *text)
{
    return printable(text, strlen(text));
}

static void add_categories(struct chart *chart, const struct string_list *values)
{
    double number;
    const char *unit = "";
    for (size_t i = 0; i < values->count && !*unit; i++) {
        unit = variation_quantity(values->items[i], &number, &unit) ? unit : "";
    }
    for (size_t i = 0; i < values->count; i++) {
        *ARRAY_PUSH(&chart->categories) = (struct chart_category){
            label_of(values->items[i]), variation_in_unit(values->items[i], unit)};
    }
}

/* The series takes run `first`, and every `stride`-th after it. */
static void add_series(struct chart_panel *panel, const char *name, const struct batch *batch,
                       const char *path, size_t first, size_t stride)
{
    size_t count = batch->variation.axes[0].values.count;
    double *values = memory_zeroed(count, sizeof *values);
    for (size_t i = 0; i < count; i++) {
        values[i] =
            figures_value(cJSON_GetArrayItem(batch->reports, (int)(first + i * stride)), path);
    }
    *ARRAY_PUSH(&panel->series) = (struct chart_series){label_of(name), values};
}

static struct chart_panel *add_panel(struct chart *chart, const char *title, enum figure_unit unit)
{
    struct chart_panel *panel = ARRAY_PUSH(&chart->panels);
    *panel = (struct chart_panel){.title = label_of(title), .unit = units[unit].unit};
    return panel;
}

static void add_panels_by_unit(struct chart *chart, const struct batch *batch,
                               const struct figures *figures)
{
    for (enum figure_unit unit = 0; unit < COUNT_OF(units); unit++) {
        struct chart_panel *panel = NULL;
        for (size_t i = 0; i < figures->rows.count; i++) {
            const struct figure *figure = &figures->rows.items[i];
            if (figures_unit(figure->path) != unit) {
                continue;
            }
            if (!panel || panel->series.count == CHART_MAX_SERIES) {
                panel = add_panel(chart, units[unit].title, unit);
            }
            add_series(panel, figure->label, batch, figure->path, 0, 1);
        }
    }
}

static void add_panels_by_figure(struct chart *chart, const struct batch *batch,
                                 const struct figures *figures)
{
    const struct variation_axis *second = &batch->variation.axes[1];
    for (size_t i = 0; i < figures->rows.count; i++) {
        const struct figure *figure = &figures->rows.items[i];
        char *title = string_format("%s, by %s", figure->label, second->key);
        struct chart_panel *panel = NULL;
        for (size_t j = 0; j < second->values.count; j++) {
            if (j % CHART_MAX_SERIES == 0) {
                panel = add_panel(chart, title, figures_unit(figure->path));
            }
            add_series(panel, second->values.items[j], batch, figure->path, j,
                       second->values.count);
        }
        free(title);
    }
}

static void free_chart(struct chart *chart)
{
    for (size_t i = 0; i < chart->panels.count; i++) {
        struct chart_panel *panel = &chart->panels.items[i];
        for (size_t j = 0; j < panel->series.count; j++) {
            free(panel->series.items[j].name);
            free(panel->series.items[j].values);
        }
        free(panel->series.items);
        free(panel->title);
    }
    for (size_t i = 0; i < chart->categories.count; i++) {
        free(chart->categories.items[i].label);
    }
    free(chart->panels.items);
    free(chart->categories.items);
}

bool plot_save(const struct batch *batch, const struct figures *figures, unsigned width_px,
               const char *path, struct error *error)
{
    char *title = label_of(batch_target(batch)->scenario->title);
    char *key = label_of(batch->variation.axes[0].key);
    struct chart chart = {.title = title, .axis_label = key};
    add_categories(&chart, &batch->variation.axes[0].values);
    (batch->variation.axis_count == 1 ? add_panels_by_unit : add_panels_by_figure)(&chart, batch,
                                                                                   figures);
    struct viewer_request request = {.chart = &chart, .width_px = width_px};
    bool saved =
        chart.panels.count <= MAX_PANELS
            ? (path_has_extension(path, ".svg") ? viewer_save_svg : viewer_save_png)(&request, path,
                                                                                     error)
            : error_set(error, "%s: %zu figures do not fit in a chart; choose some with --show",
                        path, figures->rows.count);
    free_chart(&chart);
    free(key);
    free(title);
    return saved;
}
