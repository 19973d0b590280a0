/* Each #include is followed as gcc would follow it, and failing that, as Keil on Windows would. A
 * header that is nowhere to be found is left to the compiler, since it may stand under an #if. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/reader.h"
#include "sim/input/project/registers.h"
#include "sim/input/project/stock.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

#define MAX_SOURCES 1000

struct include {
    const char *start, *end; /* of the name, with its quotes */
    char *spelling;
    char *path; /* with forward slashes */
    bool quoted;
};

static const char *standard_header(const char *name)
{
    static const char *const headers[] = {"assert.h",   "ctype.h",   "errno.h",  "float.h",
                                          "inttypes.h", "limits.h",  "math.h",   "setjmp.h",
                                          "stdarg.h",   "stdbool.h", "stddef.h", "stdint.h",
                                          "stdio.h",    "stdlib.h",  "string.h", "time.h"};
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        if (strcasecmp(name, headers[i]) == 0) {
            return headers[i];
        }
    }
    return NULL;
}

void includes_add_folder(struct project_reader *reader, const char *folder)
{
    if (!string_list_has(&reader->include_folders, folder)) {
        string_list_add(&reader->include_folders, folder);
    }
}

void includes_find_folders(struct project_reader *reader)
{
    const struct scenario_strings *named = &reader->scenario->includes;
    for (size_t i = 0; i < named->count; i++) {
        string_list_take(&reader->include_folders, path_absolute(named->items[i]));
    }
    const struct manifest *manifest = &reader->manifest;
    for (size_t i = 0; !reader->for_msp432 && i < manifest->include_folders.count; i++) {
        const char *written = manifest->include_folders.items[i];
        char *folder = windows_path_find(manifest->folder, written);
        folder = folder ? folder : windows_path_find_moved_folder(manifest->folder, written);
        if (folder) {
            includes_add_folder(reader, folder);
        }
        free(folder);
    }
}

typedef char *file_finder(const char *folder, const char *path);

static char *find_exact_file(const char *folder, const char *path)
{
    char *whole = path_join(folder, path);
    char *found = file_exists(whole) ? path_in_absolute_folder(whole) : NULL;
    free(whole);
    return found;
}

/* `own_folder` is the includer's, or null to pass it over. */
static char *search(const struct project_reader *reader, const char *own_folder, const char *path,
                    file_finder *find)
{
    char *found = own_folder ? find(own_folder, path) : NULL;
    for (size_t i = 0; i < reader->include_folders.count && !found; i++) {
        found = find(reader->include_folders.items[i], path);
    }
    return found;
}

static bool is_of_the_c_library(const struct include *include)
{
    static const char others[] = " unistd.h strings.h signal.h malloc.h memory.h fcntl.h wchar.h "
                                 "locale.h reent.h ";
    return standard_header(include->path) || strncmp(include->path, "sys/", 4) == 0 ||
           text_lists(others, include->path, strlen(include->path));
}

static char *find_as_keil_would(const struct project_reader *reader, const struct source *includer,
                                const char *own_folder, const struct include *include)
{
    char *found = search(reader, own_folder, include->path, windows_path_find_file);
    const char *home = includer->origin == ORIGIN_PROJECT ? reader->manifest.folder : own_folder;
    if (found) {
        return found;
    }
    /* A program that asks for driverlib/gpio.h may well have a gpio.h of its own. */
    return (libraries_is_of_tivaware(include->path) ? windows_path_find_end
                                                    : windows_path_find_moved)(home, include->path);
}

/* A plain tree names no include path, and a project's is often that of its author's computer. */
static char *find_in_tree(struct project_reader *reader, const char *path)
{
    const struct string_list *tree = reader_tree(reader);
    path += strspn(path, "./");
    for (size_t i = 0; i < tree->count; i++) {
        size_t length = strlen(tree->items[i]);
        const char *end = tree->items[i] + length - (length > strlen(path) ? strlen(path) : 0);
        if (*end && end[-1] == '/' && strcasecmp(end, path) == 0 &&
            registers_style_of(path_name(end)) == registers_style_of(path_name(path))) {
            char *start = string_copy_n(tree->items[i], (size_t)(end - 1 - tree->items[i]));
            char *folder = path_join(reader->manifest.folder, start);
            char *found = windows_path_find_file(folder, end);
            includes_add_folder(reader, folder);
            free(folder);
            free(start);
            return found;
        }
    }
    return NULL;
}

