/* A program while it is being read, and the steps that take it from its files to its plan. */
#ifndef SIM_INPUT_PROJECT_READER_H
#define SIM_INPUT_PROJECT_READER_H

#include "sim/input/project/complaints.h"
#include "sim/input/project/manifest.h"
#include "sim/input/project/project.h"
#include "sim/input/project/source.h"

struct project_reader {
    const struct scenario *scenario;
    struct manifest manifest; /* empty unless the scenario has a project */
    struct complaints complaints;
    struct plan *plan;
    struct error *error;

    ARRAY(struct source *) sources;     /* C files and headers */
    struct string_list assembly;        /* the names of its copies */
    struct string_list include_folders; /* those that exist, as absolute paths */
    struct string_list names;           /* that texts and copies have taken */
    struct string_list replaced;        /* files, as the user will be told */
    struct string_list renames;         /* "THEIRS=OURS", as macros for each C file */
    struct text glue;                   /* C that joins the project to the port */
    bool has_switch, for_msp432;
};

/* project.c. The names that these two give are unique, and safe in an #include and on a command
 * line. The reader owns them, and takes `text`. */
const char *reader_claim_name(struct project_reader *reader, const char *wanted,
                              const char *extension);
const char *reader_add_text(struct project_reader *reader, const char *name, const char *extension,
                            char *text);
const struct source *reader_find_function(const struct project_reader *reader, const char *name);
bool reader_uses(const struct project_reader *reader, const char *word);

/* spares.c: takes from the manifest of a folder without a project file what is not to be built. */
void unused_files_leave_out(struct project_reader *reader);

/* files.c: goes through the manifest's files. */
bool files_add(struct project_reader *reader);
bool files_is_essential(const char *path); /* C of the folder's own, with no replacement */

/* includes.c */
void includes_find_folders(struct project_reader *reader);

/* Loads a C file and every header of the user's that it leads to. */
bool includes_load(struct project_reader *reader, const char *path, enum source_origin origin);

/* Once all edits are made: decides which files are copied, and has each #include name the copy. */
void includes_redirect(struct project_reader *reader);

/* stock.c: the course's own files, for which ticklab has replacements. */
bool stock_is_startup(const char *path); /* by its contents */
bool stock_is_support(const char *path);
const char *stock_header(const char *name); /* our spelling of it, or null */

/* Null if our replacement will do for this support file. Otherwise what ours has that will not,
 * such as "no BSP_Beep", for the caller to free. */
char *stock_find_difference(const struct project_reader *reader, const struct source *support);

/* constants.c, dialect.c and inline_assembly.c: edits for what armcc takes and gcc does not. */
void dialect_choose(struct project_reader *reader, bool as_armcc);
void constants_translate(const struct project_reader *reader, struct source *source);
void dialect_translate(const struct project_reader *reader, struct source *source);
void inline_assembly_translate(struct project_reader *reader, struct source *source);

/* entry.c: refuses a project that lacks the function to start in. */
bool entry_choose(const struct project_reader *reader);

/* units.c: fills in the plan's files. */
void units_add(struct project_reader *reader);

#endif
