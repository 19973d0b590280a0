#include "sim/cli/options.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/core/event.h"
#include "sim/cli/command.h"
#include "sim/input/scenario/scenario.h"
#include "sim/support/nearest.h"
#include "sim/support/process.h"

enum {
    FOR_TRACING = FOR_RUN | FOR_COMPARE | FOR_VIEW,
    FOR_SIMULATING = FOR_TRACING | FOR_EXPLORE,
    FOR_DEBUGGING = FOR_DEBUG | FOR_GDBSERVER,
    FOR_BUILDING = FOR_SIMULATING | FOR_DEBUGGING | FOR_FIRMWARE | FOR_FLASH,
    FOR_REPORTING = FOR_RUN | FOR_COMPARE | FOR_EXPLORE | FOR_CHECK | FOR_GRADE,
    FOR_ALL = FOR_BUILDING | FOR_LIST | FOR_NEW | FOR_CHECK | FOR_GRADE,
    MAX_JOBS = 256,
    MAX_SHARDS = 65536,
};

const struct option_form option_forms[OPTION_COUNT] = {
    [OPTION_VARY] = {"--vary", "PATH=A,B,C", FOR_COMPARE,
                     "a key to vary, or engine; A..B:STEP is a range"},
    [OPTION_SHOW] = {"--show", "PATH,...", FOR_COMPARE,
                     "the figures to show, as in 'threads.*.runs'"},
    [OPTION_CSV] = {"--csv", "FILE", FOR_COMPARE, "save those figures as a table"},
    [OPTION_PLOT] = {"--plot", "FILE", FOR_COMPARE, "draw them as a chart, in PNG or SVG"},
    [OPTION_OUTPUT] = {"--output", "DIR", FOR_FIRMWARE | FOR_GRADE, "the folder to write to"},
    [OPTION_FORMAT] = {"--format", "LIST", FOR_GRADE,
                       "of csv, html, junit, gradescope (default: all)"},
    [OPTION_TEMPLATE] = {"--template", "NAME", FOR_NEW,
                         "own-kernel, or a bundled scenario to copy"},
    [OPTION_OPEN] = {"--open", "CHECK", FOR_CHECK, "show one check in the logic analyzer"},
    [OPTION_TOOL] = {"--tool", "openocd|lm4flash", FOR_FLASH,
                     "default: the first that is installed"},
    [OPTION_AT] = {"--at", "PLACE", FOR_DEBUGGING, "start at a function, a time, finding or reset"},
    [OPTION_PORT] = {"--port", "N", FOR_GDBSERVER, "listen on 127.0.0.1 and not on standard input"},
    [OPTION_DEPTH] = {"--depth", "N", FOR_EXPLORE, "try all ways to move N interrupts (default 2)"},
    [OPTION_SCHEDULES] = {"--schedules", "N", FOR_EXPLORE, "stop after N runs"},
    [OPTION_TIME] = {"--time", "T", FOR_EXPLORE, "stop after this much real time, as in 30s"},
    [OPTION_SEED] = {"--seed", "N", FOR_EXPLORE, "for the random schedules"},
    [OPTION_SHARD] = {"--shard", "I/N", FOR_EXPLORE | FOR_GRADE,
                      "do part I of the work, split in N"},
    [OPTION_RACES] = {"--races", "harmful|all", FOR_EXPLORE, "all: also those that lose no update"},
    [OPTION_JSON] = {"--json", NULL, FOR_REPORTING | FOR_VIEW | FOR_FIRMWARE | FOR_LIST,
                     "print JSON"},
    [OPTION_DURATION] = {"--duration", "T", FOR_SIMULATING | FOR_DEBUGGING,
                         "virtual time to run, as in 20ms"},
    [OPTION_SET] = {"--set", "PATH=VALUE", FOR_BUILDING,
                    "change a scenario key, as in kernel.slice=2ms"},
    [OPTION_ENTRY] = {"--entry", "FUNCTION", FOR_BUILDING, "start there instead of in main"},
    [OPTION_LIBRARY] = {"--library", "DIR", FOR_BUILDING | FOR_CHECK | FOR_GRADE,
                        "your TivaWare, FreeRTOS or CMSIS"},
    [OPTION_ENGINE] = {"--engine", "native|firmware", FOR_SIMULATING,
                       "host code or the ARM image (default: by need)"},
    [OPTION_OPTIMIZE] = {"--optimize", "0|g|1|2|s", FOR_BUILDING,
                         "gcc's level, as in -O2 (default g; labs 0)"},
    [OPTION_REPLAY] = {"--replay", "TOKEN", FOR_RUN | FOR_VIEW | FOR_DEBUGGING,
                       "repeat a run that explore found"},
    [OPTION_LIVE] = {"--live", NULL, FOR_VIEW, "run in real time, with the board to work"},
    [OPTION_UART] = {"--uart", "stdio|pty", FOR_RUN,
                     "connect UART0 to this shell, or to a terminal"},
    [OPTION_REALTIME] = {"--realtime", NULL, FOR_RUN, "run no faster than the board would"},
    [OPTION_RECORD] = {"--record", "FILE", FOR_RUN | FOR_VIEW,
                       "save what is done by hand, as inputs"},
    [OPTION_PLAY] = {"--play", "FILE", FOR_SIMULATING | FOR_DEBUGGING,
                     "repeat what --record saved"},
    [OPTION_PROFILE] = {"--profile", NULL, FOR_RUN | FOR_COMPARE,
                        "count the cycles of each function"},
    [OPTION_FOLDED] = {"--folded", "FILE", FOR_RUN, "save them by call stack, for a flame graph"},
    [OPTION_BASELINE] = {"--baseline", "FILE", FOR_RUN,
                         "fail if a figure has moved from this report"},
    [OPTION_TOLERANCE] = {"--tolerance", "PERCENT", FOR_RUN, "by more than this (default 0)"},
    [OPTION_VIEW] = {"--view", NULL, FOR_COMPARE, "stack the runs in the logic analyzer"},
    [OPTION_VCD] = {"--vcd", "FILE", FOR_TRACING, "save the trace as a value change dump"},
    [OPTION_PERFETTO] = {"--perfetto", "FILE", FOR_TRACING, "save it as Chrome trace JSON"},
    [OPTION_PNG] = {"--png", "FILE", FOR_TRACING | FOR_CHECK, "draw it as a PNG picture"},
    [OPTION_SVG] = {"--svg", "FILE", FOR_TRACING, "draw it as an SVG picture"},
    [OPTION_LCD] = {"--lcd", "FILE", FOR_TRACING, "save the LCD as a PNG, at --to or at the end"},
    [OPTION_FROM] = {"--from", "T", FOR_TRACING, "where a picture or window starts"},
    [OPTION_TO] = {"--to", "T", FOR_TRACING, "where it ends"},
    [OPTION_ORIGIN] = {"--origin", "reset|launch", FOR_TRACING,
                       "what its times count from (default: reset)"},
    [OPTION_LANES] = {"--lanes", "LIST", FOR_TRACING, "what it shows, as in 'profile*,waiter'"},
    [OPTION_WIDTH] = {"--width", "PIXELS", FOR_TRACING, "of a picture or a chart (default 2000)"},
    [OPTION_JOBS] = {"--jobs", "N", FOR_BUILDING | FOR_CHECK | FOR_GRADE,
                     "processes at once (default: one a core)"},
    [OPTION_TIMEOUT] = {"--timeout", "T", FOR_ALL, "give up after this much real time, as in 30s"},
    [OPTION_COLOR] = {"--color", "auto|always|never", FOR_REPORTING,
                      "default: on a terminal, unless NO_COLOR is set"},
    [OPTION_HELP] = {"--help", NULL, FOR_ALL, "print this"},
};

