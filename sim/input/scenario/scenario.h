/* A scenario: everything that one run needs to know, checked and ready to use.
 *
 * Every target becomes one. A JSON file is read as it stands; a .c file is a scenario with only
 * `sources`, a folder one with only `project`, an ARM image one with only `image`. Threads and
 * their steps do not appear here, since they have been turned into a C program by then. */
#ifndef SIM_INPUT_SCENARIO_SCENARIO_H
#define SIM_INPUT_SCENARIO_SCENARIO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/support/error.h"
#include "sim/support/memory.h"

struct cJSON;
struct dialog_step;
struct input;
struct json;

/* The keys at the top of a scenario. */
#define SCENARIO_PROGRAM_KEYS                                                                      \
    "threads", "periodic", "interrupts", "adc", "setup", "semaphores", "mutexes", "fifos",         \
        "mailboxes"
#define SCENARIO_BUILD_KEYS "kernel", "sources", "include", "define", "cflags", "optimize"
#define SCENARIO_KEYS                                                                              \
    "title", "description", "duration", SCENARIO_PROGRAM_KEYS, SCENARIO_BUILD_KEYS, "entry",       \
        "libraries", "project", "image", "board", "watch", "inputs", "devices", "wires", "dialog", \
        "expect", "deadlines", "describe", "version", "$schema"

/* Where something was written. Line 0 stands for a command-line option, which `file` spells out. */
struct scenario_place {
    const char *file;
    unsigned line, column;
};

/* The kernel's variants, in the scenario's own words: "round_robin", "blocking". */
struct scenario_kernel {
    const char *scheduler;
    const char *semaphore;
    const char *suspend;
    const char *sleep;
    const char *mutex;
    bool is_debug;               /* built with OS_DEBUG */
    struct scenario_place place; /* of the first that was chosen; its file is null if none was */
};

enum scenario_name_kind {
    SCENARIO_THREAD,   /* `symbol` is its entry function; every copy has its own */
    SCENARIO_PERIODIC, /* the function that a timer or an edge runs */
    SCENARIO_SEMAPHORE,
    SCENARIO_MUTEX,
    SCENARIO_FIFO,
    SCENARIO_MAILBOX,
    SCENARIO_VARIABLE, /* counted, or listed under `watch` */
    SCENARIO_FUNCTION, /* in the user's sources, named by a `call` step */
};

/* A name in the scenario, and the C symbol behind it. They differ where C has the name already. */
struct scenario_name {
    enum scenario_name_kind kind;
    const char *name;
    const char *symbol;
    const char *variant; /* of a FIFO or mailbox: its `kind`. Of a task: hardware, tick or edge */
    uint64_t period_cycles; /* of a periodic task or thread */
    struct scenario_place place;
};

/* One entry of `expect`. Every condition that is present must hold. */
struct scenario_expectation {
    const char *path;          /* into the report: "cpu.spin_pct", "findings.0.kind" */
    const struct cJSON *exact; /* a number, string or boolean, or null if absent */
    bool has_min, has_max;
    long double number, min, max; /* `number` is that of `exact`; each is exact to 64 bits */
    const char *contains;         /* a string must have this in it */
    const char *lacks;            /* and must not have this */
    const char *same_as; /* the value must equal `times` x the value at this path, +- `within` */
    double times, within;
    bool is_timing; /* it depends on when interrupts come, so explore leaves it out of moved runs */
    struct scenario_place place;
};

/* A name in `describe`; `text` is null if it is not given. */
struct scenario_word {
    const char *text;
    struct scenario_place place;
};

struct scenario_call {
    struct scenario_word function;
    const char *role; /* "wait", "put" */
    const char *put;  /* of a FIFO's or mailbox's function: the one that puts or sends */
};

/* What the scenario says about a kernel of the user's own. */
struct scenario_description {
    const char *like; /* the known kernel to start from, or null to recognise it */
    struct scenario_word running, blocked, sleep, priority, thread_name;
    bool higher_is_urgent;
    ARRAY(struct scenario_call) calls;
};

/* One entry of `deadlines`. */
struct scenario_deadline {
    const char *thread, *released_by;
    uint64_t within; /* in ticks */
    bool is_pin, on_rise, on_fall;
    unsigned pin;
    struct scenario_place place, source_place;
};

