#include "sim/grading/workspace.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

#define TEST_FOLDER    "/test"
#define WORK_FOLDER    "/work"
#define MAX_COPY_BYTES (16U << 20)

/* The lowest number that is free. Few paths then serve the whole class, so that the cache knows the
 * instructor's files again, and a student's from one test to the next. */
static char *claim_folder(const char *scratch, struct error *error)
{
    for (unsigned number = 0;; number++) {
        char *folder = string_format("%s/%u", scratch, number);
        if (mkdir(folder, S_IRWXU) == 0) {
            return folder;
        }
        free(folder);
        if (errno != EEXIST) {
            error_set(error, "%s: %s", scratch, strerror(errno));
            return NULL;
        }
    }
}

static bool copy_to(const char *original, const char *folder, const char *place,
                    struct error *error)
{
    size_t size = 0;
    char *bytes = file_read(original, MAX_COPY_BYTES, &size, error);
    char *copy = path_join(folder, place);
    char *parent = path_folder(copy);
    bool copied = bytes && folder_create(parent, error) && file_write(copy, bytes, size, error);
    free(parent);
    free(copy);
    free(bytes);
    return copied;
}

static bool is_source_of_a_test(const struct suite *suite, const char *path)
{
    for (size_t i = 0; i < suite->tests.count; i++) {
        if (string_list_has(&suite->tests.items[i].sources, path)) {
            return true;
        }
    }
    return false;
}

static bool copy_tree(const struct suite *suite, const struct submission *submission,
                      const char *from, const char *to, struct error *error)
{
    struct string_list files = {0};
    submission_list_files(from, &files);
    bool copied = true;
    for (size_t i = 0; copied && i < files.count; i++) {
        const char *place = files.items[i];
        char *original = path_join(from, place);
        if (submission_is_buildable(place) && !submission_replaces(submission, suite, place) &&
            !is_source_of_a_test(suite, original)) {
            copied = copy_to(original, to, place, error);
        }
        free(original);
    }
    string_list_free(&files);
    return copied;
}

static bool copy_starter(const struct workspace *workspace, const struct suite *suite,
                         const struct submission *submission, const char *starter,
                         struct error *error)
{
    char *shared = windows_path_find(starter, "../" SUBMISSION_SHARED_FOLDER);
    char *copy = path_join(workspace->project, "../" SUBMISSION_SHARED_FOLDER);
    bool copied = copy_tree(suite, submission, starter, workspace->project, error) &&
                  (!shared || copy_tree(suite, submission, shared, copy, error));
    free(copy);
    free(shared);
    return copied;
}

static bool copy_headers(const struct suite *suite, const struct submission *submission,
                         const char *from, const char *to, struct error *error)
{
    struct string_list names = {0};
    bool copied = folder_list(from, &names, error);
    for (size_t i = 0; copied && i < names.count; i++) {
        const char *name = names.items[i];
        char *original = path_join(from, name);
        if (path_has_extension(name, ".h") && file_exists(original) &&
            !submission_replaces(submission, suite, name)) {
            copied = copy_to(original, to, name, error);
        }
        free(original);
    }
    string_list_free(&names);
    return copied;
}

/* The headers beside the suite and beside the sources come too, but none that the student gives. */
static bool copy_test(struct workspace *workspace, const struct suite *suite,
                      const struct suite_test *test, const struct submission *submission,
                      struct error *error)
{
    char *folder = string_format("%s" TEST_FOLDER, workspace->folder);
    bool copied = folder_create(folder, error) &&
                  copy_headers(suite, submission, suite->folder, folder, error);
    for (size_t i = 0; copied && i < test->sources.count; i++) {
        const char *source = test->sources.items[i];
        char *beside = path_folder(source);
        copied = copy_headers(suite, submission, beside, folder, error) &&
                 copy_to(source, folder, path_name(source), error);
        string_list_take(&workspace->program.sources, path_join(folder, path_name(source)));
        free(beside);
    }
    STRING_LIST_ADD(&workspace->program.includes, workspace->project, folder);
    free(folder);
    return copied;
}

/* A scenario's threads cannot go with a project, so there the files are its sources. */
static void list_as_sources(struct workspace *workspace)
{
    struct string_list files = {0};
    submission_list_files(workspace->project, &files);
    for (size_t i = 0; i < files.count; i++) {
        if (submission_is_code(files.items[i])) {
            string_list_take(&workspace->program.sources,
                             path_join(workspace->project, files.items[i]));
        }
    }
    string_list_free(&files);
}

static bool has_c(const char *folder)
{
    struct string_list files = {0};
    submission_list_files(folder, &files);
    bool has = false;
    for (size_t i = 0; i < files.count; i++) {
        has |= path_has_extension(files.items[i], ".c");
    }
    string_list_free(&files);
    return has;
}

bool workspace_open(struct workspace *workspace, const char *scratch, const struct suite *suite,
                    const struct suite_test *test, const struct submission *submission,
                    struct error *error)
{
    *workspace = (struct workspace){.folder = claim_folder(scratch, error)};
    if (!workspace->folder) {
        return false;
    }
    /* A project's name helps to choose among its files, as Lab3.c is chosen in Lab3_4C123. */
    const char *name = test->starter       ? path_name(test->starter)
                       : suite->take.count ? "project"
                                           : submission->project_name;
    workspace->project = string_format("%s" WORK_FOLDER "/%s", workspace->folder, name);
    bool is_open =
        folder_create(workspace->project, error) &&
        (!test->starter || copy_starter(workspace, suite, submission, test->starter, error));
    for (size_t i = 0; is_open && i < submission->places.count; i++) {
        is_open = copy_to(submission->originals.items[i], workspace->project,
                          submission->places.items[i], error);
    }
    if (test->image) {
        workspace->program.image = path_join(workspace->project, test->image);
        return is_open;
    }
    if (test->is_generated || !has_c(workspace->project)) {
        list_as_sources(workspace);
    } else {
        workspace->program.project = string_copy(workspace->project);
    }
    return is_open && copy_test(workspace, suite, test, submission, error);
}

void workspace_close(struct workspace *workspace)
{
    if (workspace->folder) {
        folder_remove(workspace->folder);
    }
    free(workspace->folder);
    free(workspace->project);
    free(workspace->program.project);
    free(workspace->program.image);
    string_list_free(&workspace->program.sources);
    string_list_free(&workspace->program.includes);
}

static bool skip(const char **text, const char *prefix)
{
    bool starts = strncmp(*text, prefix, strlen(prefix)) == 0;
    *text += starts ? strlen(prefix) : 0;
    return starts;
}

char *workspace_strip_paths(const struct workspace *workspace, const char *text)
{
    struct text stripped = {0};
    while (*text) {
        if (workspace->project && skip(&text, workspace->project)) {
            text_append(&stripped, skip(&text, "/") ? "" : "the project");
        } else if (workspace->folder && skip(&text, workspace->folder)) {
            (void)(skip(&text, TEST_FOLDER "/") || skip(&text, WORK_FOLDER "/") ||
                   skip(&text, "/"));
        } else {
            text_append_n(&stripped, text++, 1);
        }
    }
    return text_take(&stripped);
}