const char option_letters[OPTION_COUNT] = {
    [OPTION_OUTPUT] = 'o', [OPTION_OPTIMIZE] = 'O', [OPTION_JOBS] = 'j', [OPTION_HELP] = 'h'};

/* Sets `attached` to the value in "--name=value" or "-Xvalue", if there is one. */
static enum option find_option(const char *argument, const char **attached)
{
    size_t length = strcspn(argument, "=");
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        const struct option_form *form = &option_forms[option];
        if (strlen(form->name) == length && strncmp(argument, form->name, length) == 0) {
            *attached = argument[length] ? argument + length + 1 : NULL;
            return option;
        }
        if (argument[1] == option_letters[option] && (form->value || !argument[2])) {
            *attached = argument[2] ? argument + 2 : NULL;
            return option;
        }
    }
    return OPTION_COUNT;
}

static bool refuse_unknown(const struct command *command, const char *argument, struct error *error)
{
    char *name = string_copy_n(argument, strcspn(argument, "="));
    struct nearest nearest = {.typed = name + strspn(name, "-")};
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        if (option_forms[option].commands & command->bit) {
            nearest_offer(&nearest, option_forms[option].name + 2);
        }
    }
    if (nearest.best) {
        error_set(error, "ticklab: unknown option %s; did you mean --%s?", name, nearest.best);
    } else {
        error_set(error, "ticklab: unknown option %s; see ticklab %s --help", name, command->name);
    }
    free(name);
    return false;
}

