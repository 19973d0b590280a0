/* A plain tree does not say which of the files in its subfolders belong to the program. So they are
 * taken as a linker takes files from a library: one is built if it defines something that the
 * program uses and lacks, and nothing that it has. Old copies and other boards' files stay out. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/reader.h"
#include "sim/input/project/stock.h"
#include "sim/support/path.h"

#define MAX_CANDIDATES 1000

struct candidate {
    char *path;
    const char *shown;
    struct string_list functions; /* those that no other file may define too */
    struct string_list others;    /* weak and conditional functions */
    struct string_list variables;
    bool is_taken;
};

/* Sets of names, as tsearch() keeps them. */
struct needs {
    void *mentioned, *imported, *defined;
    size_t sources_seen, assemblies_seen;
};

static int compare_names(const void *left, const void *right)
{
    return strcmp(left, right);
}

static void set_take(void **set, char *name)
{
    char **kept = tsearch(name, set, compare_names);
    if (!kept || *kept != name) {
        free(name);
    }
}

static bool set_has(void *const *set, const char *name)
{
    return tfind(name, set, compare_names) != NULL;
}

static void see_source(struct needs *needs, const struct source *source)
{
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        bool is_use = token->depth > 0 || token->in_directive ||
                      (token > source->tokens.items && token_is(token - 1, "="));
        if (token->kind == TOKEN_WORD && is_use) {
            set_take(&needs->mentioned, token_copy(token));
        }
    }
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *found = &source->declarations.items[i];
        if (outline_exports(found) && !found->weak_word) {
            set_take(&needs->defined, token_copy(found->name));
        } else if (found->extern_word) {
            set_take(&needs->imported, token_copy(found->name));
        }
    }
}

static void see_assembly(struct needs *needs, const struct assembly_file *file)
{
    static const char letters[] = "_0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    for (size_t i = 0; i < file->assembly.statements.count; i++) {
        const struct armasm_statement *statement = &file->assembly.statements.items[i];
        for (const char *at = statement->operands; *at; at += strcspn(at, letters)) {
            size_t length = strspn(at, letters);
            set_take(&needs->mentioned, string_copy_n(at, length));
            set_take(&needs->imported, string_copy_n(at, length));
            at += length;
        }
    }
    struct string_list exports = {0};
    armasm_list_exports(&file->assembly, &exports);
    for (size_t i = 0; !file->is_startup && i < exports.count; i++) { /* a startup's are weak */
        set_take(&needs->defined, string_copy(exports.items[i]));
    }
    string_list_free(&exports);
}

static void see_news(struct needs *needs, const struct project_reader *reader)
{
    for (; needs->sources_seen < reader->sources.count; needs->sources_seen++) {
        see_source(needs, reader->sources.items[needs->sources_seen]);
    }
    for (; needs->assemblies_seen < reader->assemblies.count; needs->assemblies_seen++) {
        see_assembly(needs, &reader->assemblies.items[needs->assemblies_seen]);
    }
}

static void read_candidate(struct candidate *candidate)
{
    struct error unreadable; /* it then defines nothing */
    char *text = source_read_text(candidate->path, &unreadable);
    if (text && manifest_is_assembly(candidate->path)) {
        struct armasm assembly = {0};
        armasm_read_file(&assembly, text, ARMASM_GNU);
        armasm_list_exports(&assembly, &candidate->functions);
        armasm_free(&assembly);
        free(text);
    } else if (text) {
        struct source *source = source_create(NULL, text);
        for (size_t i = 0; i < source->declarations.count; i++) {
            const struct outline_declaration *found = &source->declarations.items[i];
            struct string_list *list = !found->body                  ? &candidate->variables
                                       : outline_is_exclusive(found) ? &candidate->functions
                                                                     : &candidate->others;
            if (outline_exports(found)) {
                string_list_take(list, token_copy(found->name));
            }
        }
        source_destroy(source);
    }
}

/* A project file says what else is built, so there only the spares are open to choice. */
static size_t count_open(struct project_reader *reader)
{
    bool is_closed = reader->manifest.project_file && reader->manifest.spares.count == 0;
    size_t all = is_closed ? 0 : reader_tree(reader)->count;
    return reader->manifest.project_file ? reader->manifest.spares.count : all;
}

/* The absolute path of a source in the tree that nothing else has seen to, or null. */
static char *find_unclaimed(struct project_reader *reader, size_t index)
{
    const char *shown = reader->tree.items[index];
    bool is_loose = index >= reader->manifest.spares.count && !strchr(shown, '/');
    if (is_loose || !manifest_is_source(shown)) {
        return NULL;
    }
    char *whole = path_join(reader->manifest.folder, shown);
    char *path = path_absolute(whole);
    char *folder = path_folder(path);
    const char *freertos = library_files_root(reader, LIBRARY_FREERTOS);
    bool is_in_library =
        libraries_is_driverlib(folder) ||
        (freertos && path_within(path, freertos) && index >= reader->manifest.spares.count &&
         path_within(freertos, reader->manifest.folder));
    bool is_claimed = is_in_library || files_has(reader, path) ||
                      (stock_is_support(path) && stock_is_the_courses(path));
    free(folder);
    free(whole);
    if (is_claimed) {
        free(path);
    }
    return is_claimed ? NULL : path;
}