/* The generated program. Write both texts into one folder, and put it on the include path. */
#define SCENARIO_SOURCE_FILE "scenario.c"
#define SCENARIO_HEADER_FILE "scenario.h"
struct scenario_program {
    const char *source; /* null if the user's own code supplies `main` and all else */
    const char *header; /* declares the scenario's objects to the user's sources */
};

struct scenario_strings {
    const char **items;
    size_t count, capacity;
};

enum scenario_profile {
    SCENARIO_PROFILE_NONE,
    SCENARIO_PROFILE_FUNCTIONS,
    SCENARIO_PROFILE_STACKS
};

struct scenario {
    enum scenario_profile profile; /* asked for by an expectation, or by the command line */
    const char *path;              /* the target, as given */
    const char *name;              /* its last part, without the extension */
    const char *title;             /* UTF-8, one line; `name` if there is none */
    const char *description;       /* "" if there is none */

    uint64_t duration; /* in ticks of virtual time; a default, unless `has_duration` */
    bool has_duration;

    struct scenario_kernel kernel;
    const char *optimize; /* "O0", "Og", "O1", "O2" or "Os"; null if the scenario does not say */
    enum { SCENARIO_FLASH_IDEAL, SCENARIO_FLASH_LAUNCHPAD } flash;
    bool has_flash_penalty;
    unsigned flash_penalty; /* board.flash_penalty, in cycles */

    /* The program. Paths can be opened from the working directory, and exist. */
    struct scenario_program program;
    struct scenario_strings sources;
    struct scenario_strings includes;
    struct scenario_strings defines; /* "NAME" or "NAME=VALUE" */
    struct scenario_strings cflags;
    struct scenario_strings libraries; /* folders with TivaWare, FreeRTOS or CMSIS */
    const char *project;               /* a course project's folder, or null */
    const char *image;                 /* an ARM image, or null */
    const char *entry;                 /* the function to run in place of `main`, or null */

    const struct input *inputs; /* for board_set_inputs() */
    size_t input_count;
    struct scenario_devices *devices; /* see devices.h */
    struct dialog_step *dialog;
    size_t dialog_count;

    ARRAY(struct scenario_name) names; /* in the order of the file, within each kind */
    ARRAY(struct scenario_expectation) expectations;
    ARRAY(struct scenario_deadline) deadlines;
    struct scenario_description describe;

    struct scenario_storage *storage;
};

/* What the command line changes. All of it applies to every kind of target. */
struct scenario_overrides {
    const char *const *settings; /* "kernel.slice=2ms", "threads.worker.copies=8" */
    size_t setting_count;
    const char *duration;  /* or null */
    const char *entry;     /* or null */
    const char *recording; /* a file of `inputs` to add, with a `duration` and `expect`; or null */
};

/* Returns null with a message that names the place. `overrides` may be null. */
struct scenario *scenario_load(const char *path, const struct scenario_overrides *overrides,
                               struct error *error);

/* The same for the bytes of a JSON file; `path` serves for messages and for relative paths. */
struct scenario *scenario_parse(const char *path, const void *bytes, size_t size,
                                const struct scenario_overrides *overrides, struct error *error);

/* The same for a tree of json.h's that is a part of some other file. The scenario takes it over,
 * and a failure goes to the tree's own `error`. */
struct scenario *scenario_from_tree(const char *path, const struct json *tree);

void scenario_free(struct scenario *scenario);

/* The name behind a C symbol, or null. */
const struct scenario_name *scenario_name_of(const struct scenario *scenario, const char *symbol);

/* The place of the step that a line of the generated source came from, or null. */
const struct scenario_place *scenario_origin(const struct scenario *scenario, unsigned line);

/* Sets "FILE:LINE:COLUMN: message", for what only shows after the build. Always returns false. */
__attribute__((format(printf, 3, 4))) bool
scenario_error(struct error *error, const struct scenario_place *place, const char *format, ...);

/* Reads a time such as "1.5 ms" or "80 cycles" as ticks; the message has no place in it. */
bool scenario_parse_time(const char *text, uint64_t *ticks, struct error *error);

#endif
