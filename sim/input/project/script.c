/* A Makefile, CMakeLists.txt or platformio.ini, read for the options and the files that it spells
 * out. Variables are expanded and Make's conditions followed, but nothing is run: what only a
 * command could tell is left empty, and the rules for a plain tree make up for it. */
#include <ctype.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/manifest.h"
#include "sim/input/project/source.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

#define BLANKS " \t"

enum { MAX_NESTING = 12, MAX_EXPANSIONS = 20000, MAX_VALUE_BYTES = 1 << 16, MAX_INCLUDES = 16 };

struct script {
    const char *folder;
    struct string_list names, values; /* of the variables */
    struct string_list lines;         /* all that is no assignment, such as rules */
    unsigned expansions, includes;
};

static char **find_value(struct script *script, const char *name)
{
    for (size_t i = 0; i < script->names.count; i++) {
        if (strcmp(script->names.items[i], name) == 0) {
            return &script->values.items[i];
        }
    }
    return NULL;
}

static void assign(struct script *script, const char *name, const char *value, bool appends)
{
    char **old = find_value(script, name);
    if (old) {
        char *whole = string_format("%s%s%s", appends ? *old : "", appends ? " " : "", value);
        free(*old);
        *old = whole;
    } else {
        string_list_add(&script->names, name);
        string_list_add(&script->values, value);
    }
}

/* The first of `marks` that no bracket encloses, or the end of the text. */
static const char *find_outer(const char *at, const char *marks)
{
    for (int depth = 0; *at && (depth > 0 || !strchr(marks, *at)); at++) {
        depth += (*at == '(' || *at == '{') - (*at == ')' || *at == '}');
    }
    return at;
}

static void append_matches(const struct script *script, const char *pattern, struct text *out)
{
    char *whole = path_join(script->folder, pattern);
    glob_t found;
    bool has_any = glob(whole, 0, NULL, &found) == 0;
    for (size_t i = 0; has_any && i < found.gl_pathc; i++) {
        text_printf(out, "%s ", found.gl_pathv[i] + strlen(whole) - strlen(pattern));
    }
    globfree(&found);
    free(whole);
}

static void split_at_colons(char *list)
{
    for (char *at = list; (at = strchr(at, ':'));) {
        *at = ' ';
    }
}

/* Of Make's functions, those that find files, split a search path, or put -I and -D before a list.
 */
static void call_function(const struct script *script, char *call, struct text *out)
{
    const char *name = strsep(&call, BLANKS);
    char *prefix = "";
    if (strcmp(name, "subst") == 0 && call && strncmp(call, ":, ,", strlen(":, ,")) == 0) {
        call += strlen(":, ,");
        split_at_colons(call);
    } else if (strcmp(name, "addprefix") == 0 || strcmp(name, "patsubst") == 0) {
        const char *pattern = *name == 'p' ? strsep(&call, ",") : "%";
        prefix = strcmp(pattern, "%") == 0 && call ? strsep(&call, ",") : NULL;
    } else if (!text_lists(" wildcard abspath realpath strip sort ", name, strlen(name))) {
        return;
    }
    struct string_list words = {0};
    commands_split(prefix && call ? call : "", &words);
    for (size_t i = 0; i < words.count; i++) {
        if (strcmp(name, "wildcard") == 0) {
            append_matches(script, words.items[i], out);
        } else {
            text_printf(out, "%s%.*s%s", i > 0 ? " " : "", (int)strcspn(prefix, "%"), prefix,
                        words.items[i]);
        }
    }
    string_list_free(&words);
}

static char *expand(struct script *script, const char *text, unsigned nesting)
{
    struct text out = {0};
    text_append(&out, "");
    for (const char *at = text; *at && out.length < MAX_VALUE_BYTES; at += *at != '\0') {
        if (at[0] != '$' || (at[1] != '(' && at[1] != '{')) {
            text_append_n(&out, at, 1);
            continue;
        }
        const char *start = at + 2;
        at = find_outer(start, ")}");
        if (nesting >= MAX_NESTING || script->expansions++ >= MAX_EXPANSIONS) {
            continue;
        }
        char *written = string_copy_n(start, (size_t)(at - start));
        char *name = expand(script, written, nesting + 1);
        char **value = find_value(script, name);
        char *expanded = value ? expand(script, *value, nesting + 1) : NULL;
        if (expanded) {
            text_append(&out, expanded);
        } else {
            call_function(script, name, &out);
        }
        free(expanded);
        free(name);
        free(written);
    }
    return text_take(&out);
}

static void expand_to_words(struct script *script, const char *text, struct string_list *words)
{
    char *expanded = expand(script, text, 0);
    commands_split(expanded, words);
    free(expanded);
}

