/* The last step of planning: each file gets its options, and its copy if it needs one. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/gnu_syntax.h"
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
    *file = (struct plan_file){string_copy(path), language, .level = reader->level};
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

/* Their code has no frame pointer, and assembly within it is free to use R7. With an FPU, gcc also
 * keeps 64-bit integers in its registers, and others when it optimises, which a kernel that has no
 * floats does not expect. */
static void add_register_flags(const struct project_reader *reader, const struct source *source,
                               struct string_list *flags)
{
    bool is_foreign = source->compiler > COMPILER_GCC;
    if ((is_foreign && reader->plan->has_startup) ||
        complaints_say(&reader->complaints, "r7 cannot be used")) {
        string_list_add(flags, "-fomit-frame-pointer");
    }
    bool may_borrow = strcmp(reader->level, "O0") != 0 || strstr(source->text, "int64_t") ||
                      strstr(source->text, "long long");
    if (is_foreign && reader->plan->has_fpu && may_borrow && !strstr(source->text, "float") &&
        !strstr(source->text, "double") && !strstr(source->text, "FPU") &&
        !strstr(source->text, "asm") && !complaints_say(&reader->complaints, "general-regs-only")) {
        string_list_add(flags, "-mgeneral-regs-only");
    }
}

static void add_compiler_flags(const struct project_reader *reader, const struct source *source,
                               struct plan_file *file)
{
    const struct manifest *manifest = &reader->manifest;
    struct string_list *flags = &file->flags;
    bool is_foreign = source->compiler > COMPILER_GCC;
    if (source->origin == ORIGIN_PROJECT || is_foreign) {
        add_lenient_flags(reader, flags);
    }
    if (source->compiler == COMPILER_ARMCC) {
        string_list_add(flags, "-fno-tree-dce"); /* it keeps empty loops, and programs wait so */
        string_list_add(flags, "-funsigned-bitfields");
    }
    if (source->has_outer_assembly) { /* whose words must lie within reach of the functions */
        STRING_LIST_ADD(flags, "-fno-function-sections", "-fno-toplevel-reorder");
    }
    /* Strict C11 keeps POSIX's names, such as index and select, out of the standard headers. */
    if (is_foreign && file->language == PLAN_C) {
        STRING_LIST_ADD(flags, "-std=c11", "-fasm");
    }
    if (is_foreign) {
        STRING_LIST_ADD(flags, manifest->signed_char ? "-fsigned-char" : "-funsigned-char",
                        manifest->enums_are_int ? "-fno-short-enums" : "-fshort-enums",
                        reader->plan->is_native ? "-include" : "-Wa,-mimplicit-it=thumb",
                        reader->plan->is_native ? NULL : "-include");
        string_list_take(flags,
                         resource_path(source->compiler == COMPILER_TI ? "firmware/course/ti.h"
                                                                       : "firmware/course/keil.h"));
    }
    if (complaints_say(&reader->complaints, "undefined reference to `ltoa'")) {
        string_list_add(flags, "-D__ti_needs_ltoa");
    }
    if (complaints_say(&reader->complaints, "/sys/types.h:")) {
        string_list_add(flags, "-D__keil_lacks_posix_types");
    }
    add_register_flags(reader, source, flags);
}

static bool defines_any(const struct string_list *flags, const char *prefix)
{
    for (size_t i = 0; i < flags->count; i++) {
        if (strncmp(flags->items[i], "-D", 2) == 0 &&
            strncmp(flags->items[i] + 2, prefix, strlen(prefix)) == 0) {
            return true;
        }
    }
    return false;
}

/* What TivaWare's headers must be told, where no project file does it. */
static void add_tivaware_macros(const struct project_reader *reader, struct string_list *flags)
{
    if (reader->tivaware_folders.count == 0) {
        return;
    }
    if (!defines_any(flags, "PART_")) {
        string_list_add(flags, "-DPART_TM4C123GH6PM=");
    }
    if (!defines_any(flags, "ccs") && !defines_any(flags, "rvmdk") &&
        reader->manifest.compiler != COMPILER_ARMCC) { /* which they know by its own macro */
        string_list_add(flags, "-Dgcc");
    }
    if (complaints_say(&reader->complaints, "undefined reference to `ROM_")) {
        string_list_add(flags, "-DTARGET_IS_TM4C123_RB1");
    }
}

static void add_own_flags(const struct project_reader *reader, enum source_origin origin,
                          const struct string_list *own, struct string_list *flags)
{
    if (origin == ORIGIN_PROJECT) {
        add_list(flags, "-D", &reader->manifest.defines);
    }
    if (own) {
        string_list_extend(flags, own);
    }
    const struct scenario_strings *given = &reader->scenario->cflags;
    for (size_t i = 0; i < given->count; i++) {
        if (strncmp(given->items[i], "-mfloat-abi", strlen("-mfloat-abi")) != 0) { /* see has_fpu */
            string_list_add(flags, given->items[i]);
        }
    }
    add_tivaware_macros(reader, flags);
}

static void add_source(struct project_reader *reader, const struct source *source)
{
    struct plan_file *file = add_file(reader, source->is_copied ? source->name : source->path,
                                      manifest_is_cxx(source->path) ? PLAN_CXX : PLAN_C);
    file->is_users = true;
    file->level = source->is_support ? reader->plan->library_level : file->level;
    file->sees_texts = reader->scenario->program.header != NULL;
    add_compiler_flags(reader, source, file);
    if (source->origin == ORIGIN_PROJECT) {
        string_list_extend(&file->flags, &reader->manifest.flags);
    }
    add_own_flags(reader, source->origin, source->flags, &file->flags);
    add_folder_flags(reader, source, &file->flags);
    add_list(&file->flags, "-D", &reader->renames);
    if (replaces_main(reader->scenario) && !source->calls_main) {
        string_list_add(&file->flags, "-Dmain=" PLAN_REPLACED_MAIN);
    }
}

