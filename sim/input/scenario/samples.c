/* The first column is the time, unless another's title says so or the scenario gives a period. Rows
 * before the first number are titles, and the last of them names the columns. With semicolons or
 * tabs between the cells, or within quotes, a comma in a number is its decimal point. */
#include "sim/input/scenario/samples.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/quantity.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

#define MAX_CSV_BYTES (64U << 20)
#define MAX_CELLS     64

struct csv_row {
    char *cells[MAX_CELLS];
    unsigned count;
};

struct csv_reader {
    struct json *json;
    const cJSON *key, *column_key;
    const char *path;
    double least, most, scale;
    uint64_t period; /* 0 if a column has the time */

    char separator;
    unsigned line, column, time_column;
    struct csv_row titles;
    unsigned title_line;
    double ticks_per_unit, first_time;

    /* For the point, and for the comma. */
    struct csv_mark {
        const char *cell; /* the first number that has it */
        unsigned line;
        bool is_decimal; /* somewhere it cannot be one that groups thousands */
    } marks[2];
    ARRAY(struct input_sample) samples;
};

/* Titles may hold anything, so the last line with a digit decides. */
static char find_separator(const char *text)
{
    const char *line = text + strlen(text);
    while (line > text && !isdigit((unsigned char)*line)) {
        line--;
    }
    while (line > text && line[-1] != '\n' && line[-1] != '\r') {
        line--;
    }
    char found = line[strcspn(line, ";\t\r\n")];
    return (char)(found == ';' || found == '\t' ? found : ',');
}

/* Cuts the line at `*at` into cells, in place, and moves on to the next. */
static struct csv_row take_row(char **at, char separator)
{
    struct csv_row row = {{*at}, 1};
    char *from = *at;
    char *to = from;
    for (bool quoted = false; *from && *from != '\n' && *from != '\r'; from++) {
        if (*from == '"') {
            quoted = !quoted;
        } else if (*from != separator || quoted) {
            *to++ = *from;
        } else {
            *to++ = '\0';
            row.cells[row.count < MAX_CELLS ? row.count++ : MAX_CELLS - 1] = to;
        }
    }
    *at = from + (from[0] == '\r' && from[1] == '\n' ? 2 : *from != '\0');
    *to = '\0';
    while (row.count > 0 &&
           row.cells[row.count - 1][strspn(row.cells[row.count - 1], " ")] == '\0') {
        row.count--;
    }
    return row;
}

static bool parse_number(const char *cell, double *number)
{
    char digits[64];
    size_t length = strlen(cell);
    if (length >= sizeof digits || cell[strspn(cell, "0123456789+-.,eE ")] != '\0') {
        return false;
    }
    char *comma = strchr(memcpy(digits, cell, length + 1), ',');
    if (comma) {
        *comma = '.';
    }
    char *end;
    *number = strtod(digits, &end);
    return end != digits && end[strspn(end, " ")] == '\0' && isfinite(*number);
}

/* In "TimeMs" and "timems", a word starts at offset 4. */
static bool starts_word(const char *text, size_t offset)
{
    return offset == 0 ||
           (isupper((unsigned char)text[offset]) && islower((unsigned char)text[offset - 1])) ||
           (offset == 4 && strncasecmp(text, "timem", 5) == 0);
}

/* The unit is a word of the title, as in "time (ms)" or "t_us". With none it is seconds. */
static double ticks_per_unit(const char *title)
{
    static const struct {
        const char *words;
        double seconds;
    } units[] = {{" ms msec millis milliseconds ", 1e-3},
                 {" us µs μs usec micros microseconds ", 1e-6},
                 {" ns nanoseconds ", 1e-9},
                 {" min minutes ", 60}};
    static const char gaps[] = " ()[]_/-,";
    char lower[128] = "";
    for (size_t i = 0; title[i] && i + 1 < sizeof lower; i++) {
        lower[i] = (char)tolower((unsigned char)title[i]);
    }
    for (const char *at = lower; *at; at += strspn(at, gaps)) {
        size_t length = strcspn(at, gaps);
        for (size_t start = 0; start < length; start++) {
            bool is_word = starts_word(title + (at - lower), start);
            for (size_t i = 0; is_word && i < COUNT_OF(units); i++) {
                if (text_lists(units[i].words, at + start, length - start)) {
                    return units[i].seconds * HW_TICKS_PER_SECOND;
                }
            }
        }
        at += length;
    }
    return HW_TICKS_PER_SECOND;
}