/* ifdef NAME, ifeq (a,b) or ifeq "a" "b", or the opposite of one. */
static bool holds(struct script *script, const char *line)
{
    const char *operands = line + strcspn(line, BLANKS "(");
    char *copy = string_copy(operands + strspn(operands, BLANKS "("));
    char *comma = copy + (find_outer(copy, ",") - copy);
    if (*comma && strrchr(comma, ')')) {
        *strrchr(comma, ')') = *comma = ' ';
    }
    struct string_list words = {0};
    expand_to_words(script, copy, &words);
    bool is_true =
        operands[-1] == 'f'
            ? words.count == 1 && find_value(script, words.items[0])
            : words.count == 0 || (words.count == 2 && strcmp(words.items[0], words.items[1]) == 0);
    string_list_free(&words);
    free(copy);
    return is_true != (line[2] == 'n');
}

/* One bit for each open condition: `skipped` if its lines do not count, `settled` if a branch of it
 * has been taken. */
struct conditions {
    unsigned skipped, settled;
};

static bool starts_with_any(const char *line, const char *words)
{
    return text_lists(words, line, strcspn(line, BLANKS "("));
}

static bool follow_condition(struct script *script, const char *line, struct conditions *open)
{
    static const char tests[] = " ifeq ifneq ifdef ifndef ";
    if (starts_with_any(line, tests)) {
        bool is_taken = holds(script, line);
        *open = (struct conditions){open->skipped << 1 | !is_taken, open->settled << 1 | is_taken};
    } else if (starts_with_any(line, " else ")) {
        const char *test = line + strlen("else") + strspn(line + strlen("else"), BLANKS);
        bool is_taken =
            !(open->settled & 1) && (!starts_with_any(test, tests) || holds(script, test));
        *open = (struct conditions){(open->skipped & ~1U) | !is_taken, open->settled | is_taken};
    } else if (starts_with_any(line, " endif ")) {
        *open = (struct conditions){open->skipped >> 1, open->settled >> 1};
    } else {
        return false;
    }
    return true;
}

static bool read_assignment(struct script *script, const char *line)
{
    line += starts_with_any(line, " export override ") ? strcspn(line, BLANKS) : 0;
    line += strspn(line, BLANKS);
    const char *after = find_outer(line, BLANKS ":+?=");
    const char *sign = after + strspn(after, BLANKS);
    const char *equals = sign + strspn(sign, ":+?");
    if (after == line || *line == '-' || *equals != '=') {
        return false;
    }
    const char *written = equals + 1 + strspn(equals + 1, BLANKS);
    char *name = string_copy_n(line, (size_t)(after - line));
    char *value = *sign == ':' ? expand(script, written, 0) : string_copy(written);
    for (size_t end = strlen(value); end > 0 && strchr(BLANKS, value[end - 1]);) {
        value[--end] = '\0';
    }
    if (*sign != '?' || !find_value(script, name)) {
        assign(script, name, value, *sign == '+');
    }
    free(value);
    free(name);
    return true;
}

/* The file's text without comments, and with continued lines joined. Empty if it is unreadable. */
static char *read_plain(struct script *script, const char *name)
{
    struct error unreadable;
    char *path = path_join(script->folder, name);
    char *text = script->includes++ < MAX_INCLUDES && file_exists(path)
                     ? source_read_text(path, &unreadable)
                     : NULL;
    for (char *at = text; at && (at = strstr(at, "\\\n"));) {
        at[0] = at[1] = ' ';
    }
    for (char *at = text; at && (at = strchr(at, '#'));) {
        memset(at, ' ', strcspn(at, "\n"));
    }
    free(path);
    return text ? text : string_copy("");
}

static void read_makefile(struct script *script, const char *name)
{
    char *text = read_plain(script, name);
    struct conditions open = {0};
    for (char *rest = text; rest;) {
        const char *line = strsep(&rest, "\n");
        line += strspn(line, BLANKS);
        if (follow_condition(script, line, &open) || open.skipped ||
            read_assignment(script, line)) {
            continue;
        }
        struct string_list words = {0};
        if (starts_with_any(line, " include -include ")) {
            expand_to_words(script, line, &words);
        }
        for (size_t i = 1; i < words.count; i++) {
            read_makefile(script, words.items[i]);
        }
        string_list_add(&script->lines, line);
        string_list_free(&words);
    }
    free(text);
}

static void read_cmake(struct script *script, const char *name);

