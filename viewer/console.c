#include "viewer/console.h"

#include <string.h>

enum { ESCAPE = 0x1B, DELETE = 0x7F, TAB_COLUMNS = 8 };

static char *current_line(struct console *console)
{
    return console->rows[console->row % CONSOLE_ROWS];
}

static void start_line(struct console *console)
{
    console->row++;
    console->column = 0;
    memset(current_line(console), 0, CONSOLE_COLUMNS);
}

static void put_character(struct console *console, char character)
{
    if (console->column >= CONSOLE_COLUMNS) {
        start_line(console);
    }
    char *line = current_line(console);
    for (size_t column = strlen(line); column < console->column; column++) {
        line[column] = ' ';
    }
    line[console->column++] = character;
}

static void put_in_sequence(struct console *console, uint8_t byte)
{
    bool is_last = console->state == CONSOLE_AFTER_ESCAPE ? byte != '[' : byte >= '@';
    if (console->state == CONSOLE_IN_SEQUENCE && byte == 'J') {
        memset(console, 0, sizeof *console);
    } else if (console->state == CONSOLE_IN_SEQUENCE && byte == 'K' &&
               console->column < CONSOLE_COLUMNS) {
        memset(current_line(console) + console->column, 0, CONSOLE_COLUMNS - console->column);
    }
    console->state = is_last ? CONSOLE_IN_TEXT : CONSOLE_IN_SEQUENCE;
}

void console_put(struct console *console, uint8_t byte)
{
    if (console->state != CONSOLE_IN_TEXT) {
        put_in_sequence(console, byte);
    } else if (byte == ESCAPE) {
        console->state = CONSOLE_AFTER_ESCAPE;
    } else if (byte == '\n') {
        start_line(console);
    } else if (byte == '\r') {
        console->column = 0;
    } else if (byte == '\b') {
        console->column -= console->column > 0;
    } else if (byte == '\t' && console->column < CONSOLE_COLUMNS) {
        console->column += TAB_COLUMNS - console->column % TAB_COLUMNS;
    } else if (byte >= ' ') {
        put_character(console, (char)(byte < DELETE ? byte : '?'));
    }
}

const char *console_line(const struct console *console, unsigned back)
{
    bool is_kept = back < CONSOLE_ROWS && back <= console->row;
    return is_kept ? console->rows[(console->row - back) % CONSOLE_ROWS] : "";
}
