/* A path is followed one name at a time. The exact spelling wins where there is a choice. */
#include "sim/input/project/windows_path.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"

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
    if (file_exists(path) || folder_exists(path)) {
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
    for (const char *name = strtok_r(names, "/\\", &rest); name && found;
         name = strtok_r(NULL, "/\\", &rest)) {
        char *next = find_name(found, name);
        free(found);
        found = next;
    }
    char *absolute = found ? path_absolute(found) : NULL;
    free(found);
    free(names);
    return absolute;
}

char *windows_path_find_file(const char *folder, const char *path)
{
    char *found = windows_path_find(folder, path);
    if (found && !file_exists(found)) {
        free(found);
        return NULL;
    }
    return found;
}

char *windows_path_find_above(const char *folder, const char *path)
{
    enum { MAX_PARENTS = 5 };
    const char *rest = path + strspn(path, "./\\");
    char *above = string_copy(folder);
    char *found = NULL;
    for (unsigned i = 0; strncmp(path, "..", 2) == 0 && *rest && i < MAX_PARENTS && !found; i++) {
        char *next = path_folder(above);
        free(above);
        above = next;
        found = windows_path_find(above, rest);
    }
    free(above);
    return found;
}

static char *find_nearby(const char *folder, const char *end)
{
    static const char *const places[] = {".", "src", "inc", "include", "../inc", "../../inc"};
    char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(places) && !found; i++) {
        char *path = string_format("%s/%s", places[i], end);
        found = windows_path_find_file(folder, path);
        free(path);
    }
    return found;
}

char *windows_path_find_moved(const char *folder, const char *path)
{
    char *found = NULL;
    for (const char *end = path; *end && !found; end += strcspn(end, "/\\")) {
        end += strspn(end, "./\\");
        found = find_nearby(folder, end);
    }
    found = found ? found : windows_path_find_above(folder, path);
    if (found && !file_exists(found)) {
        free(found);
        return NULL;
    }
    return found;
}
