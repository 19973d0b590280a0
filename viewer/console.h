/* A small terminal's screen: lines of ASCII that scroll, with the usual controls. */
#ifndef VIEWER_CONSOLE_H
#define VIEWER_CONSOLE_H

#include <stdbool.h>
#include <stdint.h>

enum { CONSOLE_ROWS = 200, CONSOLE_COLUMNS = 100 };

/* It starts as {0}. */
struct console {
    char rows[CONSOLE_ROWS][CONSOLE_COLUMNS + 1]; /* a ring */
    uint64_t row;                                 /* of the cursor, counted from the first ever */
    unsigned column;
    enum { CONSOLE_IN_TEXT, CONSOLE_AFTER_ESCAPE, CONSOLE_IN_SEQUENCE } state;
};

/* LF also returns to the start of the line. Of ANSI's sequences, only erasing has an effect. */
void console_put(struct console *console, uint8_t byte);

/* The line `back` above the cursor's; "" if there is none. */
const char *console_line(const struct console *console, unsigned back);

#endif
