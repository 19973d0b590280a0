/* What a project consists of: by its Keil project file, or else by what lies in its folder. */
#ifndef SIM_INPUT_PROJECT_MANIFEST_H
#define SIM_INPUT_PROJECT_MANIFEST_H

#include "sim/support/error.h"
#include "sim/support/string_list.h"

/* What a file was written for. Where nothing says, it is tried as gcc's first. */
enum compiler { COMPILER_UNKNOWN, COMPILER_ARMCC };

/* Paths are as the project spells them, from `folder`. */
struct manifest {
    char *folder;       /* absolute */
    char *project_file; /* null if there is none */
    char *device;       /* null if none is named */
    enum compiler compiler;
    struct string_list files, include_folders, defines;
    bool signed_char, enums_are_int;
};

/* `path` is a folder or a project file. Free the manifest after a failure too. */
bool manifest_read(struct manifest *manifest, const char *path, struct error *error);
void manifest_free(struct manifest *manifest);

bool manifest_is_assembly(const char *path);

/* As Lab3.c and Lab3.uvprojx are for Lab3_4C123. */
bool manifest_is_named_for(const char *file, const char *folder);

#endif
