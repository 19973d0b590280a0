/* explore: the search for an interrupt timing that makes a program fail. */
#include "sim/explore/explore.h"

#include <stdlib.h>

#include "sim/cli/command.h"
#include "sim/cli/target.h"
#include "sim/cli/terminal.h"
#include "sim/support/interrupt.h"

#define MAX_SCHEDULES 1000000000000ULL

static bool read_options(const struct options *options, struct explore_options *search,
                         struct error *error)
{
    *search = (struct explore_options){.wants_all_races = options_is(options, OPTION_RACES, "all"),
                                       .may_change_engine = !options->values[OPTION_ENGINE],
                                       .has_own_duration = options->values[OPTION_DURATION]};
    uint64_t depth = EXPLORE_DEFAULT_DEPTH;
    bool are_valid =
        options_number(options, OPTION_DEPTH, 0, EXPLORE_MAX_DEPTH, &depth, error) &&
        options_number(options, OPTION_SCHEDULES, 1, MAX_SCHEDULES, &search->schedules, error) &&
        options_number(options, OPTION_SEED, 0, UINT64_MAX, &search->seed, error) &&
        options_seconds(options, OPTION_TIME, &search->seconds, error) &&
        options_jobs(options, &search->jobs, error) &&
        options_shard(options, &search->shard, &search->shards, error);
    search->depth = (unsigned)depth;
    return are_valid && (!options->values[OPTION_TIME] || search->seconds > 0 ||
                         error_set(error, "ticklab: --time must be more than 0, as in 30s"));
}

static void append_option(struct text *text, enum option option, const char *value)
{
    text_printf(text, " %s ", option_forms[option].name);
    terminal_quote(text, value);
}

/* The target, and the options that a replay must have too. */
static char *spell_arguments(const struct options *options)
{
    static const enum option shaping[] = {OPTION_DURATION, OPTION_ENTRY, OPTION_ENGINE,
                                          OPTION_OPTIMIZE, OPTION_PLAY};
    struct text text = {0};
    terminal_quote(&text, options->operand);
    for (size_t i = 0; i < COUNT_OF(shaping); i++) {
        if (options->values[shaping[i]]) {
            append_option(&text, shaping[i], options->values[shaping[i]]);
        }
    }
    for (size_t i = 0; i < options->settings.count; i++) {
        append_option(&text, OPTION_SET, options->settings.items[i]);
    }
    return text_take(&text);
}

static enum exit_status show(const cJSON *result, const struct options *options)
{
    if (options->values[OPTION_JSON]) {
        terminal_print_json(result, stdout);
    } else {
        struct text text = {0};
        char *arguments = spell_arguments(options);
        explore_text(result, arguments, terminal_style(options, stdout), &text);
        terminal_print(&text, stdout);
        free(arguments);
    }
    if (!report_passed(result)) {
        return STATUS_FAILED;
    }
    return cJSON_HasObjectItem(result, "interrupted") ? STATUS_INTERRUPTED : STATUS_WELL;
}

/* `*limit` gets the reason, if the native engine has to hand the program over. */
static cJSON *explore_target(const struct target *target, const struct explore_options *search,
                             char **limit, struct error *error)
{
    struct simulation *simulation = simulation_open(target->scenario, target->program, error);
    if (!simulation) {
        return NULL;
    }
    simulation->may_hand_over = search->may_change_engine;
    interrupt_catch();
    cJSON *result = explore_run(simulation, search, error);
    interrupt_release();
    const char *call = cJSON_GetStringValue(cJSON_GetObjectItem(result, "needs_firmware"));
    if (simulation->native_limit) {
        *limit = string_copy(simulation->native_limit);
    } else if (call) {
        *limit =
            string_format("%s uses shared data, and the native engine cannot interrupt it", call);
    }
    simulation_close(simulation);
    return result;
}

enum exit_status command_explore(const struct options *options, struct error *error)
{
    struct explore_options search;
    struct target target = {0};
    cJSON *result = NULL;
    char *limit = NULL;
    if (read_options(options, &search, error) && target_open(&target, options, false, error)) {
        result = explore_target(&target, &search, &limit, error);
    }
    if (limit) {
        (void)fprintf(stderr, "ticklab: %s; exploring on the firmware engine\n", limit);
        search.may_change_engine = false;
        search.has_changed_engine = true;
        cJSON_Delete(result);
        result = target_hand_over(&target, limit, error)
                     ? explore_target(&target, &search, &limit, error)
                     : NULL;
        free(limit);
    }
    enum exit_status status = result ? show(result, options) : STATUS_REFUSED;
    cJSON_Delete(result);
    target_free(&target);
    return status;
}
