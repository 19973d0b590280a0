/* The scan looks at one token at a time, and knows only what may come next. That is enough to say
 * what is missing where; building values is left to cJSON. */
#include "sim/input/scenario/json_scan.h"

#include <ctype.h>
#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/support/nearest.h"

#define DIGITS     "0123456789"
#define WORD_CHARS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_.+-" DIGITS

enum next { NEXT_VALUE, NEXT_ITEM, NEXT_KEY, NEXT_COLON, NEXT_COMMA, NEXT_NOTHING };

struct json_scan {
    char *at;
    struct scenario_place place;
    enum next next;
    char *comma; /* the token before this one, if that was a comma */
    struct {
        char opener, closer;
        struct scenario_place place;
    } open[MAX_NESTING];
    unsigned depth;
    struct json_places *places;
    struct error *error;
};

void json_advance(struct scenario_place *place, const char *text, size_t length)
{
    for (size_t i = 0; i < length && place->line > 0; i++) {
        if (text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n')) {
            place->line++;
            place->column = 1;
        } else if ((text[i] & 0xC0) != 0x80) {
            place->column++;
        }
    }
}

static void take(struct json_scan *scan, size_t length)
{
    json_advance(&scan->place, scan->at, length);
    scan->at += length;
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool refuse(struct json_scan *scan, const char *cause)
{
    return scenario_error(scan->error, &scan->place, "%s", cause);
}

/* No-break spaces come with text that was pasted from a web page. */
static bool skip_blanks(struct json_scan *scan)
{
    for (;;) {
        size_t length = strspn(scan->at, " \t\r\n");
        if (starts_with(scan->at, "\u00A0")) {
            length = strlen("\u00A0");
        } else if (starts_with(scan->at, "//")) {
            length = strcspn(scan->at, "\r\n");
        } else if (starts_with(scan->at, "/*")) {
            const char *end = strstr(scan->at + 2, "*/");
            if (!end) {
                return refuse(scan, "this comment is never closed");
            }
            length = (size_t)(end + 2 - scan->at);
        }
        if (length == 0) {
            return true;
        }
        take(scan, length);
        memset(scan->at - length, ' ', length);
    }
}

static bool scan_escape(struct json_scan *scan)
{
    char letter = scan->at[1];
    if (starts_with(scan->at, "\\u0000")) {
        return refuse(scan, "a string cannot hold \\u0000");
    }
    if (letter == 'u' ? strspn(scan->at + 2, DIGITS "abcdefABCDEF") < 4
                      : !letter || !strchr("\"\\/bfnrt", letter)) {
        return refuse(scan, "unknown escape; write \\\\ for a backslash, or / in a path");
    }
    take(scan, 2);
    return true;
}

static bool scan_string(struct json_scan *scan)
{
    struct scenario_place start = scan->place;
    take(scan, 1);
    while (*scan->at != '"') {
        if (strchr("\r\n", *scan->at)) {
            return scenario_error(scan->error, &start, "this string has no closing quote");
        }
        if ((unsigned char)*scan->at < ' ' && *scan->at != '\t') {
            return refuse(scan, "a control character in a string; write it as \\u00XX");
        }
        if (*scan->at != '\\') {
            take(scan, 1);
        } else if (!scan_escape(scan)) {
            return false;
        }
    }
    take(scan, 1);
    return true;
}

/* The length of the JSON number that `text` starts with. */
static size_t number_length(const char *text)
{
    const char *at = text + (*text == '-');
    if (!isdigit((unsigned char)*at)) {
        return 0;
    }
    at += *at == '0' ? 1 : strspn(at, DIGITS);
    if (*at == '.' && isdigit((unsigned char)at[1])) {
        at += 1 + strspn(at + 1, DIGITS);
    }
    if (*at == 'e' || *at == 'E') {
        const char *exponent = at + 1 + (at[1] == '+' || at[1] == '-');
        at = isdigit((unsigned char)*exponent) ? exponent + strspn(exponent, DIGITS) : at;
    }
    return (size_t)(at - text);
}

static bool scan_word(struct json_scan *scan)
{
    static const char *const literals[] = {"true", "false", "null"};
    char word[48] = "";
    size_t length = strspn(scan->at, WORD_CHARS);
    if (length >= sizeof word) {
        return refuse(scan, "this is too long for a number, and text needs double quotes");
    }
    memcpy(word, scan->at, length);
    struct nearest nearest = {.typed = word};
    for (size_t i = 0; i < COUNT_OF(literals); i++) {
        nearest_offer(&nearest, literals[i]);
    }
    if (number_length(word) == length || (nearest.best && strcmp(nearest.best, word) == 0)) {
        take(scan, length);
        return true;
    }
    if (nearest.best) {
        return scenario_error(scan->error, &scan->place, "%s is not a value; did you mean %s?",
                              word, nearest.best);
    }
    return scenario_error(scan->error, &scan->place,
                          "%s is not a decimal number; text and times need quotes: \"%s\"", word,
                          word);
}

static bool refuse_token(struct json_scan *scan, const char *wanted)
{
    const char *hint = "";
    if (*scan->at == '\'' || starts_with(scan->at, "\u201C") || starts_with(scan->at, "\u201D")) {
        hint = "; JSON takes only straight double quotes";
    } else if (starts_with(scan->at, "```")) {
        hint = "; remove the lines of ```, which belong to Markdown";
    } else if (*scan->at == '#') {
        hint = "; a comment starts with //";
    }
    return scenario_error(scan->error, &scan->place, "expected %s%s", wanted, hint);
}

static void end_value(struct json_scan *scan)
{
    scan->next = scan->depth > 0 ? NEXT_COMMA : NEXT_NOTHING;
}

static bool open_container(struct json_scan *scan)
{
    if (scan->depth == MAX_NESTING) {
        return scenario_error(scan->error, &scan->place, "nested deeper than the limit of %u",
                              MAX_NESTING);
    }
    bool object = *scan->at == '{';
    scan->open[scan->depth].opener = *scan->at;
    scan->open[scan->depth].closer = object ? '}' : ']';
    scan->open[scan->depth++].place = scan->place;
    scan->next = object ? NEXT_KEY : NEXT_ITEM;
    take(scan, 1);
    return true;
}

static bool scan_value(struct json_scan *scan)
{
    *ARRAY_PUSH(scan->places) = scan->place;
    if (*scan->at == '{' || *scan->at == '[') {
        return open_container(scan);
    }
    end_value(scan);
    if (*scan->at == '"') {
        return scan_string(scan);
    }
    return strchr(WORD_CHARS, *scan->at) ? scan_word(scan) : refuse_token(scan, "a value");
}

static bool scan_key(struct json_scan *scan)
{
    *ARRAY_PUSH(scan->places) = scan->place;
    scan->next = NEXT_COLON;
    return *scan->at == '"' ? scan_string(scan) : refuse_token(scan, "a key in double quotes");
}

static bool scan_separator(struct json_scan *scan)
{
    bool in_object = scan->open[scan->depth - 1].opener == '{';
    if (scan->next == NEXT_COLON) {
        if (*scan->at != ':') {
            return refuse_token(scan, "a colon after the key");
        }
        scan->next = NEXT_VALUE;
    } else {
        if (*scan->at != ',') {
            return refuse_token(scan, in_object ? "a comma or }" : "a comma or ]");
        }
        scan->next = in_object ? NEXT_KEY : NEXT_ITEM;
        scan->comma = scan->at;
    }
    take(scan, 1);
    return true;
}

static bool scan_token(struct json_scan *scan)
{
    char *comma = scan->comma;
    scan->comma = NULL;
    bool may_close = scan->next == NEXT_ITEM || scan->next == NEXT_KEY || scan->next == NEXT_COMMA;
    if (may_close && *scan->at == scan->open[scan->depth - 1].closer) {
        if (comma) {
            *comma = ' ';
        }
        scan->depth--;
        end_value(scan);
        take(scan, 1);
        return true;
    }
    switch (scan->next) {
    case NEXT_VALUE:
    case NEXT_ITEM:
        return scan_value(scan);
    case NEXT_KEY:
        return scan_key(scan);
    case NEXT_NOTHING:
        return refuse(scan, "there is more text after the end of the scenario");
    default:
        return scan_separator(scan);
    }
}

bool json_scan(char *text, struct scenario_place start, struct json_places *places,
               struct error *error)
{
    struct json_scan scan = {.at = text, .place = start, .places = places, .error = error};
    while (skip_blanks(&scan)) {
        if (*scan.at == '\0' && scan.depth > 0) {
            return scenario_error(error, &scan.open[scan.depth - 1].place,
                                  "this %c is never closed", scan.open[scan.depth - 1].opener);
        }
        if (*scan.at == '\0') {
            return scan.next == NEXT_NOTHING || refuse(&scan, "the scenario is empty");
        }
        if (!scan_token(&scan)) {
            return false;
        }
    }
    return false;
}
