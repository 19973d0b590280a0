/* From the TARGET on the command line to a scenario and its built program. */
#ifndef SIM_CLI_TARGET_H
#define SIM_CLI_TARGET_H

#include "sim/build/build.h"
#include "sim/cli/options.h"

/* A folder that holds this file stands for it. */
#define TARGET_FOLDER_SCENARIO "scenario.json"

struct target {
    struct scenario *scenario;
    struct build_options build_options;
    struct program *program;
};

bool target_exists(const char *word);

/* `variations` are more of PATH=VALUE, where the path may also be "engine". The list ends with a
 * null, or is null. */
bool target_load(struct target *target, const struct options *options,
                 const char *const *variations, struct error *error);

/* Prints a build's note, unless it is in `said` already, and adds it there. */
void target_say(const char *note, struct string_list *said);

/* Builds it, and says its notes. */
bool target_build(struct target *target, struct string_list *said, struct error *error);

/* Builds it again for the firmware engine, whose only note is then why. */
bool target_hand_over(struct target *target, const char *reason, struct error *error);

/* Both, for the board and for commands that need only one program. */
bool target_open(struct target *target, const struct options *options, bool is_for_board,
                 struct error *error);

/* Refuses an output that would replace one of the target's own files. */
bool target_allows_output(const struct target *target, const char *output, struct error *error);

void target_free(struct target *target);

#endif
