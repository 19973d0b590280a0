/* The build plan: which files gcc compiles, and with which options. A scenario, a lone C file, a
 * folder, a Keil or CCS project and a compile_commands.json all become one.
 *
 * Planning writes nothing. A file that gcc can take as it is gets compiled where it lies. Any other
 * becomes one of the plan's texts, which the caller writes side by side into a folder of its own.
 * Such a copy starts with a #line that names the original, so that messages, findings and gdb all
 * point there. */
#ifndef SIM_INPUT_PLAN_H
#define SIM_INPUT_PLAN_H

#include <stdbool.h>

#include "sim/input/scenario/scenario.h"
#include "sim/support/string_list.h"
#include "sim/support/text.h"

/* Long enough for the LCD's start-up, and then for the grader in a Keil image to finish. */
#define PROJECT_DEFAULT_SECONDS 15

/* What the program's own main is called when another entry takes its place. */
#define PLAN_REPLACED_MAIN "replaced_main"

enum plan_language { PLAN_C, PLAN_CXX, PLAN_ASSEMBLY };

struct plan_file {
    char *path; /* absolute, or the name of one of the plan's texts */
    enum plan_language language;
    const char *level; /* of optimisation, such as "Og" */
    bool is_users;     /* and not written by ticklab */
    bool is_optional;  /* linked only if it defines something that is missing */
    bool sees_texts;   /* the folder of the texts belongs on its include path */
    struct string_list flags;
};

struct plan {
    ARRAY(struct plan_file) files;
    struct string_list text_names, texts;
    struct string_list inputs; /* the user's files that were read */

    bool is_native;
    char *firmware_reason;     /* why the native engine cannot run the program, or null */
    const char *library_level; /* for ticklab's own files */
    bool has_fpu;

    /* What the program brings. Ours must then stay out, or it would fill the gaps unseen. */
    bool has_kernel, has_switch, has_startup;

    /* Only for a program with its own startup code. */
    char *linker_script;    /* or null for firmware/project/project.ld */
    struct text placements; /* the start of a linker script, to be read before that one */
    bool uses_newlib;       /* in place of firmware/libc */
    bool prints_floats, scans_floats;
    bool prints_64_bits; /* which takes the whole of newlib, and not its nano */
    bool calls_crt0, needs_no_main;

    bool may_call_rom; /* by what its sources say */
    char *tivaware;    /* the copy that the program was given, or null */

    /* For the user, a line each. */
    struct string_list notes;     /* what was left out, and the like */
    struct string_list replaced;  /* files in whose place ticklab's own code runs */
    struct string_list unchecked; /* what a run therefore cannot tell */
    struct string_list advice;    /* to follow the error, if the build fails */
};

struct plan_options {
    bool wants_native; /* the plan is for the firmware engine all the same if it gives a reason */
    const struct string_list *libraries; /* folders that the user named; may be null */

    /* What a build has learnt from the attempts that failed. */
    const char *complaints; /* all that the tools said; only what they refused is rewritten */
    bool as_armcc;          /* take files that name no compiler for armcc's */
};

/* `plan` starts as {0}. Free it after a failure too, when its notes are still worth showing. */
bool plan_make(struct plan *plan, const struct scenario *scenario,
               const struct plan_options *options, struct error *error);

/* Adds TivaWare's drivers in `folder`, to be linked as they are needed. `root` has their inc/ if
 * the folder's parent does not; it may be null. For `corrects_clock`, see
 * firmware/project/tivaware_clock.h. */
void plan_add_driverlib(struct plan *plan, const char *folder, const char *root,
                        bool corrects_clock);

void plan_free(struct plan *plan);

#endif
