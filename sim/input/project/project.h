/* The build plan: which files gcc compiles, and with which options. A scenario, a lone C file, a
 * folder and a Keil project all become one.
 *
 * Planning writes nothing. A file that gcc can take as it is gets compiled where it lies. Any other
 * becomes one of the plan's texts, which the caller writes side by side into a folder of its own.
 * Such a copy starts with a #line that names the original, so that messages, findings and gdb all
 * point there. */
#ifndef SIM_INPUT_PROJECT_PROJECT_H
#define SIM_INPUT_PROJECT_PROJECT_H

#include <stdbool.h>

#include "sim/input/scenario/scenario.h"
#include "sim/support/string_list.h"

/* Long enough for the LCD's start-up, and then for the grader in a Keil image to finish. */
#define PROJECT_DEFAULT_SECONDS 15

/* What the program's own main is called when another entry takes its place. */
#define PLAN_REPLACED_MAIN "replaced_main"

enum plan_language { PLAN_C, PLAN_ASSEMBLY };

struct plan_file {
    char *path; /* absolute, or the name of one of the plan's texts */
    enum plan_language language;
    bool is_users;   /* and not written by ticklab */
    bool sees_texts; /* the folder of the texts belongs on its include path */
    struct string_list flags;
};

struct plan {
    ARRAY(struct plan_file) files;
    struct string_list text_names, texts;
    struct string_list inputs; /* the user's files that were read */
    struct string_list notes;  /* one line each: which files were replaced, and the like */

    /* The program brings a kernel. Ours must then stay out, or it would fill that one's gaps. */
    bool has_kernel;

    /* Null, or the error to give when the native engine is asked for: the program has assembly
     * that only the firmware engine and the board can run. */
    char *native_refusal;
};

/* A build starts with both fields empty. They hold what it has learnt from failed attempts. */
struct plan_options {
    const char *complaints; /* all that the tools said; only what they refused is rewritten */
    bool as_armcc;          /* take files that name no compiler for armcc's */
};

/* `plan` starts as {0}. Free it after a failure too, when its notes are still worth showing. */
bool plan_make(struct plan *plan, const struct scenario *scenario,
               const struct plan_options *options, struct error *error);
void plan_free(struct plan *plan);

#endif
