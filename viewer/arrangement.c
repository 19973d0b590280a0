#include "viewer/arrangement.h"

#include <string.h>

static struct label key_of(const struct trace_lane *lane)
{
    return phrase("%d %s", (int)lane->kind, lane->name);
}

/* A lane that was not there when the order was made comes last. */
static size_t rank_of(const struct view *view, const struct trace_lane *lane)
{
    struct label key = key_of(lane);
    size_t rank = 0;
    while (rank < view->lane_order.count && strcmp(view->lane_order.items[rank], key.text) != 0) {
        rank++;
    }
    return rank;
}

/* An insertion sort, which leaves equals in their order and never passes a run's heading. */
void arrangement_apply(struct view *view)
{
    struct view_row *rows = view->rows.items;
    size_t kept = 0;
    for (size_t i = 0; i < view->rows.count; i++) {
        struct view_row row = rows[i];
        if (row.lane && string_list_has(&view->hidden_lanes, key_of(row.lane).text)) {
            continue;
        }
        size_t at = kept++;
        for (; view->lane_order.count > 0 && at > 0 && row.lane && rows[at - 1].lane &&
               rank_of(view, rows[at - 1].lane) > rank_of(view, row.lane);
             at--) {
            rows[at] = rows[at - 1];
        }
        rows[at] = row;
    }
    view->rows.count = kept;
}

static const struct trace_lane *lane_at(const struct view *view, size_t index)
{
    return index < view->rows.count ? view->rows.items[index].lane : NULL;
}

void arrangement_hide(struct view *view)
{
    const struct trace_lane *lane = lane_at(view, view->selected);
    if (!lane || (!lane_at(view, view->selected - 1) && !lane_at(view, view->selected + 1))) {
        return;
    }
    string_list_add(&view->hidden_lanes, key_of(lane).text);
    view->selected -= !lane_at(view, view->selected + 1);
    view_reload(view);
    view->news = phrase("%s is hidden; u shows all lanes again", lane->name);
}

void arrangement_move(struct view *view, bool down)
{
    size_t from = view->selected;
    size_t to = down ? from + 1 : from - 1;
    if (!lane_at(view, from) || !lane_at(view, to)) {
        return;
    }
    string_list_free(&view->lane_order);
    for (size_t i = 0; i < view->rows.count; i++) {
        const struct trace_lane *lane = lane_at(view, i == from ? to : i == to ? from : i);
        if (lane && lane->trace == view->rows.items[from].trace) {
            string_list_add(&view->lane_order, key_of(lane).text);
        }
    }
    view->selected = to;
    view_reload(view);
}

void arrangement_reset(struct view *view)
{
    string_list_free(&view->hidden_lanes);
    string_list_free(&view->lane_order);
    view_reload(view);
}
