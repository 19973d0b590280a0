/* compile_commands.json, which Make, CMake and PlatformIO can write. Its commands are never run.
 * Only the options that say how C is to be read are taken from them. */
#include <cJSON.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/manifest.h"
#include "sim/input/project/source.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

void commands_split(const char *command, struct string_list *words)
{
    struct text word = {0};
    char quote = '\0';
    for (const char *at = command;; at++) {
        if (*at == '\0' || (!quote && strchr(" \t\n", *at))) {
            if (word.length > 0) {
                string_list_take(words, text_take(&word));
            }
            if (*at == '\0') {
                return;
            }
        } else if (quote ? *at == quote : *at == '"' || *at == '\'') {
            quote = (char)(quote ? '\0' : *at);
        } else {
            at += *at == '\\' && quote != '\'' && at[1] && strchr("\\\"' ", at[1]);
            text_append_n(&word, at, 1);
        }
    }
}

static bool is_about_the_language(const char *word)
{
    static const char known[] =
        " -fsigned-char -funsigned-char -fshort-enums -fno-short-enums -fshort-wchar -fcommon"
        " -fno-common -fwrapv -fno-builtin -ffreestanding -fno-strict-aliasing -fgnu89-inline"
        " -fomit-frame-pointer -fno-omit-frame-pointer -fsingle-precision-constant -ffast-math"
        " -fno-inline -fms-extensions -fpermissive -fpack-struct ";
    return text_lists(known, word, strlen(word)) || strncmp(word, "-std=", strlen("-std=")) == 0;
}

static void note_machine(struct manifest *manifest, const char *word)
{
    manifest->has_fpu |= manifest_asks_for_fpu(word);
    if (!manifest->level) {
        manifest->level = manifest_level_of(word);
    }
}

/* An option whose value stands joined to it or in the next word; null for any other. */
static const char *find_valued_option(const char *word)
{
    static const char *const options[] = {
        "-I",           "-isystem", "-iquote",   "-include",        "--preinclude=",
        "--preinclude", "-D",       "--define=", "--include_path=", "-U"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        if (strncmp(word, options[i], strlen(options[i])) == 0) {
            return options[i];
        }
    }
    return NULL;
}

static void add_valued_option(struct manifest *manifest, const char *option, const char *value,
                              const char *folder, struct string_list *flags)
{
    if (strcmp(option, "-D") == 0 || strcmp(option, "--define=") == 0 ||
        strcmp(option, "-U") == 0) {
        string_list_take(flags, string_format("-%c%s", option[1] == 'U' ? 'U' : 'D', value));
        return;
    }
    char *path = windows_path_find(folder, value);
    if (strstr(option, "include") && !strstr(option, "path")) {
        path = path ? path : windows_path_find_moved(manifest->folder, value);
        STRING_LIST_ADD(flags, "-include", path ? path : value);
    } else {
        if (path) {
            string_list_take(flags, string_format("-I%s", path));
        }
        if (!string_list_has(&manifest->include_folders, path ? path : value)) {
            string_list_add(&manifest->include_folders, path ? path : value);
        }
    }
    free(path);
}

void commands_take_options(struct manifest *manifest, const struct string_list *words,
                           const char *folder, struct string_list *flags)
{
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->items[i];
        const char *option = find_valued_option(word);
        note_machine(manifest, word);
        if (option && (word[strlen(option)] || i + 1 < words->count)) {
            const char *value = word[strlen(option)] ? word + strlen(option) : words->items[++i];
            add_valued_option(manifest, option, value, folder, flags);
        } else if (is_about_the_language(word)) {
            string_list_add(flags, word);
        }
    }
}

void commands_note_core(struct manifest *manifest, const struct string_list *words)
{
    const char *core = NULL;
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->items[i];
        if (strcmp(word, "-mcpu=cortex-m4") == 0 || strcmp(word, "-mcpu=cortex-m3") == 0) {
            return;
        }
        bool is_core = strncmp(word, "-mcpu=cortex-", strlen("-mcpu=cortex-")) == 0;
        core = is_core && !strstr(word, "cortex-m4") ? word + strlen("-mcpu=") : core;
    }
    manifest->device = core && !manifest->device ? string_copy(core) : manifest->device;
}

/* Make often gives assembly straight to the assembler, whose commands are not recorded. */
static void add_unlisted_assembly(struct manifest *manifest)
{
    struct string_list paths = {0};
    manifest_list_tree(manifest->folder, false, &paths);
    for (size_t i = 0; i < paths.count; i++) {
        if (manifest_is_assembly(paths.items[i])) {
            manifest_add_spare(manifest, paths.items[i]);
        }
    }
    string_list_free(&paths);
}

static const char *string_at(const cJSON *entry, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(entry, key));
}

/* The file holds absolute paths, which are wrong once the project has moved. */
static char *find_folder(const struct manifest *manifest, const char *written)
{
    char *folder = path_join(manifest->folder, written ? written : ".");
    if (folder_exists(folder)) {
        return folder;
    }
    free(folder);
    return string_copy(manifest->folder);
}

static bool read_entry(struct manifest *manifest, const cJSON *entry)
{
    const char *file = string_at(entry, "file");
    const char *command = string_at(entry, "command");
    struct string_list words = {0};
    const cJSON *argument = NULL;
    cJSON_ArrayForEach(argument, cJSON_GetObjectItemCaseSensitive(entry, "arguments"))
    {
        string_list_add(&words, cJSON_IsString(argument) ? argument->valuestring : "");
    }
    if (command && words.count == 0) {
        commands_split(command, &words);
    }
    bool is_whole = file && words.count > 0;
    char *folder = find_folder(manifest, string_at(entry, "directory"));
    char *path = is_whole ? path_join(folder, file) : NULL;
    if (path && !string_list_has(&manifest->files, path)) {
        string_list_add(&manifest->files, path);
        commands_take_options(manifest, &words, folder, ARRAY_PUSH(&manifest->file_flags));
        commands_note_core(manifest, &words);
    }
    free(path);
    free(folder);
    string_list_free(&words);
    return is_whole;
}

bool commands_read(struct manifest *manifest, struct error *error)
{
    const char *path = manifest->project_file;
    char *text = source_read_text(path, error);
    if (!text) {
        return false;
    }
    cJSON *entries = cJSON_Parse(text);
    bool ok = (cJSON_IsArray(entries) && entries->child) ||
              error_set(error, "%s: not a list of compile commands, or an empty one", path);
    unsigned number = 1;
    for (const cJSON *entry = ok ? entries->child : NULL; entry && ok; entry = entry->next) {
        ok = read_entry(manifest, entry) ||
             error_set(error, "%s: entry %u needs a \"file\", and a \"command\" or \"arguments\"",
                       path, number);
        number++;
    }
    manifest->compiler = COMPILER_GCC;
    add_unlisted_assembly(manifest);
    cJSON_Delete(entries);
    free(text);
    return ok;
}
