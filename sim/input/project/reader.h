/* A program while it is being read, and the steps that take it from its files to its plan. */
#ifndef SIM_INPUT_PROJECT_READER_H
#define SIM_INPUT_PROJECT_READER_H

#include "sim/input/plan.h"
#include "sim/input/project/armasm.h"
#include "sim/input/project/complaints.h"
#include "sim/input/project/libraries.h"
#include "sim/input/project/manifest.h"
#include "sim/input/project/source.h"
#include "sim/input/project/startup.h"

/* A file that the project or the scenario lists, or that a plain tree turns out to need. */
struct listed_file {
    char *path;  /* absolute; null if it is missing */
    char *shown; /* its name for the user */
    enum source_origin origin;
    const struct string_list *flags; /* its own, or null */
    struct startup startup;
};

struct assembly_file {
    char *path, *shown, *text;
    enum source_origin origin;
    const struct string_list *flags;
    struct armasm assembly;
    bool is_startup;
};

struct project_reader {
    const struct scenario *scenario;
    const struct plan_options *options;
    struct manifest manifest; /* empty unless the scenario has a project */
    struct complaints complaints;
    struct plan *plan;
    struct error *error;

    ARRAY(struct listed_file) files;
    ARRAY(struct source *) sources; /* C files and headers */
    ARRAY(struct assembly_file) assemblies;
    struct string_list include_folders; /* those that exist, as absolute paths */
    struct string_list names;           /* that texts and copies have taken */
    struct string_list renames;         /* "THEIRS=OURS", as macros for each C file */
    struct text glue;                   /* C that joins the program to the port and the startup */

    struct string_list tree;           /* see reader_tree() */
    struct string_list unused;         /* the sources in it that the program does not need */
    struct string_list table_sections; /* the first of each linker script, in quotes */
    struct libraries libraries;
    struct string_list tivaware_folders; /* whose files are linked as they are needed */
    bool has_tree, has_libraries;
    bool uses_freertos, borrows_freertos; /* the second: its sources, for headers of its own */

    const char *level; /* of optimisation, for the user's files */
    bool is_lab;     /* it is built on the course's board support, and keeps ticklab's stand-ins */
    bool has_switch; /* the port's has been adopted for one of the project's */
    bool for_msp432;
};

/* plan.c. The names that these two give are unique, and safe in an #include and on a command
 * line. The reader owns them, and takes `text`. */
const char *reader_claim_name(struct project_reader *reader, const char *wanted,
                              const char *extension);
const char *reader_add_text(struct project_reader *reader, const char *name, const char *extension,
                            char *text);
const struct source *reader_find_function(const struct project_reader *reader, const char *name);
bool reader_uses(const struct project_reader *reader, const char *word);
__attribute__((format(printf, 2, 3))) void reader_note(struct project_reader *reader,
                                                       const char *format, ...);

/* The manifest's spares, and then the other files that manifest_list_tree() gives. */
const struct string_list *reader_tree(struct project_reader *reader);

/* Records the first reason why the native engine cannot run the program, and takes it. */
void reader_need_firmware(struct project_reader *reader, char *reason);

/* files.c */
bool files_list(struct project_reader *reader); /* finds those of the manifest and the scenario */
void files_add(struct project_reader *reader, const char *path, const char *shown,
               enum source_origin origin);
bool files_has(const struct project_reader *reader, const char *path);
bool files_load(struct project_reader *reader, const struct listed_file *file);
bool files_load_own(
    struct project_reader *reader); /* all but startup files and the course's support */
bool files_load_support(struct project_reader *reader);

/* unused_files.c: takes from the manifest of a folder without a project file what is not to be
 * built. */
void unused_files_leave_out(struct project_reader *reader);

/* tree.c: lists the startup files among the spares and in a plain tree's subfolders, and loads the
 * other files there that the program needs. */
void tree_list_startup(struct project_reader *reader);
bool tree_load_needed(struct project_reader *reader);

/* includes.c */
void includes_find_folders(struct project_reader *reader);
void includes_add_folder(struct project_reader *reader, const char *folder);

/* Loads a C file and every header of the user's that it leads to. Null on failure. */
struct source *includes_load(struct project_reader *reader, const char *path,
                             enum source_origin origin);

/* copies.c: once all edits are made, adds the copies to the plan, with each #include naming them.
 */
void copies_write(struct project_reader *reader);

/* library_files.c */
bool library_files_check_named(struct project_reader *reader);
const char *library_files_root(struct project_reader *reader, enum library_kind kind); /* or null */
char *library_files_find_in_tivaware(struct project_reader *reader, const char *path);
char *library_files_find_header(struct project_reader *reader, const char *path); /* or null */

/* Notes what a header says of the libraries in use. True if it needs no reading of ours. */
bool library_files_see_header(struct project_reader *reader, const char *path);
void library_files_add_driverlib(struct project_reader *reader,
                                 const char *folder); /* null for any */
bool library_files_corrects_clock(struct project_reader *reader, const char *driverlib);

/* freertos.c */
const char *freertos_choose_port(struct project_reader *reader); /* from its root; or null */

/* Once the project's own part of FreeRTOS has failed to build with the rest from another version.
 */
void freertos_set_aside_partial_copy(struct project_reader *reader);
bool freertos_load(struct project_reader *reader);

/* Names the port's handlers for ticklab's vector table. For a project that takes Keil's layer for
 * CMSIS-RTOS2, it supplies the hooks and the tick's handler that would come with that. */
void freertos_connect(struct project_reader *reader);

/* advice.c: what to do about a build that has failed. */
void advice_give(struct project_reader *reader);

/* linker_script.c. The first gives the script that the project names, or else the one beside its
 * startup file, or the nearest; or null. The second fills in `table_sections`. */
char *linker_script_find(struct project_reader *reader, const char *startup);
void linker_script_list_tables(struct project_reader *reader);

/* runtime.c: chooses between the project's startup code and ticklab's. */
bool runtime_choose(struct project_reader *reader);

/* constants.c, dialect.c and inline_assembly.c: edits for what the project's compiler takes and gcc
 * does not. */
void dialect_choose(struct project_reader *reader);
void constants_translate(const struct project_reader *reader, struct source *source);
void dialect_translate(const struct project_reader *reader, struct source *source);
void inline_assembly_translate(struct project_reader *reader, struct source *source);

/* placement.c */
void placement_translate(struct project_reader *reader);

/* entry.c: refuses a project that lacks the function to start in. */
bool entry_choose(const struct project_reader *reader);

/* units.c: fills in the plan's files. */
void units_add(struct project_reader *reader);

#endif
