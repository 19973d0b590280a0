/* The key to the colours, for the states that occur in the lanes on show. The CPU's own colours are
 * explained beside its shares. */
#include "viewer/parts.h"

static const double line_height = 20;
static const double swatch_width = 18;
static const double padding = 10;

struct entries {
    const struct look *looks[3 * TRACE_STATE_COUNT];
    size_t count;
};

/* A window's legend holds still while the lanes move. */
static uint32_t states_of(const struct view *view, const struct trace_lane *lane)
{
    if (view->interactive) {
        return lane->seen;
    }
    struct trace_totals totals = view_totals(view, lane);
    uint32_t states = 0;
    for (unsigned state = 0; state < TRACE_STATE_COUNT; state++) {
        states |= (uint32_t)(totals.ticks[state] > 0) << state;
    }
    return states;
}

static struct entries gather(const struct view *view)
{
    static const struct {
        enum trace_kind kind;
        unsigned state;
    } order[] = {
        {TRACE_THREAD, TRACE_RUNNING},
        {TRACE_THREAD, TRACE_SPINNING},
        {TRACE_THREAD, TRACE_SWITCHING},
        {TRACE_THREAD, TRACE_INTERRUPTED},
        {TRACE_THREAD, TRACE_READY},
        {TRACE_THREAD, TRACE_WAITING},
        {TRACE_THREAD, TRACE_SLEEPING},
        {TRACE_HANDLER, TRACE_ACTIVE},
        {TRACE_HANDLER, TRACE_PENDING},
        {TRACE_HANDLER, TRACE_NESTED_OVER},
        {TRACE_MASK, 1},
    };
    uint32_t seen[TRACE_CPU + 1] = {0};
    for (size_t i = 0; i < view->rows.count; i++) {
        const struct trace_lane *lane = view->rows.items[i].lane;
        if (lane && trace_has_states(lane)) {
            seen[lane->kind] |= states_of(view, lane);
        }
    }
    struct entries entries = {0};
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        if (seen[order[i].kind] >> order[i].state & 1) {
            entries.looks[entries.count++] = theme_look(order[i].kind, order[i].state);
        }
    }
    return entries;
}

struct legend_place {
    double x, line;
};

/* Where an entry goes, on a new line if need be. Moves `next` beyond it. */
static struct legend_place place_entry(struct legend_place *next, const struct canvas *canvas,
                                       const struct look *look, double room)
{
    double width = swatch_width + 5 + canvas_text_width(canvas, FONT_SMALL, look->legend);
    struct legend_place place =
        next->x + width > room ? (struct legend_place){0, next->line + 1} : *next;
    *next = (struct legend_place){place.x + width + 16, place.line};
    return place;
}

double legend_height(const struct view *view, const struct canvas *canvas, double width)
{
    struct entries entries = gather(view);
    struct legend_place next = {0};
    for (size_t i = 0; i < entries.count; i++) {
        place_entry(&next, canvas, entries.looks[i], width - 2 * LAYOUT_MARGIN);
    }
    return entries.count ? (next.line + 1) * line_height + 2 * padding : padding;
}

void legend_draw(const struct view *view, struct canvas *canvas)
{
    struct entries entries = gather(view);
    struct box box = view->legend;
    struct legend_place next = {0};
    for (size_t i = 0; i < entries.count; i++) {
        const struct look *look = entries.looks[i];
        struct legend_place place = place_entry(&next, canvas, look, box.right - box.left);
        double x = box.left + place.x;
        double y = box.top + padding + (place.line + 0.5) * line_height;
        double half = 1 + 5 * look->height;
        canvas_fill(canvas, (struct box){x, y - half, x + swatch_width, y + half}, look->fill);
        canvas_text(canvas, x + swatch_width + 5, y,
                    (struct pen){FONT_SMALL, COLOUR_INK, ALIGN_LEFT}, look->legend);
    }
}
