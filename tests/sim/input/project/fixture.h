/* The project in tests/sim/input/project/lab/, copied into a test's scratch folder to be given bad
 * habits. */
#ifndef TESTS_SIM_INPUT_PROJECT_FIXTURE_H
#define TESTS_SIM_INPUT_PROJECT_FIXTURE_H

#include "tests/support/scratch.h"

/* As Lab/, with no inc/ beside it. */
void fixture_copy_lab(void);

/* Replaces every `old` in the file, and fails the test if there is none. */
void fixture_edit(const char *path, const char *old, const char *new);

/* Runs a target for 10 ms, and checks what it leaves in the variable Answer. */
#define ASSERT_ANSWER(expected, ...)                                                               \
    fixture_check_answer(expected, (const char *const[]){"run", __VA_ARGS__, NULL}, __FILE__,      \
                         __LINE__)
void fixture_check_answer(double expected, const char *const *words, const char *file, int line);

#endif
