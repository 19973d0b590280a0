/* Students zip the folder above the one that was asked for, leave backups beside their work, and
 * spell OS.C as Windows lets them. So the project's folder is searched for, and a real choice
 * between two is refused rather than guessed. */
#include "sim/grading/submission.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "sim/support/file.h"
#include "sim/support/path.h"

enum { MAX_ENTRIES = 20000, MAX_FILE_NAME = 100 };

static bool has_any_extension(const char *path, const char *const *extensions)
{
    while (*extensions && !path_has_extension(path, *extensions)) {
        extensions++;
    }
    return *extensions != NULL;
}

bool submission_is_code(const char *path)
{
    return has_any_extension(path, (const char *const[]){".c", ".cpp", ".s", ".asm", NULL});
}

bool submission_is_buildable(const char *path)
{
    static const char *const others[] = {".h",   ".hpp",    ".inc",     ".def", ".ld",
                                         ".cmd", ".uvproj", ".uvprojx", NULL};
    return submission_is_code(path) || has_any_extension(path, others);
}

void submission_list_files(const char *folder, struct string_list *paths)
{
    struct string_list queue = {0};
    string_list_add(&queue, ".");
    for (size_t next = 0; next < queue.count && paths->count + next < MAX_ENTRIES; next++) {
        struct string_list names = {0};
        struct error unreadable; /* its files are then missing, which is told */
        char *parent = path_join(folder, queue.items[next]);
        folder_list(parent, &names, &unreadable);
        for (size_t i = 0; i < names.count; i++) {
            const char *name = names.items[i];
            char *whole = path_join(parent, name);
            struct stat status;
            if (*name != '.' && strcmp(name, "__MACOSX") != 0 && lstat(whole, &status) == 0 &&
                (S_ISDIR(status.st_mode) || S_ISREG(status.st_mode))) {
                string_list_take(S_ISDIR(status.st_mode) ? &queue : paths,
                                 path_join(queue.items[next], name));
            }
            free(whole);
        }
        string_list_free(&names);
        free(parent);
    }
    string_list_free(&queue);
}

/* What follows `folder` in `path`, where "." is the top; or null. */
static const char *below(const char *path, const char *folder)
{
    return strcmp(folder, ".") == 0 ? path : path_within(path, folder);
}

static bool matches(const char *pattern, const char *path)
{
    return path && fnmatch(pattern, path, FNM_PATHNAME | FNM_CASEFOLD) == 0;
}

static bool is_pattern(const char *name)
{
    return strpbrk(name, "*?[") != NULL;
}

/* How well a folder suits as the project: by the entries of `take` that it has, or without `take`
 * by having a project file, or C in itself or in src/. */
static size_t rate_folder(const struct suite *suite, const struct string_list *files,
                          const char *folder)
{
    static const char *const any_c[] = {"*.c", "src/*.c", "*.uvproj*", "Makefile", NULL};
    bool is_whole = suite->take.count == 0;
    size_t found = 0;
    for (const char *const *name = is_whole ? any_c : (const char *const *)suite->take.items; *name;
         name++) {
        size_t i = 0;
        while (i < files->count && !matches(*name, below(files->items[i], folder))) {
            i++;
        }
        found += i < files->count;
    }
    return is_whole ? found > 0 && strcasecmp(path_name(folder), SUBMISSION_SHARED_FOLDER) != 0
                    : found;
}

static size_t depth_of(const char *folder)
{
    size_t depth = strcmp(folder, ".") != 0;
    for (; *folder; folder++) {
        depth += *folder == '/';
    }
    return depth;
}

/* Every folder that has a file somewhere below it. */
static struct string_list list_folders(const struct string_list *files)
{
    struct string_list folders = {0};
    string_list_add(&folders, ".");
    for (size_t i = 0; i < files->count; i++) {
        char *folder = path_folder(files->items[i]);
        while (!string_list_has(&folders, folder)) {
            string_list_take(&folders, folder);
            folder = path_folder(folder);
        }
        free(folder);
    }
    return folders;
}

