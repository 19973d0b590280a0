/* A project's plan as text, for tests that compile nothing. */
#ifndef TESTS_SIM_INPUT_PROJECT_DESCRIBE_H
#define TESTS_SIM_INPUT_PROJECT_DESCRIBE_H

/* Its notes, files, flags and texts, or the error. The caller frees it. */
char *describe(const char *path, const char *entry);

/* Each wish is a part that the description must have, or after a "!" must lack. */
#define EXPECT(path, entry, ...)                                                                   \
    describe_expect(path, entry, (const char *const[]){__VA_ARGS__, NULL})
void describe_expect(const char *path, const char *entry, const char *const *wishes);

#endif
