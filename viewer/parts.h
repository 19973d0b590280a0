/* The parts of the page, each drawn by the file of its name. */
#ifndef VIEWER_PARTS_H
#define VIEWER_PARTS_H

#include "viewer/layout.h"
#include "viewer/theme.h"

/* A lane's events, within `box`. */
void waves_draw_pin(struct canvas *canvas, const struct view_axis *axis,
                    const struct trace_lane *lane, struct box box);
void waves_draw_numbers(struct canvas *canvas, const struct view_axis *axis,
                        const struct trace_lane *lane, struct trace_extremes scale, struct box box);
void states_draw(struct canvas *canvas, const struct view_axis *axis, const struct trace_lane *lane,
                 struct box box);
void states_draw_shares(struct canvas *canvas, const struct view_axis *axis,
                        const struct trace_lane *lane, struct box box);
void instants_draw(struct canvas *canvas, const struct view_axis *axis,
                   const struct trace_lane *lane, struct box box);

/* "running", or "waiting for ready". */
struct label states_label(const struct trace_lane *lane, uint32_t value);

/* Up to the end of the line, what a lane of text says from event `first` on, and before `end`. */
struct label instants_text(const struct trace_lane *lane, size_t first, size_t end);

void heading_draw(const struct view *view, struct canvas *canvas, const struct view_row *row);
void rows_draw(const struct view *view, struct canvas *canvas);
void notes_draw(const struct view *view, struct canvas *canvas); /* onto the rows */
double rows_label_width(const struct view *view, const struct canvas *canvas);

void ruler_draw(const struct view *view, struct canvas *canvas); /* with the grid */
void overview_draw(const struct view *view, struct canvas *canvas);

void legend_draw(const struct view *view, struct canvas *canvas);
double legend_height(const struct view *view, const struct canvas *canvas, double width);

void screens_draw(const struct view *view, struct canvas *canvas);
size_t screens_count(const struct view *view); /* 0 beside a live board, which has the LCD */
void screens_draw_pixels(struct canvas *canvas, const struct trace_lane *lane,
                         const uint16_t *pixels, struct box box);

void cursors_draw(const struct view *view, struct canvas *canvas); /* with the status line */
void hover_draw(const struct view *view, struct canvas *canvas);
void dialogs_draw(const struct view *view, struct canvas *canvas);

#endif
