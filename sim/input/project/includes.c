/* Each #include is followed as gcc would follow it, and failing that, as Keil on Windows would. A
 * header that is nowhere to be found is left to the compiler, since it may stand under an #if. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/reader.h"
#include "sim/input/project/registers.h"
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

void includes_find_folders(struct project_reader *reader)
{
    const struct scenario_strings *named = &reader->scenario->includes;
    for (size_t i = 0; i < named->count; i++) {
        string_list_take(&reader->include_folders, path_absolute(named->items[i]));
    }
    const struct manifest *manifest = &reader->manifest;
    for (size_t i = 0; !reader->for_msp432 && i < manifest->include_folders.count; i++) {
        char *folder = windows_path_find(manifest->folder, manifest->include_folders.items[i]);
        if (folder) {
            string_list_take(&reader->include_folders, folder);
        }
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

static char *find_as_keil_would(const struct project_reader *reader, const struct source *includer,
                                const char *own_folder, const struct include *include)
{
    bool is_system = standard_header(include->path) || strncmp(include->path, "sys/", 4) == 0;
    if (!include->quoted && is_system) {
        return NULL;
    }
    char *found = search(reader, own_folder, include->path, windows_path_find_file);
    const char *home = includer->origin == ORIGIN_PROJECT ? reader->manifest.folder : own_folder;
    return found ? found : windows_path_find_moved(home, include->path);
}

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
    if (source) {
        source->is_header = is_header;
        source->origin = origin;
        source->name = string_copy(reader_claim_name(reader, path, is_header ? ".h" : ".c"));
        *ARRAY_PUSH(&reader->sources) = source;
    }
    return source;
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

/* Has the directive name a header of ours or of the C library, if there is one for it. */
static void supply(struct project_reader *reader, struct source *includer,
                   const struct include *include)
{
    const char *name = path_name(include->path);
    const char *ours = stock_header(name) ? stock_header(name) : standard_header(include->path);
    enum register_style style = registers_style_of(name);
    if (style != REGISTERS_NONE) {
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
    char *exact =
        search(reader, include->quoted ? folder : NULL, include->spelling, find_exact_file);
    char *found = exact || !forgives(reader, includer)
                      ? exact
                      : find_as_keil_would(reader, includer, folder, include);

    /* The MSP432's stock headers name its own pins, and ARM's are full of assembly. */
    bool is_cmsis = found && includer->origin == ORIGIN_PROJECT &&
                    registers_style_of(path_name(found)) == REGISTERS_CMSIS;
    bool ok = true;
    if (is_cmsis) {
        respell(includer, include, '"', supply_registers(reader, REGISTERS_CMSIS));
    } else if (found && !(reader->for_msp432 && stock_header(name))) {
        struct source *header = load(reader, found, true, includer->origin);
        ok = header != NULL;
        *ARRAY_PUSH(&includer->includes) =
            (struct source_include){include->start, include->end, header, exact != NULL};
    } else if (forgives(reader, includer)) {
        supply(reader, includer, include);
    }
    free(found);
    free(folder);
    return ok;
}

/* `token` is the one after the word "include". */
static bool follow_directive(struct project_reader *reader, struct source *source,
                             const struct token *token)
{
    bool is_quoted = token->start[0] == '"';
    const char *start = token->start + 1;
    size_t length = strcspn(start, is_quoted ? "\"\n" : ">\n");
    if (start[length] == '\0' || start[length] == '\n') {
        return true;
    }
    char *spelling = string_copy_n(start, length);
    struct include include = {token->start, start + length + 1, spelling,
                              windows_path_with_slashes(spelling), is_quoted};
    bool ok = follow(reader, source, &include);
    free(include.path);
    free(spelling);
    return ok;
}

static bool follow_all(struct project_reader *reader, struct source *source)
{
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (token->opens_directive && token_is(token + 1, "include") &&
            (token[2].start[0] == '"' || token[2].start[0] == '<') &&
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

bool includes_load(struct project_reader *reader, const char *path, enum source_origin origin)
{
    size_t next = reader->sources.count;
    bool ok = load(reader, path, false, origin) != NULL;
    for (; ok && next < reader->sources.count; next++) {
        struct source *source = reader->sources.items[next];
        ok = check_registers(reader, source) && follow_all(reader, source);
    }
    return ok;
}

/* Marks what has to be copied because of `source`, and returns true if anything is new. */
static bool spread_copies(struct source *source)
{
    bool was_copied = source->is_copied;
    bool spread = false;
    source->is_copied |= source->edits.count > 0;
    for (size_t i = 0; i < source->includes.count; i++) {
        struct source *header = source->includes.items[i].header;
        source->is_copied |= header->is_copied || !source->includes.items[i].is_exact;
        if (source->is_copied && !header->is_copied && strpbrk(header->path, "\"\n?")) {
            spread = header->is_copied = true; /* no #include can spell that path */
        }
    }
    return spread || source->is_copied != was_copied;
}

void includes_redirect(struct project_reader *reader)
{
    for (bool spread = true; spread;) {
        spread = false;
        for (size_t i = 0; i < reader->sources.count; i++) {
            spread |= spread_copies(reader->sources.items[i]);
        }
    }
    for (size_t i = 0; i < reader->sources.count; i++) {
        struct source *source = reader->sources.items[i];
        for (size_t j = 0; source->is_copied && j < source->includes.count; j++) {
            const struct source_include *site = &source->includes.items[j];
            const struct source *header = site->header;
            respell(source, &(struct include){.start = site->start, .end = site->end}, '"',
                    header->is_copied ? header->name : header->path);
        }
    }
}
