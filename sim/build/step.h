/* One run of a compiler, or the cache's memory of it. */
#ifndef SIM_BUILD_STEP_H
#define SIM_BUILD_STEP_H

#include "sim/build/builder.h"
#include "sim/build/warnings.h"

enum build_step_kind {
    BUILD_STEP_FROM_SOURCE,  /* reads a source file and its headers */
    BUILD_STEP_FROM_PRODUCT, /* reads only products, whose names stand for their contents */
    BUILD_STEP_LINK,         /* likewise, but by their bare names; its map is a second product */
};

struct build_step {
    enum build_step_kind kind;
    enum tool_kind tool;
    struct string_list arguments; /* all but those that name outputs */
    struct string_list scripts;   /* other files that it reads */
    char *name;                   /* of its product */
    enum warnings_filter filter;
    bool is_quiet; /* its warnings are not for the user */
    struct record record;
};

/* Runs those that the cache does not answer, in parallel, and adds their warnings to the build's.
 * On failure, the error holds what the compilers said. */
bool build_steps_run(struct builder *builder, struct build_step *steps, size_t count);

/* A step whose product is named after `source`, with another extension. */
struct build_step build_step_for(enum build_step_kind kind, enum tool_kind tool, const char *source,
                                 const char *extension);
const char *build_step_product(const struct build_step *step);
void build_step_free(struct build_step *step);

#endif
