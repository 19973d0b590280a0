/* A gcc project's own linker script: which file it is, and which section it puts at address 0. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/reader.h"
#include "sim/support/path.h"

enum { MAX_SCRIPTS = 8 };

static bool is_named(const struct manifest *manifest, const char *name)
{
    return manifest->layout_file && strcasestr(manifest->layout_file, path_name(name)) &&
           !path_has_extension(name, ".cmd");
}

/* The text of a script in the tree from its SECTIONS on. Null for any other file, such as the part
 * of a script that has only its MEMORY. */
static char *read_sections(const struct project_reader *reader, const char *name)
{
    struct error unreadable;
    char *path = path_join(reader->manifest.folder, name);
    bool may_be = path_has_extension(name, ".ld") || path_has_extension(name, ".lds") ||
                  is_named(&reader->manifest, name);
    char *text = may_be ? source_read_text(path, &unreadable) : NULL;
    char *sections =
        text && strstr(text, "SECTIONS") ? string_copy(strstr(text, "SECTIONS")) : NULL;
    free(text);
    free(path);
    return sections;
}

char *linker_script_find(struct project_reader *reader, const char *startup)
{
    const struct manifest *manifest = &reader->manifest;
    const struct string_list *tree = reader_tree(reader);
    char *home = path_folder(startup);
    char *best = NULL;
    int best_rank = 0;
    for (size_t i = 0; i < tree->count; i++) {
        const char *name = tree->items[i];
        char *sections = read_sections(reader, name);
        char *path = path_join(manifest->folder, name);
        bool is_chosen = i < manifest->spares.count || is_named(manifest, name);
        int rank = !sections ? 0 : is_chosen ? 3 : path_within(path, home) ? 2 : 1;
        free(rank > best_rank ? best : path);
        best = rank > best_rank ? path : best;
        best_rank = rank > best_rank ? rank : best_rank;
        free(sections);
    }
    free(home);
    return best;
}

void linker_script_list_tables(struct project_reader *reader)
{
    struct string_list *names = &reader->table_sections;
    for (size_t i = 0; reader->manifest.compiler <= COMPILER_GCC &&
                       i < reader_tree(reader)->count && names->count < MAX_SCRIPTS;
         i++) {
        char *sections = read_sections(reader, reader->tree.items[i]);
        const char *first = sections ? strstr(sections, "*(") : NULL;
        int length = first ? (int)strcspn(first + 2, ")* \n") : 0;
        char *quoted = string_format("\"%.*s\"", length, first ? first + 2 : "");
        if (length > 0 && strcmp(quoted, "\".text\"") != 0) {
            string_list_add(names, quoted);
        }
        free(quoted);
        free(sections);
    }
}