/* The folders that suit best, and of those the nearest. */
static struct string_list find_projects(const struct suite *suite, const struct string_list *files)
{
    struct string_list folders = list_folders(files);
    struct string_list best = {0};
    size_t best_rank = 0;
    bool has_named = false;
    for (size_t i = 0; suite->within && i < folders.count; i++) {
        has_named |= matches(suite->within, path_name(folders.items[i]));
    }
    for (size_t i = 0; i < folders.count; i++) {
        const char *folder = folders.items[i];
        bool is_allowed = !has_named || matches(suite->within, path_name(folder));
        size_t rating = is_allowed ? rate_folder(suite, files, folder) : 0;
        size_t rank = rating ? rating * MAX_ENTRIES - depth_of(folder) : 0;
        if (rank > best_rank) {
            string_list_free(&best);
            best_rank = rank;
        }
        if (rank > 0 && rank == best_rank) {
            string_list_add(&best, folder);
        }
    }
    string_list_free(&folders);
    return best;
}

static void add_file(struct submission *submission, const char *file, char *place)
{
    string_list_take(&submission->originals, path_join(submission->path, file));
    string_list_take(&submission->places, place);
}

/* A file that is named in full gets the suite's spelling, and may lie in any one subfolder. */
static bool take_named(struct submission *submission, const struct string_list *files,
                       const char *project, const char *name)
{
    const char *found = NULL;
    size_t elsewhere = 0;
    for (size_t i = 0; i < files->count; i++) {
        const char *path = below(files->items[i], project);
        if (matches(name, path)) {
            add_file(submission, files->items[i], string_copy(name));
            return true;
        }
        if (path && matches(path_name(name), path_name(path))) {
            found = files->items[i];
            elsewhere++;
        }
    }
    if (elsewhere == 1) {
        add_file(submission, found, string_copy(name));
    }
    return elsewhere == 1;
}

static void take_listed(struct submission *submission, const struct suite *suite,
                        const struct string_list *files, const char *project)
{
    struct text missing = {0};
    for (size_t i = 0; i < suite->take.count; i++) {
        const char *name = suite->take.items[i];
        if (!is_pattern(name) && !take_named(submission, files, project, name)) {
            text_printf(&missing, "%s%s", missing.length ? ", " : "lacks ", name);
        }
        for (size_t j = 0; is_pattern(name) && j < files->count; j++) {
            const char *path = below(files->items[j], project);
            if (matches(name, path)) {
                add_file(submission, files->items[j], string_copy(path));
            }
        }
    }
    if (missing.length == 0 && submission->places.count == 0) {
        text_append(&missing, "has none of the files that are asked for");
    }
    submission->problem = missing.length ? text_take(&missing) : NULL;
}

static void take_whole(struct submission *submission, const struct string_list *files,
                       const char *project)
{
    char *parent = path_folder(project);
    for (size_t i = 0; i < files->count; i++) {
        const char *path = below(files->items[i], project);
        const char *beside = below(files->items[i], parent);
        if (path && submission_is_buildable(path)) {
            add_file(submission, files->items[i], string_copy(path));
        } else if (matches(SUBMISSION_SHARED_FOLDER "/*", beside) &&
                   submission_is_buildable(beside)) {
            add_file(submission, files->items[i], path_join("..", beside));
        }
    }
    free(parent);
}

static void search_folder(struct submission *submission, const struct suite *suite)
{
    struct string_list files = {0};
    submission_list_files(submission->path, &files);
    struct string_list projects = find_projects(suite, &files);
    const char *project = projects.count > 0 ? projects.items[0] : ".";
    bool is_nested = strcmp(project, ".") != 0;
    char *top = path_absolute(submission->path);
    submission->project_name = string_copy(path_name(is_nested ? project : top));
    free(top);
    if (projects.count > 1) {
        submission->problem =
            string_format("has two projects, in %s/ and %s/", projects.items[0], projects.items[1]);
    } else if (suite->take.count > 0) {
        take_listed(submission, suite, &files, project);
        for (size_t i = 0; i < files.count; i++) {
            if (submission_is_buildable(files.items[i]) && !suite_takes(suite, files.items[i])) {
                string_list_add(&submission->untaken, path_name(files.items[i]));
            }
        }
    } else if (projects.count == 0) {
        submission->problem = string_copy("has no C file");
    } else {
        take_whole(submission, &files, project);
    }
    if (is_nested && !submission->problem) {
        submission->note = string_format("found in %s/", project);
    }
    string_list_free(&projects);
    string_list_free(&files);
}

