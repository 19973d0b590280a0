#include "tests/sim/input/scenario/loading.h"

#include "tests/support/scratch.h"

char *with_quotes(const char *text)
{
    char *copy = string_copy(text);
    for (char *at = strchr(copy, '\''); at; at = strchr(at, '\'')) {
        *at = '"';
    }
    return copy;
}

static struct scenario *try_load(const char *text, const char *const *settings, struct error *error)
{
    struct scenario_overrides overrides = {.settings = settings};
    while (settings && settings[overrides.setting_count]) {
        overrides.setting_count++;
    }
    char *json = with_quotes(text);
    struct scenario *scenario = scenario_parse("s.json", json, strlen(json), &overrides, error);
    free(json);
    return scenario;
}

struct scenario *load(const char *text, const char *const *settings)
{
    struct error error;
    struct scenario *scenario = try_load(text, settings, &error);
    if (!scenario) {
        fail_msg("%s", error.message);
    }
    return scenario;
}

void save(const char *path, const char *text)
{
    char *json = with_quotes(text);
    scratch_write(path, json);
    free(json);
}

void check_refused(const char *text, const char *const *settings, const char *message,
                   const char *file, int line)
{
    struct error error = {"it was accepted"};
    scenario_free(try_load(text, settings, &error));
    char *wanted = with_quotes(message);
    test_check_contains(error.message, wanted, true, file, line);
    free(wanted);
}

void check_generates(const char *text, const char *code, const char *file, int line)
{
    struct scenario *scenario = load(text, NULL);
    test_check_contains(scenario->program.source, code, true, file, line);
    scenario_free(scenario);
}
