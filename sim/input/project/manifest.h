/* What a project consists of: by its project file, or else by what lies in its folder. */
#ifndef SIM_INPUT_PROJECT_MANIFEST_H
#define SIM_INPUT_PROJECT_MANIFEST_H

#include "sim/support/error.h"
#include "sim/support/memory.h"
#include "sim/support/string_list.h"

/* What a file was written for. Where nothing says, it is tried as gcc's first. */
enum compiler { COMPILER_UNKNOWN, COMPILER_GCC, COMPILER_ARMCC, COMPILER_ARMCLANG, COMPILER_TI };

/* Paths are as the project spells them, from `folder`. */
struct manifest {
    char *folder;       /* absolute */
    char *project_file; /* null if there is none */
    char *device;       /* null if none is named */
    enum compiler compiler;
    struct string_list files, include_folders, defines, assembler_defines;
    ARRAY(struct string_list) file_flags; /* gcc's options for each of `files`, or none at all */
    const char *level;                    /* such as "O2"; null if the project does not say */
    bool has_fpu, signed_char, enums_are_int;
    char *heap;                /* the file of FreeRTOS that a Keil pack is to supply, or null */
    unsigned freertos_version; /* of that pack, as 1004 for 10.4; 0 if there is none */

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

bool manifest_asks_for_fpu(const char *option);

/* Each fills in the manifest from its `project_file`. */
bool uvision_read(struct manifest *manifest, struct error *error);
bool ccs_read(struct manifest *manifest, struct error *error);
bool commands_read(struct manifest *manifest, struct error *error);

/* Takes the options that a Makefile or the like spells out in full. Nothing in it is run. */
void commands_read_script(struct manifest *manifest, const char *path);

#endif