/* A course's web site often hands out single files, renamed after their students. */
static void take_single_file(struct submission *submission, const struct suite *suite)
{
    const char *place = suite->take.count == 1 ? suite->take.items[0] : "main.c";
    const char *extension = strrchr(place, '.');
    if (suite->take.count > 1 || is_pattern(place) || !extension ||
        !path_has_extension(submission->path, extension)) {
        submission->problem = string_copy("is not a folder; if it is an archive, unpack it");
        return;
    }
    string_list_add(&submission->originals, submission->path);
    string_list_add(&submission->places, place);
    submission->project_name = path_stem(place);
}

void submission_find_files(struct submission *submission, const struct suite *suite)
{
    struct stat status;
    if (stat(submission->path, &status) != 0 ||
        !(S_ISDIR(status.st_mode) || S_ISREG(status.st_mode))) {
        submission->problem = string_copy("is no folder or file that can be read");
    } else if (S_ISDIR(status.st_mode)) {
        search_folder(submission, suite);
    } else {
        take_single_file(submission, suite);
    }
}

bool submission_replaces(const struct submission *submission, const struct suite *suite,
                         const char *path)
{
    for (size_t i = 0; i < submission->places.count; i++) {
        if (strcasecmp(path_name(submission->places.items[i]), path_name(path)) == 0) {
            return true;
        }
    }
    /* Under "*.h" the instructor's other headers stay, but under "*.c" no code fills a gap. */
    return submission_is_code(path) && suite_takes(suite, path);
}

/* Cuts from all the names the folders that all start with, and then those that all end in. So
 * class/ada/Lab3 and class/bo/Lab3 become ada and bo. */
static void shorten_names(struct submission *all, size_t count)
{
    for (int from_end = 0; from_end <= 1; from_end++) {
        for (bool is_shared = true; is_shared;) {
            const char *first = all[0].name;
            const char *slash = from_end ? strrchr(first, '/') : strchr(first, '/');
            is_shared = slash != NULL;
            for (size_t i = 1; is_shared && i < count; i++) {
                const char *last = strrchr(all[i].name, '/');
                is_shared = from_end
                                ? last && strcmp(last, slash) == 0
                                : strncmp(all[i].name, first, (size_t)(slash - first) + 1) == 0;
            }
            for (size_t i = 0; is_shared && i < count; i++) {
                char *name = all[i].name;
                if (from_end) {
                    *strrchr(name, '/') = '\0';
                } else {
                    const char *rest = strchr(name, '/') + 1;
                    memmove(name, rest, strlen(rest) + 1);
                }
            }
        }
    }
}

static char *choose_file_name(const struct submission *all, size_t index)
{
    char *stem = string_copy(all[index].name);
    size_t length = 0;
    for (; stem[length] && (length < MAX_FILE_NAME || (stem[length] & 0xC0) == 0x80); length++) {
        unsigned char letter = (unsigned char)stem[length];
        if (!isalnum(letter) && letter < 0x80 && !(length > 0 && strchr("-.@", letter))) {
            stem[length] = '_';
        }
    }
    stem[length] = '\0';
    char *name = string_copy(length ? stem : "_");
    unsigned number = 1;
    for (size_t i = 0; i < index;) {
        if (strcasecmp(all[i++].file_name, name) == 0) {
            free(name);
            name = string_format("%s-%u", stem, ++number);
            i = 0;
        }
    }
    free(stem);
    return name;
}

struct submission *submission_name_all(const struct string_list *paths)
{
    struct submission *all = memory_zeroed(paths->count, sizeof *all);
    for (size_t i = 0; i < paths->count; i++) {
        all[i].path = paths->items[i];
        char *path = string_copy(all[i].path);
        for (size_t end = strlen(path); end > 1 && path[end - 1] == '/'; end--) {
            path[end - 1] = '\0';
        }
        all[i].name = *path_name(path) == '.' ? path_absolute(path) : path_in_absolute_folder(path);
        free(path);
    }
    shorten_names(all, paths->count);
    for (size_t i = 0; i < paths->count; i++) {
        all[i].file_name = choose_file_name(all, i);
    }
    return all;
}

void submission_free(struct submission *submission)
{
    free(submission->name);
    free(submission->file_name);
    free(submission->project_name);
    free(submission->problem);
    free(submission->note);
    string_list_free(&submission->originals);
    string_list_free(&submission->places);
    string_list_free(&submission->untaken);
}