static void add_assembly(struct project_reader *reader, const struct assembly_file *assembly)
{
    struct string_list headers = {0};
    struct gnu_syntax_options options = {reader->plan->has_fpu, &reader->manifest.assembler_defines,
                                         &reader->include_folders, &reader->plan->inputs, &headers};
    bool is_gnu = assembly->assembly.form == ARMASM_GNU;
    struct text out = {0};
    if (is_gnu) {
        gnu_syntax_write_as_it_is(&out, assembly->text, assembly->path);
    } else {
        gnu_syntax_write_file(&out, &assembly->assembly, assembly->path, &options);
    }
    const char *name = reader_add_text(reader, assembly->path, ".s", text_take(&out));
    struct string_list *flags = &add_file(reader, name, PLAN_ASSEMBLY)->flags;
    char *folder = path_folder(assembly->path);
    string_list_take(flags, string_format("-I%s", folder));
    add_list(flags, "-I", &reader->include_folders);
    string_list_add(flags, "-Wa,-mimplicit-it=thumb"); /* as Keil's and TI's assemblers do */
    if (is_gnu || headers.count > 0 || armasm_has(&assembly->assembly, ARMASM_DIRECTIVE)) {
        add_own_flags(reader, assembly->origin, assembly->flags, flags);
    }
    if (!is_gnu) {
        STRING_LIST_ADD(flags, "-w", "-Wa,-W");
    }
    for (size_t i = 0; i < headers.count; i++) {
        STRING_LIST_ADD(flags, "-imacros", headers.items[i]);
    }
    string_list_free(&headers);
    free(folder);
}

/* Adds the C files below a folder of TivaWare, which has a branch for gcc throughout. */
static void add_optional_files(struct plan *plan, const char *folder,
                               const struct string_list *flags)
{
    struct string_list names = {0};
    char *above = path_folder(folder);
    manifest_list_tree(folder, false, &names);
    for (size_t i = 0; i < names.count; i++) {
        if (path_has_extension(names.items[i], ".c")) {
            struct plan_file *file = ARRAY_PUSH(&plan->files);
            *file = (struct plan_file){path_join(folder, names.items[i]), PLAN_C, "Os",
                                       .is_optional = true};
            string_list_take(&file->flags, string_format("-I%s", above));
            hide_folder(&file->flags, above);
            string_list_extend(&file->flags, flags);
            STRING_LIST_ADD(&file->flags, "-w", "-Uccs", "-Urvmdk", "-Dgcc");
        }
    }
    string_list_free(&names);
    free(above);
}

/* They come built without the project's macros, so all projects share them in the cache. */
void plan_add_driverlib(struct plan *plan, const char *folder, const char *root,
                        bool corrects_clock)
{
    struct string_list flags = {0};
    string_list_add(&flags, "-DPART_TM4C123GH6PM=");
    if (root) {
        string_list_take(&flags, string_format("-I%s", root));
    }
    if (corrects_clock) {
        string_list_add(&flags, "-include");
        string_list_take(&flags, resource_path("firmware/project/tivaware_clock.h"));
    }
    add_optional_files(plan, folder, &flags);
    string_list_free(&flags);
}

/* TivaWare's other parts are sources that the project would list, and so get its macros. */
static void add_tivaware(struct project_reader *reader, const char *folder)
{
    const struct scenario_strings *defines = &reader->scenario->defines;
    if (libraries_is_driverlib(folder)) {
        plan_add_driverlib(reader->plan, folder, library_files_root(reader, LIBRARY_TIVAWARE),
                           library_files_corrects_clock(reader, folder));
        return;
    }
    struct string_list flags = {0};
    add_list(&flags, "-I", &reader->include_folders);
    add_each(&flags, "-D", defines->items, defines->count);
    add_own_flags(reader, ORIGIN_PROJECT, NULL, &flags);
    add_optional_files(reader->plan, folder, &flags);
    string_list_free(&flags);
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

/* Students choose a step of a lab by renaming its function to main. This does the same without an
 * edit: the old main steps aside under another name, and a new one calls the entry. */
static void add_entry(struct project_reader *reader)
{
    const char *entry = reader->scenario->entry;
    char *text = string_format(ENTRY_SOURCE, entry, entry);
    add_file(reader, reader_add_text(reader, "entry", ".c", text), PLAN_C);
}

/* TivaWare's headers call the ROM only if a macro names the chip's revision. */
static bool may_call_rom(const struct project_reader *reader)
{
    bool may = false;
    for (size_t i = 0; i < reader->sources.count; i++) {
        may |= strstr(reader->sources.items[i]->text, "define TARGET_IS_") != NULL;
    }
    for (size_t i = 0; i < reader->plan->files.count; i++) {
        const struct string_list *flags = &reader->plan->files.items[i].flags;
        may |= defines_any(flags, "TARGET_IS_");
    }
    return may;
}

void units_add(struct project_reader *reader)
{
    for (size_t i = 0; !reader->plan->is_native && i < reader->assemblies.count; i++) {
        add_assembly(reader, &reader->assemblies.items[i]);
    }
    add_sources(reader, ORIGIN_PROJECT);
    if (reader->glue.length > 0) {
        char *text = string_format("/* Joins the project to ticklab's port and startup code. */\n"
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
    for (size_t i = 0; i < reader->tivaware_folders.count; i++) {
        add_tivaware(reader, reader->tivaware_folders.items[i]);
    }
    reader->plan->may_call_rom |= may_call_rom(reader);
}
