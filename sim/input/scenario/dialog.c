#include "sim/input/scenario/dialog.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/quantity.h"
#include "sim/input/scenario/stimuli.h"

enum { MAX_DIALOG_STEPS = 1000, MAX_PATTERN_LENGTH = 500 };
#define MAX_PATTERN_SIZE 2000.0

static const char *past_bracket(const char *at)
{
    at += 1 + (at[1] == '^');
    for (at += *at == ']'; *at && *at != ']'; at++) {
        const char *class_end = at[0] == '[' && at[1] == ':' ? strstr(at + 2, ":]") : NULL;
        at = class_end ? class_end + 1 : at;
    }
    return at + (*at != '\0');
}

/* Takes "+", "{3}" or "{1,5}" off the pattern, and gives how many copies of its operand it makes.
 */
static double take_repetition(const char **at)
{
    if (**at != '{') {
        return *(*at)++ == '+' ? 2 : 1;
    }
    double most = 1;
    for (++*at; **at && **at != '}';) {
        char *end = NULL;
        double bound = isdigit((unsigned char)**at) ? (double)strtoul(*at, &end, 10) + 1 : 0;
        most = bound > most ? bound : most;
        *at = end ? end : *at + 1;
    }
    return most;
}

/* regcomp() writes out each repetition, so "((a{99}){99}){99}" would take gigabytes. This gives the
 * size of what it would write, up to the end of the group. A back-reference can take for ever. */
static double expanded_size(const char **at)
{
    double size = 0;
    double last = 0;
    while (**at && **at != ')') {
        if (strchr("*+?{", **at)) {
            size -= last;
            last = last * take_repetition(at) + 1;
        } else if (**at == '(') {
            ++*at;
            last = expanded_size(at) + 1;
            *at += **at != '\0';
        } else if (**at == '\\' && (*at)[1]) {
            last = isdigit((unsigned char)(*at)[1]) ? MAX_PATTERN_SIZE + 1 : 1;
            *at += 2;
        } else {
            last = 1;
            *at = **at == '[' ? past_bracket(*at) : *at + 1;
        }
        size += last;
    }
    return size;
}

static bool is_too_large(const char *pattern)
{
    double size = strlen(pattern) > MAX_PATTERN_LENGTH ? MAX_PATTERN_SIZE + 1 : 0;
    for (const char *at = pattern; *at && size <= MAX_PATTERN_SIZE; at += *at == ')') {
        size += expanded_size(&at);
    }
    return !(size <= MAX_PATTERN_SIZE);
}

/* POSIX takes "\d" for the letter d, which nobody means. */
static bool has_digit_escape(const char *pattern)
{
    for (const char *at = pattern; (at = strchr(at, '\\')) && at[1]; at += 2) {
        if (at[1] == 'd' || at[1] == 'D') {
            return true;
        }
    }
    return false;
}

static void read_await(struct json *json, const cJSON *entry, struct dialog_step *step)
{
    json_as_object(json, entry, WORDS("await", "within"));
    const cJSON *value = json_get(entry, "await");
    const char *pattern = json_as_string(json, value, NULL);
    step->within = json_as_time(json, json_get(entry, "within"), 1, MAX_TICKS, 0);
    if (json->failed) {
        return;
    }
    if (is_too_large(pattern) || has_digit_escape(pattern)) {
        json_fail(json, value, "%s",
                  is_too_large(pattern)
                      ? "the pattern is too long, repeats too much or has a back-reference"
                      : "a pattern has no \\d; write [0-9]");
        return;
    }
    int cause = regcomp(&step->regex, pattern, REG_EXTENDED | REG_NEWLINE);
    if (cause) {
        char why[128];
        (void)regerror(cause, &step->regex, why, sizeof why);
        json_fail(json, value, "this is no regular expression (%s); \\\\ makes a sign plain", why);
        return;
    }
    step->pattern = pattern;
    if (regexec(&step->regex, "", 0, NULL, REG_NOTEOL) == 0) {
        json_fail(json, value, "the pattern matches before anything has come");
    }
}

void dialog_read(struct json *json, const cJSON *dialog, struct scenario *scenario)
{
    int count = cJSON_GetArraySize(json_as_array(json, dialog));
    if (count > MAX_DIALOG_STEPS) {
        json_fail(json, dialog, "a dialog has at most %d steps", MAX_DIALOG_STEPS);
        return;
    }
    struct dialog_step *steps = json_keep(json, memory_zeroed((size_t)count + 1, sizeof *steps));
    scenario->dialog = steps;
    JSON_EACH(json, entry, dialog)
    {
        struct dialog_step *step = &steps[scenario->dialog_count++];
        json_as_object(json, entry, WORDS("await", "within", "send", "bytes", "after"));
        const cJSON *action = json_one_of(json, entry, WORDS("await", "send", "bytes"));
        if (action && strcmp(action->string, "await") == 0) {
            read_await(json, entry, step);
        } else if (action) {
            json_as_object(json, entry, WORDS(action->string, "after"));
            step->after = json_as_time(json, json_get(entry, "after"), 0, MAX_TICKS, 0);
            if (strcmp(action->string, "bytes") == 0) {
                step->bytes = stimuli_read_bytes(json, action, &step->length);
            } else {
                step->bytes = json_as_string(json, action, "");
                step->length = strlen(step->bytes);
            }
        }
    }
}

void dialog_free(struct scenario *scenario)
{
    for (size_t i = 0; i < scenario->dialog_count; i++) {
        if (scenario->dialog[i].pattern) {
            regfree(&scenario->dialog[i].regex);
        }
    }
}
