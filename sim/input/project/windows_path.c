/* A path is followed one name at a time. The exact spelling wins where there is a choice. */
#include "sim/input/project/windows_path.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"

#define SLASHES     "/\\"
#define MAX_PARENTS 6

char *windows_path_with_slashes(const char *path)
{
    char *copy = string_copy(path);
    for (char *at = strchr(copy, '\\'); at; at = strchr(at, '\\')) {
        *at = '/';
    }
    return copy;
}

static char *find_name(const char *folder, const char *name)
{
    char *path = path_join(folder, name);
    if (access(path, F_OK) == 0) {
        return path;
    }
    free(path);
    path = NULL;
    struct string_list names = {0};
    struct error unreadable; /* which is the same as empty here */
    folder_list(folder, &names, &unreadable);
    for (size_t i = 0; i < names.count && !path; i++) {
        if (strcasecmp(names.items[i], name) == 0) {
            path = path_join(folder, names.items[i]);
        }
    }
    string_list_free(&names);
    return path;
}

char *windows_path_find(const char *folder, const char *path)
{
    char *names = string_copy(path);
    char *found = string_copy(path[0] == '/' ? "/" : folder);
    char *rest = NULL;
    for (const char *name = strtok_r(names, SLASHES, &rest); name && found;
         name = strtok_r(NULL, SLASHES, &rest)) {
        char *next = find_name(found, name);
        free(found);
        found = next;
    }
    char *absolute = found ? path_absolute(found) : NULL;
    free(found);
    free(names);
    return absolute;
}

static bool has_first_name(const char *folder, const char *path)
{
    char *first = string_format("%s/%.*s", folder, (int)strcspn(path, SLASHES), path);
    bool has = access(first, F_OK) == 0;
    free(first);
    return has;
}

/* Far folders may be large, so they are not listed for a name in another case. */
static char *find_from_above(const char *folder, const char *path, unsigned parents)
{
    char *above = string_copy(folder);
    char *found = NULL;
    for (unsigned i = 0; i <= parents && !found; i++) {
        char *next = path_folder(above);
        found = i < 2 || has_first_name(above, path) ? windows_path_find(above, path) : NULL;
        free(above);
        above = next;
    }
    free(above);
    return found;
}

/* What follows the first name of `path` and any "../" after it. */
static const char *shorten(const char *path)
{
    path += strcspn(path, SLASHES);
    return path + strspn(path, "." SLASHES);
}

char *windows_path_find_end(const char *folder, const char *path)
{
    char *found = NULL;
    for (const char *end = path + strspn(path, "." SLASHES); *shorten(end) && !found;
         end = shorten(end)) {
        found = find_from_above(folder, end, MAX_PARENTS);
    }
    return found;
}

static char *find_anywhere(const char *folder, const char *path, const char *const *places)
{
    const char *first = path + strspn(path, "." SLASHES);
    const char *name = first;
    while (*shorten(name)) {
        name = shorten(name);
    }
    char *found = windows_path_find_end(folder, path);
    for (; *places && *name && !found; places++) {
        char *nearby = string_format("%s/%s", *places, name);
        found = windows_path_find(folder, nearby);
        free(nearby);
    }
    bool led_up = strncmp(path, "..", 2) == 0 && name == first;
    return found || !*name || name == path
               ? found
               : find_from_above(folder, name, led_up ? MAX_PARENTS : 1);
}

static char *keep_if(char *path, bool (*exists)(const char *))
{
    if (path && !exists(path)) {
        free(path);
        return NULL;
    }
    return path;
}

char *windows_path_find_file(const char *folder, const char *path)
{
    return keep_if(windows_path_find(folder, path), file_exists);
}

char *windows_path_find_moved(const char *folder, const char *path)
{
    static const char *const places[] = {".", "src", "inc", "include", "../inc", "../../inc", NULL};
    return keep_if(find_anywhere(folder, path, places), file_exists);
}

char *windows_path_find_moved_folder(const char *folder, const char *path)
{
    static const char *const places[] = {".", NULL};
    return keep_if(find_anywhere(folder, path, places), folder_exists);
}