static bool is_among(const char *word, const char *choices)
{
    for (const char *at = choices; *at; at += *at == '|') {
        size_t length = strcspn(at, "|");
        if (strlen(word) == length && strncmp(at, word, length) == 0) {
            return true;
        }
        at += length;
    }
    return false;
}

static bool refuse_choice(const struct option_form *form, const char *value, struct error *error)
{
    struct text choices = {0};
    for (const char *at = form->value; *at; at++) {
        if (*at == '|') {
            text_append(&choices, strchr(at + 1, '|') ? ", " : " or ");
        } else {
            text_append_n(&choices, at, 1);
        }
    }
    error_set(error, "ticklab: %s takes %s, not \"%s\"", form->name, choices.bytes, value);
    text_free(&choices);
    return false;
}

static bool store(struct options *options, enum option option, const char *value,
                  struct error *error)
{
    const struct option_form *form = &option_forms[option];
    if (!form->value) {
        options->values[option] = "";
        return !value || error_set(error, "ticklab: %s takes no value", form->name);
    }
    if (!value || !*value) {
        return error_set(error, "ticklab: %s needs a value: %s %s", form->name, form->name,
                         form->value);
    }
    value += option == OPTION_OPTIMIZE && *value == 'O'; /* as a scenario spells it */
    if (strchr(form->value, '|') && !is_among(value, form->value)) {
        return refuse_choice(form, value, error);
    }
    if (option == OPTION_SET && strncmp(value, ENGINE_SETTING, strlen(ENGINE_SETTING)) == 0) {
        return error_set(error, "ticklab: the engine is no key of a scenario; use --engine");
    }
    if (option == OPTION_SET || option == OPTION_VARY || option == OPTION_LIBRARY) {
        string_list_add(option == OPTION_SET    ? &options->settings
                        : option == OPTION_VARY ? &options->variations
                                                : &options->libraries,
                        value);
    }
    options->values[option] = value;
    return true;
}

/* Moves `*arguments` on to the option's value, if that is an argument of its own. */
static bool parse_option(struct options *options, const struct command *command, char ***arguments,
                         struct error *error)
{
    const char *value = NULL;
    enum option option = find_option(**arguments, &value);
    if (option == OPTION_COUNT) {
        return refuse_unknown(command, **arguments, error);
    }
    const struct option_form *form = &option_forms[option];
    if (!(form->commands & command->bit)) {
        return error_set(error, "ticklab: %s has no option %s; see ticklab %s --help",
                         command->name, form->name, command->name);
    }
    const char *next = (*arguments)[1];
    if (form->value && !value && next && strncmp(next, "--", 2) != 0) {
        value = *++*arguments;
    }
    return store(options, option, value, error);
}

static bool parse_operand(struct options *options, const struct command *command,
                          const char *argument, struct error *error)
{
    if (options->operand && strstr(command->operand, "...")) {
        string_list_add(&options->more_operands, argument);
        return true;
    }
    if (!command->operand || options->operand) {
        return error_set(error, "ticklab: unexpected argument \"%s\"; see ticklab %s --help",
                         argument, command->name);
    }
    options->operand = argument;
    return true;
}