void tree_list_startup(struct project_reader *reader)
{
    const struct string_list *tree = &reader->tree;
    for (size_t i = 0, seen = 0; i < count_open(reader) && seen < MAX_CANDIDATES; i++) {
        char *path = find_unclaimed(reader, i);
        struct startup startup =
            path ? startup_read(path, &reader->table_sections) : (struct startup){0};
        if ((startup_starts(&startup) && !startup.has_main) || startup.is_system) {
            files_add(reader, path, tree->items[i], ORIGIN_PROJECT);
        }
        seen += path != NULL;
        free(path);
    }
}

/* With ticklab's vector table, no file of the program mentions its handlers. */
static bool is_handler(const struct project_reader *reader, const char *name)
{
    return !reader->is_lab && !reader->plan->has_startup && stock_routes_any(name);
}

static bool offers(const struct project_reader *reader, const struct needs *needs,
                   const struct string_list *names, void *const *wanted)
{
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        if (!set_has(&needs->defined, name) &&
            (set_has(wanted, name) || is_handler(reader, name) ||
             complaints_say(&reader->complaints, "undefined reference to `%s'", name))) {
            return true;
        }
    }
    return false;
}

static bool is_needed(const struct project_reader *reader, const struct needs *needs,
                      const struct candidate *candidate)
{
    for (size_t i = 0; i < candidate->functions.count; i++) {
        if (set_has(&needs->defined, candidate->functions.items[i])) {
            return false;
        }
    }
    return offers(reader, needs, &candidate->functions, &needs->mentioned) ||
           offers(reader, needs, &candidate->others, &needs->mentioned) ||
           offers(reader, needs, &candidate->variables, &needs->imported);
}

static bool take_needed(struct project_reader *reader, struct candidate *candidates, size_t count)
{
    struct needs needs = {0};
    set_take(&needs.mentioned,
             string_copy(reader->scenario->entry ? reader->scenario->entry : "main"));
    static const char *const system_calls[] = {"_write", "_read", "_sbrk"}; /* which newlib makes */
    for (size_t i = 0; reader->plan->uses_newlib && i < COUNT_OF(system_calls); i++) {
        set_take(&needs.mentioned, string_copy(system_calls[i]));
    }
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        see_news(&needs, reader);
        if (!candidates[i].is_taken && is_needed(reader, &needs, &candidates[i])) {
            candidates[i].is_taken = true;
            ok = files_load(reader, &(struct listed_file){candidates[i].path,
                                                          .shown = (char *)candidates[i].shown});
            i = (size_t)-1; /* it may need one that was passed over */
        }
    }
    tdestroy(needs.mentioned, free);
    tdestroy(needs.imported, free);
    tdestroy(needs.defined, free);
    return ok;
}

static bool is_loaded(const struct project_reader *reader, const char *path)
{
    bool found = false;
    for (size_t i = 0; i < reader->sources.count; i++) {
        found |= strcmp(reader->sources.items[i]->path, path) == 0;
    }
    for (size_t i = 0; i < reader->assemblies.count; i++) {
        found |= strcmp(reader->assemblies.items[i].path, path) == 0;
    }
    return found;
}

bool tree_load_needed(struct project_reader *reader)
{
    const struct string_list *tree = &reader->tree;
    ARRAY(struct candidate) candidates = {0};
    for (size_t i = 0; i < count_open(reader) && candidates.count < MAX_CANDIDATES; i++) {
        char *path = find_unclaimed(reader, i);
        if (path && !is_loaded(reader, path)) {
            struct candidate *candidate = ARRAY_PUSH(&candidates);
            *candidate = (struct candidate){.path = path, .shown = tree->items[i]};
            read_candidate(candidate);
        } else {
            free(path);
        }
    }
    bool ok = take_needed(reader, candidates.items, candidates.count);
    string_list_free(&reader->unused);
    for (size_t i = 0; i < candidates.count; i++) {
        if (!candidates.items[i].is_taken) {
            string_list_add(&reader->unused, candidates.items[i].shown);
        }
        free(candidates.items[i].path);
        string_list_free(&candidates.items[i].functions);
        string_list_free(&candidates.items[i].others);
        string_list_free(&candidates.items[i].variables);
    }
    free(candidates.items);
    return ok;
}