/* A project may link its sources from a folder that is on none of its paths, and FreeRTOS
 * looks for its configuration beside a scenario's. */
static char *find_beside_sources(struct project_reader *reader, const char *path)
{
    char *found = NULL;
    for (size_t i = 0; i < reader->files.count && !found; i++) {
        const struct listed_file *file = &reader->files.items[i];
        char *folder = file->path && (file->origin == ORIGIN_PROJECT || reader->uses_freertos)
                           ? path_folder(file->path)
                           : NULL;
        found = folder ? find_exact_file(folder, path) : NULL;
        if (found) {
            includes_add_folder(reader, folder);
        }
        free(folder);
    }
    return found;
}

static bool follow_all(struct project_reader *reader, struct source *source);
static bool check_registers(const struct project_reader *reader, const struct source *source);

static struct source *load(struct project_reader *reader, const char *path, bool is_header,
                           enum source_origin origin)
{
    for (size_t i = 0; i < reader->sources.count; i++) {
        struct source *known = reader->sources.items[i];
        if (known->is_header == is_header && strcmp(known->path, path) == 0) {
            return known;
        }
    }
    if (reader->sources.count >= MAX_SOURCES) {
        error_set(reader->error, "%s: has more than %d source files", reader->scenario->path,
                  MAX_SOURCES);
        return NULL;
    }
    struct source *source = source_read(path, reader->error);
    if (!source) {
        return NULL;
    }
    source->is_header = is_header;
    source->origin = origin;
    const char *extension = is_header ? ".h" : manifest_is_cxx(path) ? ".cpp" : ".c";
    source->name = string_copy(reader_claim_name(reader, path, extension));
    *ARRAY_PUSH(&reader->sources) = source;
    return check_registers(reader, source) && follow_all(reader, source) ? source : NULL;
}

static void respell(struct source *includer, const struct include *include, char quote,
                    const char *name)
{
    char *spelling = string_format("%c%s%c", quote, name, quote == '<' ? '>' : quote);
    source_edit(includer, include->start, include->end, spelling);
    free(spelling);
}

/* The chip's register headers are made on demand, once. */
static const char *supply_registers(struct project_reader *reader, enum register_style style)
{
    const char *name = style == REGISTERS_CMSIS ? "cmsis_registers.h" : "chip_registers.h";
    if (!string_list_has(&reader->names, name)) {
        reader_add_text(reader, name, ".h", registers_header(style));
    }
    return name;
}

static const char *supply_components(struct project_reader *reader)
{
    static const char name[] = "components.h";
    if (!string_list_has(&reader->names, name)) {
        reader_add_text(reader, name, ".h",
                        string_format("#define CMSIS_device_header \"%s\"\n",
                                      supply_registers(reader, REGISTERS_CMSIS)));
    }
    return name;
}

/* Windows cannot tell Keil's TM4C123GH6PM.h, which has structs, from TI's tm4c123gh6pm.h, which has
 * macros. Where a project with Keil's pack may have got either, it gets both. `own` is its copy of
 * TI's, or null. */
static void supply_both(struct project_reader *reader, struct source *includer,
                        const struct include *include, const char *own)
{
    char *text = string_format("#include \"%s\"\n#include \"%s\"\n",
                               own ? own : supply_registers(reader, REGISTERS_TI),
                               supply_registers(reader, REGISTERS_CMSIS));
    respell(includer, include, '"', reader_add_text(reader, "both_registers", ".h", text));
}

static bool has_device_pack(const struct project_reader *reader)
{
    return !reader->is_lab && string_list_has(&reader->manifest.defines, "_RTE_");
}

