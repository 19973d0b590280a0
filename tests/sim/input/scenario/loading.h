/* Loads scenarios from text in which ' stands for ", so that the tests can be read. */
#ifndef TESTS_SIM_INPUT_SCENARIO_LOADING_H
#define TESTS_SIM_INPUT_SCENARIO_LOADING_H

#include "sim/input/scenario/scenario.h"
#include "tests/support/program.h"

/* The smallest program, and a scenario whose one thread loops over the given steps. */
#define A_THREAD             "'threads': [{'name': 't', 'loop': []}]"
#define WITH(members)        "{" members ", " A_THREAD "}"
#define LOOP(members, steps) "{" members "'threads': [{'name': 't', 'loop': [" steps "]}]}"

/* The caller frees it. */
char *with_quotes(const char *text);

/* `settings` are as for --set, or null. The file is called s.json. */
struct scenario *load(const char *text, const char *const *settings);

/* Writes the scenario to a file. */
void save(const char *path, const char *text);

#define assert_refused(text, message) check_refused(text, NULL, message, __FILE__, __LINE__)
#define assert_setting_refused(text, setting, message)                                             \
    check_refused(text, WORDS(setting), message, __FILE__, __LINE__)
void check_refused(const char *text, const char *const *settings, const char *message,
                   const char *file, int line);

#define assert_generates(text, code) check_generates(text, code, __FILE__, __LINE__)
void check_generates(const char *text, const char *code, const char *file, int line);

#endif
