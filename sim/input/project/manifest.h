/* What a project consists of: by its project file, or else by what lies in its folder. */
#ifndef SIM_INPUT_PROJECT_MANIFEST_H
#define SIM_INPUT_PROJECT_MANIFEST_H

#include "sim/support/error.h"
#include "sim/support/memory.h"
#include "sim/support/string_list.h"

#define MANIFEST_CCS_FILE ".cproject"

/* What a file was written for. Where nothing says, it is tried as gcc's first. */
enum compiler { COMPILER_UNKNOWN, COMPILER_GCC, COMPILER_ARMCC, COMPILER_ARMCLANG, COMPILER_TI };

/* Paths are as the project spells them, from `folder`. */
struct manifest {
    char *folder;       /* absolute */
    char *project_file; /* null if there is none */
    char *device;       /* null if none is named */
    enum compiler compiler;
    struct string_list files, include_folders, defines, assembler_defines;
    struct string_list flags;             /* gcc's options for every C file */
    ARRAY(struct string_list) file_flags; /* and those for each of the first `files` */
    const char *level;                    /* such as "O2"; null if the project does not say */
    bool has_fpu, signed_char, enums_are_int;
    char *heap;                /* the file of FreeRTOS that a Keil pack is to supply, or null */
    unsigned freertos_version; /* of that pack, as 1004 for 10.4; 0 if there is none */

    bool has_cmsis_rtos;  /* and takes that pack's layer for CMSIS-RTOS2 too */
    char *layout_file;    /* its scatter file, .cmd file or linker script, or null */
    unsigned stack_bytes; /* 0 unless the project file sets it */

    /* Files that are built only if the program needs them, before any other of a plain tree: those
     * that a Makefile names, and the sources of a library that the project links. */
    struct string_list spares;

    bool is_library; /* by what its project file says */
    char *choice;    /* for the user, if the folder left one to be made; or null */

    /* For a folder with no project file: the command that would write its compile_commands.json,
     * if it has a Makefile or the like. */
    const char *commands_recipe;
};

/* `path` is a folder or a project file. Free the manifest after a failure too. */
bool manifest_read(struct manifest *manifest, const char *path, struct error *error);
void manifest_free(struct manifest *manifest);

bool manifest_is_assembly(const char *path);
bool manifest_is_c(const char *path); /* or C++ */
bool manifest_is_cxx(const char *path);
bool manifest_is_source(const char *path);
bool manifest_is_binary(const char *path); /* an object file or a library */

bool manifest_is_keil_file(const char *path);
bool manifest_has_ide_file(const struct string_list *names);

/* Gives it the settings of every new project of Code Composer's. */
void manifest_assume_ccs(struct manifest *manifest);

bool manifest_is_our_chip(const char *device); /* true for null */

/* `path` starts from the project's folder. False if there is no such file. */
bool manifest_add_spare(struct manifest *manifest, const char *path);

/* As Lab3.c and Lab3.uvprojx are for Lab3_4C123. */
bool manifest_is_named_for(const char *file, const char *folder);

/* Only for a file that is missing, and so cannot be judged by its contents: could the project do
 * without it, since ticklab or a library may have its like? */
bool manifest_can_spare(const char *path);

/* Adds the files below `folder`, as paths from it, nearest first. It leaves out hidden ones, and
 * folders that are projects of their own unless `into_projects`. */
void manifest_list_tree(const char *folder, bool into_projects, struct string_list *paths);

/* "O2" for "-O2" and the like, as a string that lasts; null for any other option. */
const char *manifest_level_of(const char *option);

unsigned manifest_read_version(const char *text); /* 1004 for "10.4.3" */

bool manifest_asks_for_fpu(const char *option);

/* Each fills in the manifest from its `project_file`. */
bool uvision_read(struct manifest *manifest, struct error *error);
bool ccs_read(struct manifest *manifest, struct error *error);
bool commands_read(struct manifest *manifest, struct error *error);

/* Takes what a Makefile or the like, in the project's folder, spells out. Nothing in it is run. */
void script_read(struct manifest *manifest, const char *name);

/* Cuts a command into words, as a shell would. */
void commands_split(const char *command, struct string_list *words);

/* Takes the core for the device, if the options name only one that cannot be ours. */
void commands_note_core(struct manifest *manifest, const struct string_list *words);

/* Picks out of a compiler's options those that say how C is to be read, as gcc's `flags`, and those
 * that hold for the whole program. Paths start from `folder`. */
void commands_take_options(struct manifest *manifest, const struct string_list *words,
                           const char *folder, struct string_list *flags);

#endif