/* Has the directive name a header of ours or of the C library, if there is one for it. */
static void supply(struct project_reader *reader, struct source *includer,
                   const struct include *include)
{
    const char *name = path_name(include->path);
    const char *ours = stock_header(name) ? stock_header(name) : standard_header(include->path);
    enum register_style style = ours ? REGISTERS_NONE : registers_style_of(name);
    if (text_lists(" rt_misc.h rt_sys.h arm_compat.h mpu_armv7.h os_tick.h ", name, strlen(name))) {
        respell(includer, include, '<', "stdint.h"); /* of Keil's, and seldom needed for more */
    } else if (text_lists(" cmsis_armcc.h cmsis_armclang.h ", name, strlen(name))) {
        respell(includer, include, '<', "cmsis_gcc.h");
    } else if (strcmp(name, "RTE_Components.h") == 0 && has_device_pack(reader)) {
        respell(includer, include, '"', supply_components(reader)); /* which uVision writes */
    } else if (style == REGISTERS_TI && name == include->path && has_device_pack(reader)) {
        supply_both(reader, includer, include, NULL);
    } else if (style != REGISTERS_NONE) {
        respell(includer, include, '"', supply_registers(reader, style));
    } else if (ours && (strcmp(ours, include->spelling) != 0 || reader->for_msp432)) {
        respell(includer, include, '<', ours);
    }
}

/* A scenario's sources are gcc's until it has refused them, and ticklab's headers come first. */
static bool forgives(const struct project_reader *reader, const struct source *includer)
{
    return includer->origin == ORIGIN_PROJECT || *reader->complaints.text;
}

static char *find_elsewhere(struct project_reader *reader, const struct source *includer,
                            const char *own_folder, const struct include *include)
{
    bool is_system = is_of_the_c_library(include);
    if (reader->uses_freertos && strcasecmp(path_name(includer->path), "portable.h") == 0 &&
        strchr(include->path, '/')) {
        return NULL; /* before version 8 it names the ports of some 80 other processors */
    }
    char *found = forgives(reader, includer) && (include->quoted || !is_system)
                      ? find_as_keil_would(reader, includer, own_folder, include)
                      : NULL;
    if (found || is_system) {
        return found;
    }
    /* A tree may hold FreeRTOS's ports for every processor, so the library chooses that one. */
    bool is_port = strcmp(include->path, "portmacro.h") == 0 && !reader->manifest.project_file;
    bool is_ours = reader->is_lab && stock_header(path_name(include->path));
    found = is_port ? library_files_find_header(reader, include->path) : NULL;
    if (found || is_ours) {
        return found;
    }
    found = find_beside_sources(reader, include->path);
    found = found ? found : find_in_tree(reader, include->path);
    found = found ? found : library_files_find_header(reader, include->path);
    bool may_be_own = includer->origin == ORIGIN_PROJECT && !strstr(include->path, "driverlib") &&
                      libraries_is_of_tivaware(include->path);
    return found || !may_be_own ? found
                                : windows_path_find_moved(reader->manifest.folder, include->path);
}

static bool follow_to(struct project_reader *reader, struct source *includer,
                      const struct include *include, const char *found, bool is_exact)
{
    bool is_other_style = registers_style_of(path_name(include->path)) == REGISTERS_CMSIS &&
                          registers_style_of(path_name(found)) == REGISTERS_TI;
    if (is_other_style && has_device_pack(reader) && !strpbrk(found, "\"\n")) {
        supply_both(reader, includer, include, found);
        return true;
    }
    if (library_files_see_header(reader, found) && is_exact) {
        return true;
    }
    struct source *header = load(reader, found, true, includer->origin);
    if (header) {
        *ARRAY_PUSH(&includer->includes) =
            (struct source_include){include->start, include->end, header, is_exact};
    }
    return header != NULL;
}

