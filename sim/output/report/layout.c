/* Lays text out for a terminal. Colour only ever repeats what the words say. */
#include "sim/output/report/layout.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_WIDTH 100U
#define LEAST_WIDTH   60U
#define COLUMN_GAP    2

const struct page_share shares[SHARE_COUNT] = {
    {"cpu.work_pct", "work", INK_GREEN, "#", "█"},
    {"cpu.spin_pct", "spin", INK_RED, "x", "▒"},
    {"cpu.kernel_pct", "kernel", INK_BLUE, "=", "▓"},
    {"cpu.interrupt_pct", "interrupt", INK_MAGENTA, "!", "▚"},
    {"cpu.idle_pct", "idle", INK_FAINT, ".", "·"},
};

struct page page_open(struct report_style style, struct text *out)
{
    if (style.width == 0 || style.width > DEFAULT_WIDTH) {
        style.width = DEFAULT_WIDTH;
    }
    style.width = style.width < LEAST_WIDTH ? LEAST_WIDTH : style.width;
    return (struct page){style, out};
}

static char *format_list(const char *format, va_list arguments)
{
    char *formatted;
    return vasprintf(&formatted, format, arguments) < 0 ? string_copy("") : formatted;
}

void page_print(const struct page *page, enum page_ink ink, const char *format, ...)
{
    static const char *const codes[] = {"", "1", "2", "31", "32", "33", "34", "35"};
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    if (page->style.colour && ink != INK_PLAIN && *text) {
        text_printf(page->out, "\033[%sm%s\033[0m", codes[ink], text);
    } else {
        text_append(page->out, text);
    }
    free(text);
}

void page_paragraph(const struct page *page, enum page_ink ink, unsigned indent, const char *text)
{
    size_t room = page->style.width - indent;
    char *safe = printable(text, strlen(text));
    for (const char *line = safe; *line;) {
        size_t length = strlen(line);
        if (length > room) {
            const char *space = memrchr(line, ' ', room + 1);
            length = space && space > line ? (size_t)(space - line) : 1 + strcspn(line + 1, " ");
        }
        text_printf(page->out, "%*s", (int)indent, "");
        page_print(page, ink, "%.*s", (int)length, line);
        text_append(page->out, "\n");
        line += length + (line[length] == ' ');
    }
    free(safe);
}

char *printable(const char *text, size_t length)
{
    struct text safe = {0};
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)text[i];
        bool is_high_control = byte == 0xC2 && i + 1 < length && (unsigned char)text[i + 1] < 0xA0;
        if (is_high_control) {
            text_printf(&safe, "\\x%02X", (unsigned char)text[++i]);
        } else if ((byte < ' ' && byte != '\t') || byte == 0x7F) {
            text_printf(&safe, "\\x%02X", byte);
        } else {
            text_append_n(&safe, text + i, 1);
        }
    }
    text_append(&safe, "");
    return text_take(&safe);
}

struct phrase phrase_count(double count)
{
    struct phrase phrase = {""};
    char digits[32];
    int length = snprintf(digits, sizeof digits, "%.0f", fmin(fabs(count), 1e20));
    char *at = phrase.text;
    if (count < 0) {
        *at++ = '-';
    }
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0) {
            *at++ = ',';
        }
        *at++ = digits[i];
    }
    return phrase;
}

struct phrase phrase_percent(double percent)
{
    struct phrase phrase = {"0 %"};
    if (percent >= 0.005) {
        snprintf(phrase.text, sizeof phrase.text, "%.2f %%", percent);
    } else if (percent > 0) {
        phrase = (struct phrase){"<0.01 %"};
    }
    return phrase;
}

struct phrase phrase_time_at(const cJSON *tree, const char *path)
{
    const cJSON *time = lookup_node(tree, path);
    return cJSON_IsNumber(time) ? phrase_microseconds(time->valuedouble) : (struct phrase){""};
}

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

char *value_summary(const cJSON *value, size_t room)
{
    if (cJSON_IsNumber(value)) {
        double number = value->valuedouble;
        return number == floor(number) && fabs(number) < 1e15
                   ? string_copy(phrase_count(number).text)
                   : string_format("%.7g", number);
    }
    char *printed = cJSON_PrintUnformatted(value);
    size_t length = strlen(printed);
    bool is_cut = length > room;
    for (length = is_cut ? room : length; length > 0 && continues_character(printed[length]);) {
        length--;
    }
    char *safe = printable(printed, length);
    char *summary = string_format("%s%s", safe, is_cut ? "..." : "");
    free(safe);
    cJSON_free(printed);
    return summary;
}

void table_add(struct table *table, enum page_ink ink, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    *ARRAY_PUSH(&table->cells) = (struct table_cell){printable(text, strlen(text)), ink};
    free(text);
}

void table_add_phrase(struct table *table, struct phrase phrase)
{
    table_add(table, INK_PLAIN, "%s", phrase.text);
}

struct table table_open(const char *alignment, const char *headings)
{
    struct table table = {.alignment = alignment, .has_heading = headings != NULL};
    for (const char *at = headings; at;) {
        size_t length = strcspn(at, "|");
        table_add(&table, at == headings ? INK_BOLD : INK_FAINT, "%.*s", (int)length, at);
        at = at[length] ? at + length + 1 : NULL;
    }
    return table;
}

static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++) {
        width += !continues_character(*text);
    }
    return width;
}

static int column_width(const struct table *table, size_t column, size_t columns)
{
    int width = 0;
    bool is_used = column == 0;
    for (size_t i = column; i < table->cells.count; i += columns) {
        int cell = width_of(table->cells.items[i].text);
        width = cell > width ? cell : width;
        is_used |= cell > 0 && (i >= columns || !table->has_heading);
    }
    return is_used ? width : 0;
}

static void print_row(const struct table *table, const struct table_cell *row, const int *widths,
                      const struct page *page)
{
    int gap = 0;
    for (size_t column = 0; table->alignment[column]; column++) {
        if (widths[column] == 0) {
            continue;
        }
        int padding = widths[column] - width_of(row[column].text);
        bool to_right = tolower(table->alignment[column]) == 'r';
        gap += to_right ? padding : 0;
        if (*row[column].text) {
            text_printf(page->out, "%*s", gap, "");
            page_print(page, row[column].ink, "%s", row[column].text);
            gap = 0;
        }
        gap += (to_right ? 0 : padding) + COLUMN_GAP;
    }
    text_append(page->out, "\n");
}

static void fit_columns(const struct table *table, int *widths, int room)
{
    size_t columns = strlen(table->alignment);
    int total = -COLUMN_GAP;
    for (size_t column = 0; column < columns; column++) {
        widths[column] = column_width(table, column, columns);
        total += widths[column] > 0 ? widths[column] + COLUMN_GAP : 0;
    }
    for (size_t column = columns; total > room && column-- > 0;) {
        if (isupper(table->alignment[column]) && widths[column] > 0) {
            total -= widths[column] + COLUMN_GAP;
            widths[column] = 0;
        }
    }
}

void table_close(struct table *table, const struct page *page)
{
    size_t columns = strlen(table->alignment);
    int *widths = memory_zeroed(columns, sizeof *widths);
    fit_columns(table, widths, (int)page->style.width);
    if (table->cells.count > (table->has_heading ? columns : 0)) {
        text_append(page->out, "\n");
        for (size_t i = 0; i + columns <= table->cells.count; i += columns) {
            print_row(table, &table->cells.items[i], widths, page);
        }
    }
    for (size_t i = 0; i < table->cells.count; i++) {
        free(table->cells.items[i].text);
    }
    free(table->cells.items);
    free(widths);
}
