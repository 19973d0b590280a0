/* The last step of planning: each file gets its options, and its copy if it needs one. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/reader.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"

#define ENTRY_SOURCE "int %s(void);\n\nint main(void)\n{\n    return %s();\n}\n"

static void add_each(struct string_list *flags, const char *option, const char *const *values,
                     size_t count)
{
    for (size_t i = 0; i < count; i++) {
        string_list_take(flags, string_format("%s%s", option, values[i]));
    }
}

static void add_list(struct string_list *flags, const char *option, const struct string_list *list)
{
    add_each(flags, option, (const char *const *)list->items, list->count);
}

/* With the folder cut from __FILE__, the image is the same wherever its sources lie. */
static void hide_folder(struct string_list *flags, const char *folder)
{
    string_list_take(flags, string_format("-fmacro-prefix-map=%s/=", folder));
}

static bool replaces_main(const struct scenario *scenario)
{
    return scenario->entry && strcmp(scenario->entry, "main") != 0;
}

static struct plan_file *add_file(struct project_reader *reader, const char *path,
                                  enum plan_language language)
{
    const struct scenario_strings *defines = &reader->scenario->defines;
    struct plan_file *file = ARRAY_PUSH(&reader->plan->files);
    *file = (struct plan_file){.path = string_copy(path), .language = language};
    add_each(&file->flags, "-D", defines->items, defines->count);
    return file;
}

static void add_folder_flags(const struct project_reader *reader, const struct source *source,
                             struct string_list *flags)
{
    char *folder = path_folder(source->path);
    if (source->is_copied) {
        STRING_LIST_ADD(flags, "-iquote", folder); /* for an #include that a macro spells */
    }
    hide_folder(flags, folder);
    free(folder);
    for (size_t i = 0; i < reader->include_folders.count; i++) {
        string_list_take(flags, string_format("-I%s", reader->include_folders.items[i]));
        hide_folder(flags, reader->include_folders.items[i]);
    }
    if (source->origin == ORIGIN_PROJECT) {
        char *above = path_folder(reader->manifest.folder); /* which also holds the shared inc/ */
        hide_folder(flags, above);
        free(above);
    }
}

/* A project's code counts on what its own compiler never optimises, and is not ours to warn of. */
static void add_lenient_flags(const struct project_reader *reader, struct string_list *flags)
{
    STRING_LIST_ADD(flags, "-fno-builtin", "-fno-strict-aliasing", "-fwrapv", "-w");
    /* gcc 14 made errors of these, which armcc warns about. */
    STRING_LIST_ADD(flags, "-Wno-implicit-function-declaration", "-Wno-implicit-int",
                    "-Wno-int-conversion", "-Wno-incompatible-pointer-types", "-Wno-return-type");
    if (!reader->scenario->program.source) { /* whose variables must not be defined twice */
        string_list_add(flags, "-fcommon");
    }
}

static void add_armcc_flags(const struct manifest *manifest, struct string_list *flags)
{
    /* Strict C11 keeps POSIX's names, such as index and random, out of the standard headers. */
    STRING_LIST_ADD(flags, "-std=c11", "-fasm",
                    manifest->signed_char ? "-fsigned-char" : "-funsigned-char",
                    manifest->enums_are_int ? "-fno-short-enums" : "-fshort-enums", "-include");
    string_list_take(flags, resource_path("firmware/course/keil.h"));
}

static void add_source(struct project_reader *reader, const struct source *source)
{
    struct plan_file *file =
        add_file(reader, source->is_copied ? source->name : source->path, PLAN_C);
    file->is_users = true;
    file->sees_texts = reader->scenario->program.header != NULL;
    add_folder_flags(reader, source, &file->flags);
    if (source->origin == ORIGIN_PROJECT || source->compiler == COMPILER_ARMCC) {
        add_lenient_flags(reader, &file->flags);
    }
    if (source->compiler == COMPILER_ARMCC) {
        add_armcc_flags(&reader->manifest, &file->flags);
    }
    if (source->origin == ORIGIN_PROJECT) {
        add_list(&file->flags, "-D", &reader->manifest.defines);
    }
    add_list(&file->flags, "-D", &reader->renames);
}

static void add_sources(struct project_reader *reader, enum source_origin origin)
{
    for (size_t i = 0; i < reader->sources.count; i++) {
        const struct source *source = reader->sources.items[i];
        if (!source->is_header && source->origin == origin) {
            add_source(reader, source);
        }
    }
}

static void write_copies(struct project_reader *reader)
{
    for (size_t i = 0; i < reader->sources.count; i++) {
        struct source *source = reader->sources.items[i];
        string_list_add(&reader->plan->inputs, source->path);
        if (source->is_copied) {
            struct text copy = {0};
            source_write(source, &copy);
            string_list_add(&reader->plan->text_names, source->name);
            string_list_take(&reader->plan->texts, text_take(&copy));
        }
    }
}

/* Students choose a step of a lab by renaming its function to main. This does the same without an
 * edit: the old main steps aside under another name, and a new one calls the entry. */
static void add_entry(struct project_reader *reader)
{
    const char *entry = reader->scenario->entry;
    for (size_t i = 0; i < reader->plan->files.count; i++) {
        string_list_add(&reader->plan->files.items[i].flags, "-Dmain=" PLAN_REPLACED_MAIN);
    }
    char *text = string_format(ENTRY_SOURCE, entry, entry);
    add_file(reader, reader_add_text(reader, "entry", ".c", text), PLAN_C);
}

void units_add(struct project_reader *reader)
{
    write_copies(reader);
    for (size_t i = 0; i < reader->assembly.count; i++) {
        struct plan_file *file = add_file(reader, reader->assembly.items[i], PLAN_ASSEMBLY);
        add_list(&file->flags, "-I", &reader->include_folders);
        string_list_add(&file->flags, "-Wa,-mimplicit-it=thumb"); /* as Keil's assembler does */
    }
    add_sources(reader, ORIGIN_PROJECT);
    if (reader->glue.length > 0) {
        char *text = string_format("/* Joins the project to ticklab's port. */\n"
                                   "#include <keil.h>\n%s",
                                   text_string(&reader->glue));
        add_file(reader, reader_add_text(reader, "glue", ".c", text), PLAN_C);
    }
    if (reader->scenario->program.source) {
        add_file(reader, SCENARIO_SOURCE_FILE, PLAN_C);
    }
    add_sources(reader, ORIGIN_SCENARIO);
    if (replaces_main(reader->scenario)) {
        add_entry(reader);
    }
}
