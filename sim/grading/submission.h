/* One student's work: its name in the class, and the files that are taken from it. */
#ifndef SIM_GRADING_SUBMISSION_H
#define SIM_GRADING_SUBMISSION_H

#include "sim/grading/suite.h"

/* The folder that the course keeps its drivers in, beside each project. */
#define SUBMISSION_SHARED_FOLDER "inc"

struct submission {
    const char *path; /* as given */
    char *name;       /* the part of the path that tells it from the others */
    char *file_name;  /* for its outputs: safe on any file system, and unique in the class */

    /* Each file of `originals` is copied to the place at the same index, seen from the project. */
    struct string_list originals, places;
    struct string_list untaken; /* the names of its other files */
    char *project_name;         /* of the folder that holds them */

    char *problem; /* why no test can be run, or null */
    char *note;    /* where the files were found, if not at the top; or null */
};

/* Names a class, and reads nothing. The caller frees each submission, and the array. */
struct submission *submission_name_all(const struct string_list *paths);

void submission_find_files(struct submission *submission, const struct suite *suite);
void submission_free(struct submission *submission);

/* Is the instructor's file of this name one that the student gives, or should have given? */
bool submission_replaces(const struct submission *submission, const struct suite *suite,
                         const char *path);

/* Adds the files below `folder`, as paths from it, nearest first. Links and hidden files are left
 * out: a link could lead to another student's work. */
void submission_list_files(const char *folder, struct string_list *paths);

bool submission_is_code(const char *path);      /* C or assembly, but no header */
bool submission_is_buildable(const char *path); /* that, a header, or a project file */

#endif
