/* The command line. One table of options serves both the parser and the help. */
#ifndef SIM_CLI_OPTIONS_H
#define SIM_CLI_OPTIONS_H

#include <stdint.h>

#include "sim/support/error.h"
#include "sim/support/string_list.h"

#define ENGINE_SETTING "engine=" /* which --vary takes beside the keys of a scenario */

enum command_bit {
    FOR_RUN = 1,
    FOR_COMPARE = 2,
    FOR_VIEW = 4,
    FOR_EXPLORE = 8,
    FOR_FIRMWARE = 16,
    FOR_FLASH = 32,
    FOR_LIST = 64,
    FOR_NEW = 128,
    FOR_DEBUG = 1 << 12,
    FOR_GDBSERVER = 1 << 13,
    FOR_CHECK = 1 << 14,
    FOR_GRADE = 1 << 15,
};

/* In the order of the help. */
enum option {
    OPTION_VARY,
    OPTION_SHOW,
    OPTION_CSV,
    OPTION_PLOT,
    OPTION_OUTPUT,
    OPTION_TEMPLATE,
    OPTION_OPEN,
    OPTION_FORMAT,
    OPTION_TOOL,
    OPTION_AT,
    OPTION_PORT,
    OPTION_DEPTH,
    OPTION_SCHEDULES,
    OPTION_TIME,
    OPTION_SEED,
    OPTION_SHARD,
    OPTION_RACES,
    OPTION_JSON,
    OPTION_DURATION,
    OPTION_SET,
    OPTION_ENTRY,
    OPTION_LIBRARY,
    OPTION_ENGINE,
    OPTION_OPTIMIZE,
    OPTION_REPLAY,
    OPTION_LIVE,
    OPTION_UART,
    OPTION_REALTIME,
    OPTION_RECORD,
    OPTION_PLAY,
    OPTION_PROFILE,
    OPTION_FOLDED,
    OPTION_BASELINE,
    OPTION_TOLERANCE,
    OPTION_VIEW,
    OPTION_VCD,
    OPTION_PERFETTO,
    OPTION_PNG,
    OPTION_SVG,
    OPTION_LCD,
    OPTION_FROM,
    OPTION_TO,
    OPTION_ORIGIN,
    OPTION_LANES,
    OPTION_WIDTH,
    OPTION_JOBS,
    OPTION_TIMEOUT,
    OPTION_COLOR,
    OPTION_HELP,
    OPTION_COUNT
};

struct option_form {
    const char *name;
    const char *value; /* as the help shows it: null for none, "a|b" for a choice of words */
    unsigned commands;
    const char *help;
};

extern const struct option_form option_forms[OPTION_COUNT];
extern const char option_letters[OPTION_COUNT]; /* for the few that have a short form */

struct options {
    const char *operand;
    struct string_list gdb_arguments; /* what follows the operand and "--", for debug */
    struct string_list more_operands; /* for a command whose operand ends in "..." */
    const char *values[OPTION_COUNT]; /* null if absent, "" for one that takes no value */
    struct string_list settings;      /* every --set */
    struct string_list libraries;     /* every --library */
    struct string_list variations;    /* every --vary */
};

struct command;

/* `arguments` follow the command's name, and end with a null. */
bool options_parse(struct options *options, const struct command *command, char **arguments,
                   struct error *error);

void options_free(struct options *options);

bool options_is(const struct options *options, enum option option, const char *word);

/* These leave the result as it is if the option is absent. */
bool options_number(const struct options *options, enum option option, uint64_t min, uint64_t max,
                    uint64_t *number, struct error *error);
bool options_seconds(const struct options *options, enum option option, double *seconds,
                     struct error *error);
bool options_percent(const struct options *options, enum option option, double *percent,
                     struct error *error);

/* --shard, or else 1 of 1. */
bool options_shard(const struct options *options, unsigned *shard, unsigned *shards,
                   struct error *error);

/* --jobs, or else the number of processors. */
bool options_jobs(const struct options *options, unsigned *jobs, struct error *error);

#endif