static void read_cmake_command(struct script *script, const char *command,
                               const struct string_list *words)
{
    bool appends = strcasecmp(command, "list") == 0 && strcmp(words->items[0], "APPEND") == 0;
    const char *option = strcasestr(command, "compile_definitions")   ? "-D"
                         : strcasestr(command, "include_directories") ? "-I"
                                                                      : "";
    size_t first = appends ? 2 : !*option || strncasecmp(command, "target_", 7) == 0;
    struct text list = {0};
    for (size_t i = first; i < words->count; i++) {
        const char *word = words->items[i];
        if (!text_lists(" PUBLIC PRIVATE INTERFACE SYSTEM ", word, strlen(word))) {
            text_printf(&list, "%s%s%s", list.length ? " " : "", *word == '-' ? "" : option, word);
        }
    }
    if (strcasecmp(command, "include") == 0) {
        read_cmake(script, words->items[0]);
    } else if ((appends && words->count > 1) || strcasecmp(command, "set") == 0) {
        assign(script, words->items[appends], text_string(&list), appends);
    } else {
        string_list_take(&script->lines, string_format("%s %s", *option ? "" : words->items[0],
                                                       text_string(&list)));
    }
    text_free(&list);
}

/* Every branch of an if() counts. */
static void read_cmake(struct script *script, const char *name)
{
    char *text = read_plain(script, name);
    for (const char *at = text; *(at += strspn(at, BLANKS "\n)")) && strchr(at, '(');) {
        char *command = string_copy_n(at, strcspn(at, BLANKS "("));
        const char *start = strchr(at, '(') + 1;
        at = find_outer(start, ")");
        char *operands = string_copy_n(start, (size_t)(at - start));
        struct string_list words = {0};
        expand_to_words(script, operands, &words);
        if (words.count > 0) {
            read_cmake_command(script, command, &words);
        }
        string_list_free(&words);
        free(operands);
        free(command);
    }
    free(text);
}

/* A word names a source, the object made from one, or a linker script, in one of `places`. */
static void take_file(struct manifest *manifest, const char *word, const struct string_list *places)
{
    static const char *const endings[] = {".c", ".cpp", ".s", ".S"};
    bool is_object = path_has_extension(word, ".o");
    word += strncmp(word, "-T", 2) == 0 ? 2 : 0;
    if (!is_object && !manifest_is_source(word) && !path_has_extension(word, ".ld")) {
        return;
    }
    for (size_t i = 0; is_object && i < COUNT_OF(endings); i++) {
        char *source = string_format("%.*s%s", (int)strlen(word) - 2, word, endings[i]);
        take_file(manifest, source, places);
        free(source);
    }
    bool is_found = is_object;
    for (size_t i = 0; i < 2 * places->count && !is_found; i++) { /* then without "build/" */
        char *path =
            path_join(places->items[i % places->count], i < places->count ? word : path_name(word));
        is_found = manifest_add_spare(manifest, path);
        free(path);
    }
}

static void take_words(struct script *script, struct manifest *manifest,
                       const struct string_list *words)
{
    struct string_list flags = {0};
    struct string_list places = {0};
    string_list_add(&places, ".");
    expand_to_words(script, "$(subst :, ,$(VPATH))", &places);
    for (size_t i = 0; i < words->count; i++) {
        if (strcmp(words->items[i], "vpath") == 0 && i + 2 < words->count) {
            string_list_add(&places, words->items[i + 2]);
        }
    }
    commands_take_options(manifest, words, script->folder, &flags);
    commands_note_core(manifest, words);
    for (size_t i = 0; i < flags.count; i++) {
        const char *define = flags.items[i] + 2;
        if (strncmp(flags.items[i], "-D", 2) == 0 && !strchr(define, '$') &&
            (*define == '_' || isalpha((unsigned char)*define)) &&
            define[strlen(define) - 1] != '=' && define[strlen(define) - 1] != '_' &&
            !string_list_has(&manifest->defines, define)) {
            string_list_add(&manifest->defines, define);
        }
    }
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->items[i];
        take_file(manifest, word, &places);
        if (strncmp(word, "-T", 2) == 0 && !manifest->layout_file &&
            (word[2] || words->items[i + 1])) {
            manifest->layout_file = string_copy(word[2] ? word + 2 : words->items[i + 1]);
        }
    }
    string_list_free(&places);
    string_list_free(&flags);
}

void script_read(struct manifest *manifest, const char *name)
{
    static const char *const homes[] = {"CURDIR", "CMAKE_SOURCE_DIR", "CMAKE_CURRENT_SOURCE_DIR",
                                        "CMAKE_CURRENT_LIST_DIR", "PROJECT_SOURCE_DIR"};
    struct script script = {.folder = manifest->folder};
    for (size_t i = 0; i < COUNT_OF(homes); i++) {
        assign(&script, homes[i], ".", false);
    }
    (path_has_extension(name, ".txt") ? read_cmake : read_makefile)(&script, name);
    struct string_list words = {0};
    string_list_extend(&script.lines, &script.values);
    for (size_t i = 0; i < script.lines.count; i++) {
        expand_to_words(&script, script.lines.items[i], &words);
    }
    take_words(&script, manifest, &words);
    string_list_free(&words);
    string_list_free(&script.names);
    string_list_free(&script.values);
    string_list_free(&script.lines);
}
