#include "sim/cli/target.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/cli/bundled.h"
#include "sim/cli/live.h"
#include "sim/explore/replay.h"
#include "sim/support/file.h"
#include "sim/support/nearest.h"
#include "sim/support/output.h"
#include "sim/support/path.h"

static bool folder_holds(const char *folder, const char *name)
{
    char *path = path_join(folder, name);
    bool holds = file_exists(path);
    free(path);
    return holds;
}

static void refuse_unknown(const struct string_list *names, const char *word, struct error *error)
{
    struct nearest nearest = {.typed = word};
    for (size_t i = 0; i < names->count; i++) {
        nearest_offer(&nearest, names->items[i]);
        nearest_offer(&nearest, path_name(names->items[i]));
    }
    if (nearest.best) {
        error_set(error, "%s: no such file or bundled scenario; did you mean \"%s\"?", word,
                  nearest.best);
    } else {
        error_set(error, "%s: no such file or bundled scenario; ticklab list shows those", word);
    }
}

/* The user's own files come first, but `firmware NAME -o NAME` must not hide NAME. */
static char *locate(const char *word, struct error *error)
{
    if (folder_holds(word, TARGET_FOLDER_SCENARIO)) {
        return path_join(word, TARGET_FOLDER_SCENARIO);
    }
    struct stat status;
    bool is_own = stat(word, &status) == 0 || errno != ENOENT;
    if (is_own && !folder_holds(word, "firmware.elf")) {
        return string_copy(word);
    }
    struct string_list names = bundled_names();
    const char *name = bundled_find(&names, word);
    char *path = NULL;
    if (name || is_own) {
        path = name ? bundled_path(name) : string_copy(word);
    } else {
        refuse_unknown(&names, word, error);
    }
    string_list_free(&names);
    return path;
}

bool target_exists(const char *word)
{
    struct error ignored;
    char *path = locate(word, &ignored);
    bool exists = path != NULL;
    free(path);
    return exists;
}

static bool choose_engine(struct target *target, const char *name, struct error *error)
{
    enum engine *engine = &target->build_options.engine;
    if (target->scenario->profile && name && strcmp(name, "native") == 0) {
        return error_set(error, "ticklab: only the firmware engine counts cycles by function; "
                                "leave out --engine native");
    }
    if (!name) {
        *engine =
            target->scenario->profile ? ENGINE_FIRMWARE : program_default_engine(target->scenario);
        target->build_options.may_change_engine = true;
    } else if (strcmp(name, "native") == 0) {
        *engine = ENGINE_NATIVE;
    } else if (strcmp(name, "firmware") == 0) {
        *engine = ENGINE_FIRMWARE;
    } else {
        return error_set(error, "ticklab: the engine is native or firmware, not \"%s\"", name);
    }
    return true;
}

bool target_load(struct target *target, const struct options *options,
                 const char *const *variations, struct error *error)
{
    char *path = options_jobs(options, &target->build_options.jobs, error)
                     ? locate(options->operand, error)
                     : NULL;
    if (!path) {
        return false;
    }
    const char *engine = options->values[OPTION_ENGINE];
    engine = !engine && replay_needs_firmware(options->values[OPTION_REPLAY]) ? "firmware" : engine;
    const char *duration = options->values[OPTION_DURATION];
    string_list_extend(&target->build_options.libraries, &options->libraries);
    struct string_list settings = {0};
    string_list_extend(&settings, &options->settings);
    if (options->values[OPTION_OPTIMIZE]) {
        string_list_take(&settings,
                         string_format("optimize=O%s", options->values[OPTION_OPTIMIZE]));
    }
    for (; variations && *variations; variations++) {
        if (strncmp(*variations, ENGINE_SETTING, strlen(ENGINE_SETTING)) == 0) {
            engine = *variations + strlen(ENGINE_SETTING);
        } else {
            string_list_add(&settings, *variations);
        }
        if (strncmp(*variations, "duration=", strlen("duration=")) == 0) {
            duration = NULL; /* as with the engine, the varied value wins */
        }
    }
    if (live_is_open_ended(options)) {
        string_list_add(&settings, "expect={}");
    }
    struct scenario_overrides overrides = {
        .settings = (const char *const *)settings.items,
        .setting_count = settings.count,
        .duration = duration,
        .entry = options->values[OPTION_ENTRY],
        .recording = options->values[OPTION_PLAY],
    };
    target->scenario = scenario_load(path, &overrides, error);
    string_list_free(&settings);
    free(path);
    if (target->scenario && (options->values[OPTION_PROFILE] || options->values[OPTION_FOLDED])) {
        target->scenario->profile =
            options->values[OPTION_FOLDED] ? SCENARIO_PROFILE_STACKS : SCENARIO_PROFILE_FUNCTIONS;
    }
    for (size_t i = 0; target->scenario && i < target->scenario->libraries.count; i++) {
        string_list_add(&target->build_options.libraries, target->scenario->libraries.items[i]);
    }
    return target->scenario && choose_engine(target, engine, error);
}

void target_say(const char *note, struct string_list *said)
{
    if (!string_list_has(said, note)) {
        (void)fprintf(stderr, "%s\n", note);
        string_list_add(said, note);
    }
}

bool target_build(struct target *target, struct string_list *said, struct error *error)
{
    target->program = program_build(target->scenario, &target->build_options, error);
    for (size_t i = 0; target->program && i < target->program->notes.count; i++) {
        target_say(target->program->notes.items[i], said);
    }
    return target->program != NULL;
}

bool target_hand_over(struct target *target, const char *reason, struct error *error)
{
    program_free(target->program);
    target->build_options.engine = ENGINE_FIRMWARE;
    target->program = program_build(target->scenario, &target->build_options, error);
    if (target->program) {
        string_list_free(&target->program->notes);
        string_list_take(&target->program->notes,
                         string_format("ticklab: %s; so it runs on the firmware engine", reason));
    }
    return target->program != NULL;
}

bool target_open(struct target *target, const struct options *options, bool is_for_board,
                 struct error *error)
{
    static const char *const for_board[] = {ENGINE_SETTING "firmware", NULL};
    struct string_list said = {0};
    target->build_options.is_for_board = is_for_board;
    bool opened = target_load(target, options, is_for_board ? for_board : NULL, error) &&
                  target_build(target, &said, error);
    string_list_free(&said);
    return opened;
}

bool target_allows_output(const struct target *target, const char *output, struct error *error)
{
    const struct scenario *scenario = target->scenario;
    bool is_allowed = output_differs_from(output, scenario->path, error) &&
                      (!scenario->image || output_differs_from(output, scenario->image, error));
    for (size_t i = 0; is_allowed && i < scenario->sources.count; i++) {
        is_allowed = output_differs_from(output, scenario->sources.items[i], error);
    }
    return is_allowed;
}

void target_free(struct target *target)
{
    program_free(target->program);
    string_list_free(&target->build_options.libraries);
    if (target->scenario) {
        scenario_free(target->scenario);
    }
    *target = (struct target){0};
}
