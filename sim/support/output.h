/* An output file that appears whole or not at all.
 *
 * It is written beside its place and renamed at the end, so a full disk or a crash leaves an
 * earlier file as it was. What cannot be replaced, such as a pipe or /dev/stdout, is written
 * directly. */
#ifndef SIM_SUPPORT_OUTPUT_H
#define SIM_SUPPORT_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

#include "sim/support/error.h"

struct output {
    FILE *stream; /* writes need no checking: output_commit() sees their failure */
    char *path;
    char *destination; /* `path` with links resolved */
    char *draft;       /* null when written directly */
};

bool output_open(struct output *output, const char *path, struct error *error);

/* Also flushes, so that a failure shows before the commit. */
bool output_write(struct output *output, const void *bytes, size_t size, struct error *error);

/* One of these ends each output that was opened. */
bool output_commit(struct output *output, struct error *error);
void output_abandon(struct output *output);

/* Could the file be opened? It changes nothing, so ask before any long work. */
bool output_check(const char *path, struct error *error);

/* Refuses a `path` that would replace `input`. */
bool output_differs_from(const char *path, const char *input, struct error *error);

#endif
