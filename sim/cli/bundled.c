#include "sim/cli/bundled.h"

#include <stdlib.h>
#include <string.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"

static void add_names(const char *folder, const char *prefix, struct string_list *names)
{
    struct error ignored;
    struct string_list entries = {0};
    struct string_list own = {0};
    (void)folder_list(folder, &entries, &ignored);
    for (size_t i = 0; i < entries.count; i++) {
        const char *entry = entries.items[i];
        if (path_has_extension(entry, ".json")) {
            char *stem = path_stem(entry);
            string_list_take(&own, path_join(prefix, stem));
            free(stem);
        }
    }
    string_list_sort(&own); /* without ".json", so that a bug comes before its "-fixed" */
    string_list_extend(names, &own);
    string_list_free(&own);
    for (size_t i = 0; i < entries.count; i++) {
        char *inner = path_join(folder, entries.items[i]);
        char *inner_prefix = path_join(prefix, entries.items[i]);
        if (folder_exists(inner)) {
            add_names(inner, inner_prefix, names);
        }
        free(inner_prefix);
        free(inner);
    }
    string_list_free(&entries);
}

struct string_list bundled_names(void)
{
    struct string_list names = {0};
    char *folder = resource_path("scenarios");
    add_names(folder, "", &names);
    free(folder);
    return names;
}

char *bundled_path(const char *name)
{
    char *relative = string_format("scenarios/%s.json", name);
    char *path = resource_path(relative);
    free(relative);
    return path;
}

const char *bundled_find(const struct string_list *names, const char *word)
{
    for (size_t i = 0; i < names->count; i++) {
        if (strcmp(names->items[i], word) == 0 || strcmp(path_name(names->items[i]), word) == 0) {
            return names->items[i];
        }
    }
    return NULL;
}