bool options_parse(struct options *options, const struct command *command, char **arguments,
                   struct error *error)
{
    for (bool takes_options = true; *arguments; arguments++) {
        const char *argument = *arguments;
        if (takes_options && strcmp(argument, "--") == 0) {
            takes_options = false;
        } else if (!takes_options && options->operand && command->bit == FOR_DEBUG) {
            string_list_add(&options->gdb_arguments, argument);
        } else if (takes_options && argument[0] == '-' && argument[1]
                       ? !parse_option(options, command, &arguments, error)
                       : !parse_operand(options, command, argument, error)) {
            return false;
        }
    }
    if (command->operand && !(options->operand && *options->operand) &&
        !options->values[OPTION_HELP]) {
        return error_set(error, "ticklab: %s needs a %s, as in: ticklab %s %s", command->name,
                         command->operand, command->name, command->example);
    }
    return true;
}

void options_free(struct options *options)
{
    string_list_free(&options->more_operands);
    string_list_free(&options->settings);
    string_list_free(&options->variations);
    string_list_free(&options->gdb_arguments);
    string_list_free(&options->libraries);
}

bool options_is(const struct options *options, enum option option, const char *word)
{
    return options->values[option] && strcmp(options->values[option], word) == 0;
}

bool options_number(const struct options *options, enum option option, uint64_t min, uint64_t max,
                    uint64_t *number, struct error *error)
{
    const char *value = options->values[option];
    if (!value) {
        return true;
    }
    char *end = NULL;
    errno = 0;
    *number = strtoull(value, &end, 10);
    if (!isdigit((unsigned char)*value) || *end || errno || *number < min || *number > max) {
        return error_set(
            error, "ticklab: %s takes a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
            option_forms[option].name, min, max, value);
    }
    return true;
}

bool options_seconds(const struct options *options, enum option option, double *seconds,
                     struct error *error)
{
    const char *value = options->values[option];
    uint64_t ticks = 0;
    if (!value) {
        return true;
    }
    if (strcmp(value, "0") != 0 && !scenario_parse_time(value, &ticks, error)) {
        return error_set(error, "ticklab: %s: %s", option_forms[option].name, error->message);
    }
    *seconds = (double)ticks / HW_TICKS_PER_SECOND;
    return true;
}

bool options_percent(const struct options *options, enum option option, double *percent,
                     struct error *error)
{
    const char *value = options->values[option];
    if (!value) {
        return true;
    }
    char *end = NULL;
    *percent = strtod(value, &end);
    end += strspn(end, " ");
    if (!(isdigit((unsigned char)*value) || *value == '.') || end[*end == '%'] ||
        !isfinite(*percent)) {
        return error_set(error, "ticklab: %s takes a percentage, such as 2.5%%, not \"%s\"",
                         option_forms[option].name, value);
    }
    return true;
}

bool options_shard(const struct options *options, unsigned *shard, unsigned *shards,
                   struct error *error)
{
    const char *value = options->values[OPTION_SHARD] ? options->values[OPTION_SHARD] : "1/1";
    char *end = NULL;
    unsigned long part = strtoul(value, &end, 10);
    bool has_two = isdigit((unsigned char)*value) && *end == '/' && isdigit((unsigned char)end[1]);
    unsigned long parts = has_two ? strtoul(end + 1, &end, 10) : 0;
    *shard = (unsigned)part;
    *shards = (unsigned)parts;
    return (!*end && part >= 1 && part <= parts && parts <= MAX_SHARDS) ||
           error_set(error,
                     "ticklab: --shard takes I/N, such as 1/4, with I from 1 to N and N up to %d, "
                     "not \"%s\"",
                     MAX_SHARDS, value);
}

bool options_jobs(const struct options *options, unsigned *jobs, struct error *error)
{
    uint64_t number = process_cpu_count();
    bool valid = options_number(options, OPTION_JOBS, 1, MAX_JOBS, &number, error);
    *jobs = number < MAX_JOBS ? (unsigned)number : MAX_JOBS;
    return valid;
}