static bool follow(struct project_reader *reader, struct source *includer,
                   const struct include *include)
{
    const char *name = path_name(include->path);
    if (reader->for_msp432 && strncasecmp(name, "msp", 3) == 0) {
        respell(includer, include, '<', "stdint.h"); /* check_registers() sees that this will do */
        return true;
    }
    if (reader->scenario->program.header && strcmp(include->path, SCENARIO_HEADER_FILE) == 0) {
        return true;
    }
    char *folder = path_folder(includer->path);
    const char *first = include->quoted ? folder : NULL;
    char *exact = search(reader, first, include->spelling, find_exact_file);
    char *found = exact ? string_copy(exact) : find_elsewhere(reader, includer, folder, include);
    if (found && !exact) { /* its folder may have joined the include path */
        exact = search(reader, first, include->spelling, find_exact_file);
    }
    bool ok = true;
    if (found && !(reader->for_msp432 && stock_header(name))) { /* the MSP432's name its own pins */
        ok = follow_to(reader, includer, include, exact ? exact : found, exact != NULL);
    } else if (forgives(reader, includer)) {
        supply(reader, includer, include);
    }
    free(exact);
    free(found);
    free(folder);
    return ok;
}

/* For `#include NAME`: where the name of the header starts in a #define of NAME, or null. */
static const char *expand(const struct project_reader *reader, const struct token *macro)
{
    for (size_t i = reader->sources.count; i-- > 0;) {
        const struct token *token = reader->sources.items[i]->tokens.items;
        for (; token->kind != TOKEN_END; token++) {
            if (token->opens_directive && token_is(token + 1, "define") &&
                token_equals(token + 2, macro)) {
                return token[3].start;
            }
        }
    }
    return NULL;
}

/* `token` is the one after the word "include". */
static bool follow_directive(struct project_reader *reader, struct source *source,
                             const struct token *token)
{
    bool is_macro = token->kind == TOKEN_WORD;
    const char *start = is_macro ? expand(reader, token) : token->start;
    if (!start || (*start != '"' && *start != '<')) {
        return true;
    }
    bool is_quoted = *start++ == '"';
    size_t length = strcspn(start, is_quoted ? "\"\n" : ">\n");
    if (start[length] == '\0' || start[length] == '\n') {
        return true;
    }
    char *spelling = string_copy_n(start, length);
    struct include include = {token->start,
                              is_macro ? token->start + token->length : start + length + 1,
                              spelling, windows_path_with_slashes(spelling), is_quoted};
    /* An #if may give the macro another value, so only the chip's header is taken on trust. */
    bool ok = (is_macro && registers_style_of(path_name(include.path)) == REGISTERS_NONE) ||
              follow(reader, source, &include);
    free(include.path);
    free(spelling);
    return ok;
}

static bool follow_all(struct project_reader *reader, struct source *source)
{
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (token->opens_directive && token_is(token + 1, "include") &&
            !follow_directive(reader, source, token + 2)) {
            return false;
        }
    }
    return true;
}

/* Such as P5IFG or P5->IFG. */
static bool is_msp432_port(const struct token *token)
{
    static const char *const registers[] = {"IN",   "OUT", "DIR", "REN", "DS", "SEL0",
                                            "SEL1", "IES", "IE",  "IFG", "IV", NULL};
    if (token->length < 2 || token->start[0] != 'P' || !isdigit((unsigned char)token->start[1])) {
        return false;
    }
    struct token rest = {.start = token->start + 2, .length = token->length - 2};
    return rest.length > 0 ? token_is_any(&rest, registers)
                           : token_is(token + 1, "-") && token_is(token + 2, ">");
}

static bool check_registers(const struct project_reader *reader, const struct source *source)
{
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (reader->for_msp432 && token->depth > 0 && is_msp432_port(token)) {
            return error_set(reader->error,
                             "%s:%u: uses the MSP432's registers, and ticklab has a TM4C123",
                             source->path, token->line);
        }
    }
    return true;
}

struct source *includes_load(struct project_reader *reader, const char *path,
                             enum source_origin origin)
{
    return load(reader, path, false, origin);
}