static bool names_time(const char *title)
{
    char word[16] = "";
    title += strspn(title, " ");
    for (size_t i = 0; i + 1 < sizeof word && isalpha((unsigned char)title[i]); i++) {
        if (i > 1 && starts_word(title, i)) {
            break;
        }
        word[i] = (char)tolower((unsigned char)title[i]);
    }
    return text_lists(" t time timestamp seconds ms us zeit temps tiempo tempo ", word,
                      strlen(word));
}

static void choose_time_column(struct csv_reader *reader)
{
    const struct csv_row *titles = &reader->titles;
    for (unsigned i = titles->count; i-- > 0 && !reader->period;) {
        reader->time_column = names_time(titles->cells[i]) ? i : reader->time_column;
    }
    reader->ticks_per_unit =
        ticks_per_unit(titles->count ? titles->cells[reader->time_column] : "");
}

static void choose_column(struct csv_reader *reader, const struct csv_row *first)
{
    struct json *json = reader->json;
    const struct csv_row *titles = &reader->titles;
    unsigned usual = reader->period ? 0 : 1;
    choose_time_column(reader);
    if (cJSON_IsString(reader->column_key)) {
        const char *names[MAX_CELLS + 1] = {0};
        for (unsigned i = 0; i < titles->count; i++) {
            names[i] = titles->cells[i] + strspn(titles->cells[i], " ");
        }
        reader->column = json_as_choice(json, reader->column_key, names, 0);
    } else if (reader->column_key) {
        reader->column = (unsigned)json_as_integer(json, reader->column_key, 1, MAX_CELLS, 1) - 1;
    } else if (first->count == usual + 1) {
        reader->column = reader->time_column > 0 ? 0 : usual;
    } else if (first->count == 1) {
        json_fail(json, reader->key,
                  "%s has one column and so no times; write \"csv\": {\"file\": ..., \"period\": "
                  "\"1ms\"}",
                  reader->path);
    } else {
        json_fail(json, reader->key,
                  "%s:%u: this row has %u cells; choose one with \"csv\": {\"file\": ..., "
                  "\"column\": ...}%s",
                  reader->path, reader->line, first->count,
                  reader->separator == ','
                      ? ", or if those are decimal commas save it with semicolons"
                      : "");
    }
}

/* 1,234 may be a thousand and more. 0,234 and 1,23 cannot. */
static void note_mark(struct csv_reader *reader, const char *cell)
{
    const char *digits = cell + strspn(cell, " +-");
    size_t before = strspn(digits, "0123456789");
    if (digits[before] == '.' || digits[before] == ',') {
        struct csv_mark *mark = &reader->marks[digits[before] == ','];
        mark->line = mark->cell ? mark->line : reader->line;
        mark->cell = mark->cell ? mark->cell : cell;
        mark->is_decimal |= before == 0 || before > 3 || *digits == '0' || strpbrk(cell, "eE") ||
                            strspn(digits + before + 1, "0123456789") != 3;
    }
}

/* The usual decimal mark is the comma between semicolons, and otherwise the point. */
static void check_marks(struct csv_reader *reader)
{
    for (unsigned i = 0; i < 2; i++) {
        const struct csv_mark *mark = &reader->marks[i];
        bool is_usual = i == (reader->separator == ';');
        if (mark->cell && !mark->is_decimal && (!is_usual || reader->marks[!i].is_decimal)) {
            json_fail(reader->json, reader->key,
                      "%s:%u: %s may have a decimal mark or a separator of thousands; save the "
                      "numbers without those, or with another count of decimals",
                      reader->path, mark->line, json_quote(reader->json, mark->cell));
        }
    }
}

static double read_cell(struct csv_reader *reader, const struct csv_row *row, unsigned column)
{
    double number = 0;
    if (column >= row->count) {
        json_fail(reader->json, reader->key, "%s:%u: this row has no column %u", reader->path,
                  reader->line, column + 1);
    } else if (!parse_number(row->cells[column], &number)) {
        json_fail(reader->json, reader->key, "%s:%u: %s is not a number", reader->path,
                  reader->line, json_quote(reader->json, row->cells[column]));
    } else {
        note_mark(reader, row->cells[column]);
    }
    return number;
}

