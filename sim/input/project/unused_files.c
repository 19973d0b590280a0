/* A folder without a project file gathers files that Keil was never told to build: "os - Copy.c",
 * the last lab's program, a C file that another includes. Built too, they would clash. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/armasm.h"
#include "sim/input/project/reader.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/path.h"

struct loose_file {
    const char *path;
    char *stem;
    struct string_list routines; /* those that no other file may define too */
    struct string_list includes;
};

static void read_assembly(struct loose_file *file, const char *text)
{
    struct armasm assembly = {0};
    armasm_read_file(&assembly, text, ARMASM_FILE);
    armasm_list_exports(&assembly, &file->routines);
    armasm_free(&assembly);
}

static void read_c(struct loose_file *file, const char *text)
{
    struct source *source = source_create(NULL, string_copy(text));
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *found = &source->declarations.items[i];
        if (outline_is_exclusive(found)) {
            string_list_take(&file->routines, token_copy(found->name));
        }
    }
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (token->opens_directive && token_is(token + 1, "include") &&
            token[2].kind == TOKEN_STRING && !token->is_conditional) {
            char *spelling = string_copy_n(token[2].start + 1, strcspn(token[2].start + 1, "\"\n"));
            string_list_take(&file->includes, windows_path_with_slashes(spelling));
            free(spelling);
        }
    }
    source_destroy(source);
}

static struct loose_file read_loose_file(const char *folder, const char *path)
{
    struct loose_file file = {.path = path, .stem = path_stem(path)};
    struct error unreadable; /* which is said when the file is built */
    char *whole = path_join(folder, path);
    char *text =
        (manifest_is_assembly(path) ? armasm_read_text : source_read_text)(whole, &unreadable);
    if (text && manifest_is_assembly(path)) {
        read_assembly(&file, text);
    } else if (text && manifest_is_c(path)) {
        read_c(&file, text);
    }
    free(text);
    free(whole);
    return file;
}

static bool is_copy_of(const struct loose_file *file, const struct loose_file *original)
{
    bool shares = false;
    for (size_t i = 0; i < file->routines.count; i++) {
        shares |= string_list_has(&original->routines, file->routines.items[i]);
    }
    return shares && manifest_is_assembly(file->path) == manifest_is_assembly(original->path) &&
           strlen(file->stem) > strlen(original->stem) && strcasestr(file->stem, original->stem);
}

static bool is_included_by(const struct loose_file *file, const struct loose_file *other)
{
    for (size_t i = 0; i < other->includes.count; i++) {
        if (strcasecmp(path_name(other->includes.items[i]), path_name(file->path)) == 0) {
            return true;
        }
    }
    return false;
}

static int rank_as_program(const struct loose_file *file, const char *folder)
{
    return manifest_is_named_for(file->path, folder) ? 2 : strcasecmp(file->stem, "main") == 0;
}

/* Of Lab2.c and Lab3.c in Lab3_4C123/ the second is the program, and of test.c and main.c too. */
static bool is_second_program(const struct loose_file *file, const struct loose_file *other,
                              const char *folder)
{
    return string_list_has(&file->routines, "main") && string_list_has(&other->routines, "main") &&
           rank_as_program(other, folder) > rank_as_program(file, folder);
}

/* Why `file` is not to be built, in words that lead up to the name of `other`; or null. */
static const char *find_reason(const struct loose_file *file, const struct loose_file *other,
                               const char *folder)
{
    if (is_copy_of(file, other)) {
        return "as a copy of";
    }
    if (is_included_by(file, other)) {
        return "since it is included by";
    }
    return is_second_program(file, other, folder) ? "since the program is" : NULL;
}

void unused_files_leave_out(struct project_reader *reader)
{
    struct manifest *manifest = &reader->manifest;
    size_t count = manifest->files.count;
    struct loose_file *files = memory_zeroed(count, sizeof *files);
    for (size_t i = 0; i < count; i++) {
        files[i] = read_loose_file(manifest->folder, manifest->files.items[i]);
    }
    struct string_list kept = {0};
    for (size_t i = 0; i < count; i++) {
        const char *reason = NULL;
        for (size_t j = 0; j < count && !reason; j++) {
            reason = i == j ? NULL : find_reason(&files[i], &files[j], manifest->folder);
            if (reason) {
                reader_note(reader, "left out, %s %s: %s", reason, files[j].path, files[i].path);
            }
        }
        if (!reason) {
            string_list_add(&kept, files[i].path);
        }
    }
    for (size_t i = 0; i < count; i++) {
        free(files[i].stem);
        string_list_free(&files[i].routines);
        string_list_free(&files[i].includes);
    }
    free(files);
    string_list_free(&manifest->files);
    manifest->files = kept;
}
