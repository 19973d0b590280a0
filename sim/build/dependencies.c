#include "sim/build/dependencies.h"

#include <search.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/build/digest.h"
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

#define ABSENT     "--------------------------------"
#define UNREADABLE "++++++++++++++++++++++++++++++++" /* as a folder is */

void dependencies_start_clock(struct dependencies *dependencies)
{
    clock_gettime(CLOCK_REALTIME, &dependencies->opened);
}

static void leave_to_the_list(void *path)
{
    (void)path;
}

void dependencies_close(struct dependencies *dependencies)
{
    tdestroy(dependencies->by_path, leave_to_the_list);
    string_list_free(&dependencies->facts);
}

static int compare_paths(const void *left, const void *right)
{
    return strcmp(left, right);
}

static char *observe(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return string_format(ABSENT "%s", path);
    }
    struct error ignored;
    size_t size = 0;
    char *bytes = S_ISREG(status.st_mode) ? file_read(path, SIZE_MAX, &size, &ignored) : NULL;
    char *fact = string_format("%s%s", bytes ? digest_bytes(bytes, size).hex : UNREADABLE, path);
    free(bytes);
    return fact;
}

const char *dependencies_fact(struct dependencies *dependencies, const char *path)
{
    char *const *known = tfind(path, &dependencies->by_path, compare_paths);
    if (known) {
        return *known - DIGEST_LENGTH;
    }
    char *fact = observe(path);
    string_list_take(&dependencies->facts, fact);
    (void)tsearch(fact + DIGEST_LENGTH, &dependencies->by_path, compare_paths);
    return fact;
}

bool dependencies_hold(struct dependencies *dependencies, const struct string_list *facts)
{
    for (size_t i = 0; i < facts->count; i++) {
        const char *fact = facts->items[i];
        if (strcmp(dependencies_fact(dependencies, fact + DIGEST_LENGTH), fact) != 0) {
            return false;
        }
    }
    return true;
}

static void add_once(struct string_list *list, const char *string)
{
    if (!string_list_has(list, string)) {
        string_list_add(list, string);
    }
}

/* The prerequisites of a Make rule, with gcc's quoting undone. */
static struct string_list files_of_rule(const char *rule)
{
    struct string_list files = {0};
    struct text word = {0};
    const char *colon = strchr(rule, ':');
    for (const char *at = colon ? colon + 1 : ""; *at; at++) {
        bool is_quoted = (at[0] == '\\' && (at[1] == ' ' || at[1] == '\t' || at[1] == '#')) ||
                         (at[0] == '$' && at[1] == '$');
        if (is_quoted || !(*at == ' ' || *at == '\n' || (at[0] == '\\' && at[1] == '\n'))) {
            at += is_quoted;
            text_append_n(&word, at, 1);
        } else if (word.length) {
            add_once(&files, word.bytes);
            text_free(&word);
        }
    }
    text_free(&word);
    return files;
}

/* The digest is taken apart from the compiler's own reading, so they agree only if the file has
 * been still since before both. */
static void add_file(struct dependencies *dependencies, const char *path, struct string_list *facts)
{
    string_list_add(facts, dependencies_fact(dependencies, path));
    struct stat status;
    const struct timespec *opened = &dependencies->opened;
    if (stat(path, &status) != 0 || status.st_ctim.tv_sec > opened->tv_sec ||
        (status.st_ctim.tv_sec == opened->tv_sec && status.st_ctim.tv_nsec > opened->tv_nsec)) {
        dependencies->is_unsettled = true;
    }
}

/* A header that was only asked about is not in the rule. If a macro names it, nothing is kept. */
static void add_optional_names(struct dependencies *dependencies, const char *path,
                               struct string_list *names)
{
    struct error ignored;
    char *text = file_read(path, SIZE_MAX, NULL, &ignored);
    for (const char *at = text; at && (at = strstr(at, "__has_include"));) {
        at += strspn(at, "_abcdefghijklmnopqrstuvwxyz");
        at += strspn(at, " \t");
        dependencies->is_unsettled |= *at == '(' && !strchr("\"<", at[1 + strspn(at + 1, " \t")]);
        at += strcspn(at, "\"<\n");
        if (*at == '"' || *at == '<') {
            at++;
            string_list_take(names, string_copy_n(at, strcspn(at, "\">\n")));
        }
    }
    free(text);
}

/* The rule does not say how each #include was spelt, so take every spelling that could lead here.
 * We do not know the compiler's own folders, but their headers go by "name.h" or "sys/name.h". */
static void add_spellings(const char *path, const struct string_list *folders,
                          struct string_list *names)
{
    for (size_t i = 0; i < folders->count; i++) {
        const char *name = path_within(path, folders->items[i]);
        if (name) {
            add_once(names, name);
        }
    }
    char *folder = path_folder(path);
    char *longer = path_join(path_name(folder), path_name(path));
    add_once(names, path_name(path));
    add_once(names, longer);
    free(longer);
    free(folder);
}

/* Where a whole folder on the way is absent, that one fact covers all that could be in it. */
static void add_rival(struct dependencies *dependencies, const char *folder, const char *name,
                      struct string_list *facts)
{
    char *first = string_format("%s/%.*s", folder, (int)strcspn(name, "/"), name);
    char *whole = path_join(folder, name);
    const char *fact = dependencies_fact(dependencies, first);
    add_once(facts, fact[0] == ABSENT[0] ? fact : dependencies_fact(dependencies, whole));
    free(whole);
    free(first);
}

static bool lies_in_any(const char *path, const struct string_list *folders)
{
    for (size_t i = 0; i < folders->count; i++) {
        if (path_within(path, folders->items[i])) {
            return true;
        }
    }
    return false;
}

void dependencies_add_compilation(struct dependencies *dependencies, const char *rule,
                                  const struct string_list *arguments, struct string_list *facts)
{
    struct string_list files = files_of_rule(rule);
    struct string_list folders = {0};
    struct string_list names = {0};
    for (size_t i = 0; i < arguments->count; i++) {
        if (strncmp(arguments->items[i], "-I", 2) == 0) {
            add_once(&folders, arguments->items[i] + 2);
        }
    }
    for (size_t i = 0; i < files.count; i++) {
        const char *file = files.items[i];
        add_file(dependencies, file, facts);
        if (i == 0 || lies_in_any(file, &folders)) { /* quotes look beside the file first */
            char *folder = path_folder(file);
            add_once(&folders, folder);
            free(folder);
            add_optional_names(dependencies, file, &names);
        }
    }
    for (size_t i = 1; i < files.count; i++) {
        add_spellings(files.items[i], &folders, &names);
    }
    for (size_t i = 0; i < folders.count; i++) {
        for (size_t j = 0; j < names.count; j++) {
            add_rival(dependencies, folders.items[i], names.items[j], facts);
        }
    }
    string_list_free(&names);
    string_list_free(&folders);
    string_list_free(&files);
}