/* Times count from the first row's, which on an oscilloscope is negative. */
static void add_sample(struct csv_reader *reader, const struct csv_row *row)
{
    size_t count = reader->samples.count;
    double value = reader->scale * read_cell(reader, row, reader->column);
    double time = reader->period
                      ? (double)(count * reader->period)
                      : reader->ticks_per_unit * read_cell(reader, row, reader->time_column);
    reader->first_time = count ? reader->first_time : time;
    time = round(time - reader->first_time);
    if (!(time <= (double)MAX_TICKS) ||
        (count > 0 && time < (double)reader->samples.items[count - 1].time)) {
        json_fail(reader->json, reader->key, "%s:%u: the time %s", reader->path, reader->line,
                  time > (double)MAX_TICKS
                      ? "is too long; its unit is seconds, unless the title names another"
                      : "goes backwards");
    } else if (value < reader->least || value > reader->most) {
        json_fail(reader->json, reader->key, "%s:%u: %g is not between %g and %g", reader->path,
                  reader->line, value, reader->least, reader->most);
    } else {
        *ARRAY_PUSH(&reader->samples) = (struct input_sample){(uint64_t)time, value};
    }
}

static bool has_number(const struct csv_row *row, unsigned first)
{
    double ignored;
    return row->count > first && parse_number(row->cells[first], &ignored);
}

/* A first row whose time is damaged must not pass for a title. */
static void check_last_title(struct csv_reader *reader, const struct csv_row *first)
{
    const struct csv_row *title = &reader->titles;
    if (title->count == first->count && has_number(title, reader->column) &&
        !names_time(title->cells[0]) && reader->title_line + 1 == reader->line) {
        json_fail(reader->json, reader->key,
                  "%s:%u: %s is not a number; if this row is a title, leave an empty one after it",
                  reader->path, reader->title_line, json_quote(reader->json, title->cells[0]));
    }
}

static void read_rows(struct csv_reader *reader, char *text)
{
    unsigned width = 0;
    reader->separator = find_separator(text);
    for (char *at = text + text_mark_length(text); *at && !reader->json->failed;) {
        struct csv_row row = take_row(&at, reader->separator);
        reader->line++;
        if (row.count == 0) {
            continue;
        }
        if (width == 0 && !has_number(&row, reader->period ? row.count - 1 : 0)) {
            reader->titles = row;
            reader->title_line = reader->line;
            continue;
        }
        if (width == 0) {
            choose_column(reader, &row);
            check_last_title(reader, &row);
            width = row.count;
        } else if (row.count > width && !reader->column_key) {
            json_fail(reader->json, reader->key,
                      "%s:%u: this row has %u cells, and the first had %u; if those are decimal "
                      "commas, save it with semicolons",
                      reader->path, reader->line, row.count, width);
        }
        add_sample(reader, &row);
    }
}

void samples_read(struct json *json, const cJSON *csv, const char *folder, double least,
                  double most, struct input *input)
{
    const cJSON *options =
        cJSON_IsString(csv)
            ? NULL
            : json_as_object(json, csv, WORDS("file", "column", "period", "frequency", "scale"));
    const cJSON *file = options ? json_require(json, options, "file") : csv;
    bool has_period = json_get(options, "period") || json_get(options, "frequency");
    struct csv_reader reader = {
        .json = json,
        .key = file,
        .column_key = json_get(options, "column"),
        .path = json_keep(json, path_join(folder, json_as_string(json, file, ""))),
        .least = least,
        .most = most,
        .scale = json_as_number(json, json_get(options, "scale"), -1e9, 1e9, 1),
        .period = has_period ? json_period(json, options, 1, 3600 * HW_TICKS_PER_SECOND) : 0};
    struct error error;
    size_t size = 0;
    char *text = json->failed ? NULL : file_read(reader.path, MAX_CSV_BYTES, &size, &error);
    if (!text && !json->failed) {
        json_fail(json, file, "%s", error.message);
    } else if (text && strlen(text) != size) {
        json_fail(json, file,
                  "%s is not plain text; save it as CSV in UTF-8, and not as UTF-16 or a workbook",
                  reader.path);
    } else if (text) {
        read_rows(&reader, text);
        check_marks(&reader);
    }
    if (reader.samples.count == 0) {
        bool has_clock = reader.titles.count > 0 && strchr(reader.titles.cells[0], ':');
        json_fail(json, file, "%s has no row that starts with a number%s", reader.path,
                  has_clock ? "; times of day are not read, so give seconds, or a \"period\"" : "");
    }
    free(text);
    input->shape = INPUT_SAMPLES;
    input->samples = json_keep(json, reader.samples.items);
    input->sample_count = reader.samples.count;
}
