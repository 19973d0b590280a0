/* The two sheets that cover the plot: the help, and the message of a rerun that failed. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/trace/printable.h"
#include "viewer/parts.h"

static const double padding = 20;
static const double line_height = 19;

static const struct {
    const char *keys, *action;
} help[] = {
    {"wheel,  +  −", "zoom about the pointer"},
    {"drag,  ←  →", "pan; also shift and the wheel, or the overview strip"},
    {"Home  End", "go to the start or the end"},
    {"g", "go to a time that you type"},
    {"f  o  z", "show the full run, the opening view, or from A to B"},
    {"↑  ↓", "select a lane; with shift, move it"},
    {"x  u", "hide the lane; show all lanes again, in their first order"},
    {"PgUp  PgDn", "scroll the lanes; also the wheel over their names"},
    {"click,  a", "place cursor A, on an edge if one is near"},
    {"right-click,  b", "place cursor B; drag either to move it"},
    {"n  p", "take the cursor to the lane's next or previous edge"},
    {"Tab", "make the other cursor the one that moves"},
    {"e", "go to the next finding"},
    {"r", "rebuild and rerun, keeping the view"},
    {"s  S", "save the window as a PNG or an SVG"},
    {"Esc", "close this sheet, or remove the cursors"},
    {"q", "quit"},
};

/* Draws an empty sheet in the middle of the window, and returns the room on it. */
static struct box draw_sheet(const struct view *view, struct canvas *canvas, double width,
                             size_t lines, colour accent, const char *title)
{
    width = fmin(width, view->width - 16);
    double height = fmin((double)lines * line_height + 2 * padding + 32, view->height - 8);
    double left = round((view->width - width) / 2);
    double top = round((view->height - height) / 2);
    struct box sheet = {left, top, left + width, top + height};
    canvas_fill(canvas, (struct box){0, 0, view->width, view->height}, 0xB0000000 | COLOUR_INK);
    canvas_fill(canvas, sheet, COLOUR_PAPER);
    canvas_across(canvas, sheet.left, sheet.right, top, 4, accent);
    canvas_text_within(canvas, left + padding, top + padding + 8, width - 2 * padding,
                       (struct pen){FONT_TITLE, COLOUR_INK, ALIGN_LEFT}, title);
    return (struct box){left + padding, top + padding + 32, sheet.right - padding,
                        sheet.bottom - 4};
}

static void draw_help(const struct view *view, struct canvas *canvas)
{
    struct box box = draw_sheet(view, canvas, 530, COUNT_OF(help), COLOUR_CURSOR, "Mouse and keys");
    double spacing = fmin(line_height, (box.bottom - box.top) / (int)COUNT_OF(help));
    for (size_t i = 0; i < COUNT_OF(help); i++) {
        double y = box.top + ((double)i + 0.5) * spacing;
        canvas_text(canvas, box.left, y, (struct pen){FONT_BOLD, COLOUR_CURSOR, ALIGN_LEFT},
                    help[i].keys);
        canvas_text_within(canvas, box.left + 130, y, box.right - box.left - 130,
                           (struct pen){FONT_PLAIN, COLOUR_INK, ALIGN_LEFT}, help[i].action);
    }
}

/* The length of the first line on the sheet. A compiler's lines can be long, and matter to their
 * ends, so they are folded and not cut. */
static size_t line_length(const char *text, size_t columns)
{
    size_t length = strcspn(text, "\n");
    if (length <= columns) {
        return length;
    }
    const char *space = memrchr(text + 1, ' ', columns);
    return space ? (size_t)(space - text) : columns;
}

static const char *next_line(const char *text, size_t length)
{
    return text + length + (text[length] == '\n' || text[length] == ' ');
}

/* Warnings that come before a compiler's first error could fill the sheet. */
static const char *from_first_error(const char *text)
{
    const char *error = strstr(text, "error: ");
    const char *newline = error ? memrchr(text, '\n', (size_t)(error - text)) : NULL;
    return newline && memmem(text, (size_t)(newline - text), "warning: ", strlen("warning: "))
               ? newline + 1
               : text;
}

static void draw_failure(const struct view *view, struct canvas *canvas)
{
    double width = fmin(view->width - 80, 1000);
    size_t columns = (size_t)fmax((width - 2 * padding) / CANVAS_CODE_WIDTH, 20);
    const char *failure = from_first_error(view->failure);
    size_t lines = 0;
    for (const char *at = failure; *at; at = next_line(at, line_length(at, columns))) {
        lines++;
    }
    struct box box =
        draw_sheet(view, canvas, width, lines, COLOUR_VERMILION,
                   "The rerun failed. The old trace stays; Esc closes this, r tries again.");
    double y = box.top + line_height / 2;
    for (const char *at = failure; *at && y + line_height / 2 < box.bottom;) {
        size_t length = line_length(at, columns);
        char *line = printable_copy(phrase("%.*s", (int)length, at).text);
        canvas_text_within(canvas, box.left, y, box.right - box.left + padding,
                           (struct pen){FONT_CODE, COLOUR_INK, ALIGN_LEFT}, line);
        free(line);
        at = next_line(at, length);
        y += line_height;
    }
}

void dialogs_draw(const struct view *view, struct canvas *canvas)
{
    if (view->help) {
        draw_help(view, canvas);
    } else if (view->failure) {
        draw_failure(view, canvas);
    }
}
